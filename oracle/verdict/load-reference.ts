import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readScan, readShape } from "../formats/read.js";
import { inMillimetres } from "../formats/rescale.js";
import type { Dents } from "../formats/shape.js";
import { polytopeOfShape } from "../formats/solid.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { dentsOf, NO_DENTS } from "./dents.js";

export interface LoadOptions extends ReadOptions {
  readonly noiseMm?: number;
}

export interface LoadedReference extends Dents {
  readonly polytope: Polytope;
}

export async function loadReference(path: string, options: LoadOptions = {}): Promise<LoadedReference> {
  const shape = await readShape(path, options);
  return aboutFile(path, () => {
    const polytope = polytopeOfShape(inMillimetres(shape, options));
    return { polytope, ...(shape.kind === "mesh" ? dentsOf(shape.mesh, polytope) : NO_DENTS) };
  });
}

export async function loadPair(
  referencePath: string,
  scanPath: string,
  options: { reference: ReadOptions; scan: ReadOptions; noiseMm?: number },
): Promise<LoadedReference & { points: PointSet }> {
  const points = await readScan(scanPath, options.scan);
  return { ...(await loadReference(referencePath, { ...options.reference, noiseMm: options.noiseMm })), points };
}
