/** Simulated bodies that are not cuts. Each has its centroid at the origin. */
import { pointSetOf } from "../geometry/points.js";
import { polytopeFromHalfspaces, polytopeFromPoints } from "../geometry/polytope.js";
import type { Random } from "../geometry/random.js";
import type { Polytope } from "../geometry/types.js";
import { axisVector, scale, unit } from "../geometry/vector.js";
import { centred } from "./alter.js";

const ROUGH_CORNERS = 90;
/** The unit ball of this norm is an octahedron with rounded faces, the usual habit of a diamond crystal. */
const ROUGH_NORM = 1.35;

export function box(...halfSides: number[]): Polytope {
  const dimension = halfSides.length;
  const normals = halfSides.flatMap((_, axis) => [axisVector(dimension, axis), axisVector(dimension, axis, -1)]);
  const offsets = Float64Array.from(halfSides.flatMap((halfSide) => [halfSide, halfSide]));
  return centred(polytopeFromHalfspaces({ dimension, normals: Float64Array.from(normals.flat()), offsets }));
}

/** The hull of random points on an ellipsoid with half axes between 2 and 3. The facets multiply with the dimension. */
export function randomPolytope(random: Random, dimension: number, corners = dimension + 6): Polytope {
  const halfAxes = Array.from({ length: dimension }, () => random.uniform(2, 3));
  if (dimension === 1) return box(halfAxes[0]);
  const onEllipsoid = () => randomDirection(random, dimension).map((value, axis) => value * halfAxes[axis]);
  return centred(polytopeFromPoints(pointSetOf(Array.from({ length: corners }, onEllipsoid))));
}

/** An uneven rounded octahedron, about `sizeMm` from tip to tip. */
export function roughStone(random: Random, { sizeMm = 11 }: { readonly sizeMm?: number } = {}): Polytope {
  const halfAxes = [0, 1, 2].map(() => (sizeMm / 2) * random.uniform(0.9, 1.1));
  const tips = [0, 1, 2].flatMap((axis) => [axisVector(3, axis), axisVector(3, axis, -1)]);
  const directions = [...tips, ...Array.from({ length: ROUGH_CORNERS }, () => randomDirection(random, 3))];
  const corners = directions.map((direction) => {
    const length = direction.reduce((sum, value) => sum + Math.abs(value) ** ROUGH_NORM, 0) ** (1 / ROUGH_NORM);
    return scale(direction, random.uniform(0.97, 1.03) / length).map((value, axis) => value * halfAxes[axis]);
  });
  return centred(polytopeFromPoints(pointSetOf(corners)));
}

export function randomDirection(random: Random, dimension: number): number[] {
  return unit(Array.from({ length: dimension }, () => random.normal()));
}
