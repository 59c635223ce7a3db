import { extname } from "node:path";
import type { PointSet, Polytope } from "../geometry/types.js";
import { grouped, visible } from "../text.js";
import { loadBeside, loadBytes } from "./disk.js";
import { aboutFile } from "./faults.js";
import { parseShape } from "./parse.js";
import { inMillimetres, type Scale } from "./rescale.js";
import type { ParseOptions, Shape } from "./shape.js";
import { polytopeOfShape, scanOfShape } from "./solid.js";

export interface ReadOptions extends ParseOptions, Scale {}

/** What a file holds, in its own coordinates. */
export function readShape(path: string, options: ParseOptions = {}): Promise<Shape> {
  return aboutFile(path, async () => {
    const onNotice = (text: string) => options.onNotice?.(`${visible(path)}: ${text}`);
    const extension = extname(path.replace(/\.gz$/i, "")).toLowerCase();
    const loadSibling = (name: string) => loadBeside(path, name);
    const shape = await parseShape(loadBytes(path), extension, { ...options, onNotice, loadSibling });
    if (shape.kind !== "planes" && shape.skipped > 0) {
      onNotice(`skipped ${grouped(shape.skipped)} ${shape.skipped === 1 ? "row" : "rows"} without coordinates (NaN).`);
    }
    return shape;
  });
}

/** A scan's points in millimetres. A mesh is sampled evenly over its surface. */
export async function readScan(path: string, options: ReadOptions = {}): Promise<PointSet> {
  const shape = await readShape(path, options);
  return aboutFile(path, () => scanOfShape(inMillimetres(shape, options)));
}

/** The convex solid of a file in millimetres: what its planes enclose, or the hull of its vertices. */
export async function readReference(path: string, options: ReadOptions = {}): Promise<Polytope> {
  const shape = await readShape(path, options);
  return aboutFile(path, () => polytopeOfShape(inMillimetres(shape, options)));
}
