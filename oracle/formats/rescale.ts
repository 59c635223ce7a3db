import { InputError } from "../errors.js";
import type { Shape } from "./shape.js";
import { boundsOfShape } from "./solid.js";
import { MILLIMETRES_IN, type Units } from "./units.js";

export interface Scale {
  /** The units of the file's numbers. Default: what the file states, or else millimetres. */
  readonly units?: Units;
  /** For a design drawn without units: the stone's real width, the lesser of its extents along x and y. */
  readonly sizeMm?: number;
}

export function statedUnits(shape: Shape): Units | undefined {
  return shape.units;
}

/** Scales in place, as a cloud may fill much of the memory. */
export function inMillimetres(shape: Shape, { units, sizeMm }: Scale): Shape {
  const factor = sizeMm === undefined ? MILLIMETRES_IN[units ?? statedUnits(shape) ?? "mm"] : sizeMm / widthOf(shape);
  if (factor === 1) return shape;
  for (const lengths of lengthsOf(shape)) for (let at = 0; at < lengths.length; at++) lengths[at] *= factor;
  return shape;
}

function lengthsOf(shape: Shape): Float64Array[] {
  if (shape.kind === "planes") return [shape.halfspaces.offsets, ...(shape.surface ? [shape.surface.vertices] : [])];
  if (shape.kind === "mesh") return [shape.mesh.vertices];
  return shape.solid ? [shape.points.coordinates, shape.solid.mesh.vertices] : [shape.points.coordinates];
}

function widthOf(shape: Shape): number {
  const { min, max } = boundsOfShape(shape);
  const width = Math.min(...min.slice(0, 2).map((low, axis) => max[axis] - low));
  if (width === 0) throw new InputError("it is flat, so it has no width to scale. Give a whole solid.");
  return width;
}
