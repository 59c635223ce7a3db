import { InputError } from "../errors.js";
import { sampleSurface } from "../geometry/mesh.js";
import { type Bounds, boundsOf, pointAt, pointCount } from "../geometry/points.js";
import { polytopeFromHalfspaces, polytopeFromPoints } from "../geometry/polytope.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { norm, perpendicularPart, subtract, unit } from "../geometry/vector.js";
import { counted, grouped } from "../text.js";
import type { MeshShape, PointsShape, Shape } from "./shape.js";

/** Part of the evidence: another number would give a mesh another commitment. */
export const MESH_SAMPLES = 20_000;
/** Thickness over length. Above the rounding of single precision, and far below any stone. */
const FLAT = 1e-5;
const PROBES = [32, 4096];

export function verticesOf(shape: PointsShape | MeshShape): PointSet {
  return shape.kind === "points" ? shape.points : { dimension: 3, coordinates: shape.mesh.vertices };
}

export function polytopeOfShape(shape: Shape): Polytope {
  if (shape.kind === "planes") return polytopeFromHalfspaces(shape.halfspaces);
  const whole = shape.kind === "points" ? shape.solid?.mesh.vertices : undefined;
  return polytopeFromPoints(whole ? { dimension: 3, coordinates: whole } : verticesOf(shape));
}

/** The corners of a shape. Planes have none until their solid is built. */
export function cornersOf(shape: Shape): PointSet {
  if (shape.kind !== "planes") return verticesOf(shape);
  const { dimension, vertices, centroid } = polytopeFromHalfspaces(shape.halfspaces);
  return { dimension, coordinates: vertices.map((value, at) => value + centroid[at % dimension]) };
}

export function boundsOfShape(shape: Shape): Bounds {
  return boundsOf(cornersOf(shape));
}

export function scanOfShape(shape: Shape): PointSet {
  if (shape.kind === "planes") {
    throw new InputError("it holds planes, which can be a reference but not a scan. Give a point cloud or a mesh.");
  }
  const points = shape.kind === "points" ? shape.points : sampleSurface(shape.mesh, MESH_SAMPLES);
  const count = pointCount(points);
  if (count <= points.dimension) {
    throw new InputError(`it has only ${counted(count, "point")}, so it is flat. Scan the whole stone.`);
  }
  // A few points nearly always settle it, and spare a pass over millions.
  if (![...PROBES, count].some((probes) => spansSpace(points, Math.ceil(count / probes)))) {
    throw new InputError(`it is flat: its ${grouped(count)} points enclose no volume. Scan the whole stone.`);
  }
  return points;
}

/** Whether every `step`th point together make a simplex, each corner the farthest from the span of those before. */
function spansSpace(points: PointSet, step: number): boolean {
  const origin = pointAt(points, 0);
  const basis: number[][] = [];
  let length = 0;
  while (basis.length < points.dimension) {
    let farthest = [0];
    for (let index = step; index < pointCount(points); index += step) {
      const height = perpendicularPart(subtract(pointAt(points, index), origin), basis);
      if (norm(height) > norm(farthest)) farthest = height;
    }
    length ||= norm(farthest);
    if (norm(farthest) <= FLAT * length) return false;
    basis.push(unit(farthest));
  }
  return true;
}
