import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readShape } from "../formats/read.js";
import { inMillimetres } from "../formats/rescale.js";
import type { Shape } from "../formats/shape.js";
import { scanOfShape } from "../formats/solid.js";
import type { PointSet } from "../geometry/types.js";
import { visible } from "../text.js";
import { type FoundPoints, type FoundShape, findStone } from "./find-stone.js";
import { type Removal, removalsText } from "./removals.js";
import { checkNotRounded } from "./rounding.js";
import { checkSizeWithoutUnits } from "./stone-size.js";

export interface LoadedScan extends FoundPoints, FoundShape {}

/** The points of the stone in a file, in millimetres and ready to commit. A mesh is sampled over its surface. */
export async function loadScan(path: string, options: ReadOptions = {}): Promise<LoadedScan> {
  const { shape, removed } = await loadShape(path, options);
  return { shape, removed, points: await aboutFile(path, () => scanOf(shape)) };
}

/** The points of a stone that has been found. */
export function scanOf(shape: Shape): PointSet {
  if (shape.kind === "mesh") checkNotRounded(shape.mesh);
  return scanOfShape(shape);
}

/** The stone in a file, in millimetres. What else the file held is told as a notice. */
export async function loadShape(path: string, options: ReadOptions = {}): Promise<FoundShape> {
  const found = await stoneIn(path, await readShape(path, options), options);
  await checkSize(path, found.shape, options);
  tellRemoved(path, found.removed, options);
  return found;
}

export function stoneIn(path: string, read: Shape, options: ReadOptions): Promise<FoundShape> {
  return aboutFile(path, () => findStone(inMillimetres(read, options)));
}

export async function checkSize(
  path: string,
  shape: Shape,
  options: ReadOptions,
  flag?: string,
  corners?: PointSet,
): Promise<void> {
  if (options.units !== undefined || options.sizeMm !== undefined) return;
  await aboutFile(path, () => checkSizeWithoutUnits(shape, flag, corners));
}

export function tellRemoved(path: string, removed: readonly Removal[], { onNotice }: ReadOptions): void {
  if (removed.length > 0) onNotice?.(`${visible(path)}: removed ${removalsText(removed)}.`);
}
