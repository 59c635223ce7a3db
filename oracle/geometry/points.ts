import type { PointSet } from "./types.js";
import { rowAt, type Vector } from "./vector.js";

export interface Bounds {
  readonly min: number[];
  readonly max: number[];
}

export function pointCount(points: PointSet): number {
  return points.coordinates.length / points.dimension;
}

/** A view of one point, not a copy. */
export function pointAt(points: PointSet, index: number): Float64Array {
  return rowAt(points.coordinates, index, points.dimension);
}

export function pointsAt({ dimension, coordinates }: PointSet, indices: ArrayLike<number>): PointSet {
  const picked = new Float64Array(dimension * indices.length);
  for (let at = 0; at < indices.length; at++) {
    const start = dimension * indices[at];
    for (let axis = 0; axis < dimension; axis++) picked[dimension * at + axis] = coordinates[start + axis];
  }
  return { dimension, coordinates: picked };
}

/** Lays one or more points of the same dimension end to end. */
export function pointSetOf(points: readonly Vector[]): PointSet {
  const dimension = points[0].length;
  const coordinates = new Float64Array(points.length * dimension);
  for (let index = 0; index < points.length; index++) coordinates.set(points[index], index * dimension);
  return { dimension, coordinates };
}

export function boundsOf({ dimension, coordinates }: PointSet): Bounds {
  const min = new Array<number>(dimension).fill(Infinity);
  const max = new Array<number>(dimension).fill(-Infinity);
  for (let start = 0; start < coordinates.length; start += dimension) {
    for (let axis = 0; axis < dimension; axis++) {
      min[axis] = Math.min(min[axis], coordinates[start + axis]);
      max[axis] = Math.max(max[axis], coordinates[start + axis]);
    }
  }
  return { min, max };
}

/** The centre of a box, and half its longest side. */
export function cubeAround({ min, max }: Bounds): { centre: number[]; radius: number } {
  return {
    centre: min.map((low, axis) => low / 2 + max[axis] / 2),
    radius: Math.max(...min.map((low, axis) => max[axis] / 2 - low / 2)),
  };
}

/** The points measured from `origin`, in multiples of `unitLength`. */
export function relativeTo({ dimension, coordinates }: PointSet, origin: Vector, unitLength = 1): PointSet {
  const moved = new Float64Array(coordinates.length);
  for (let start = 0; start < moved.length; start += dimension) {
    for (let axis = 0; axis < dimension; axis++) {
      moved[start + axis] = (coordinates[start + axis] - origin[axis]) / unitLength;
    }
  }
  return { dimension, coordinates: moved };
}
