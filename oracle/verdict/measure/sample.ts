import { pointCount, pointsAt } from "../../geometry/points.js";
import { GOLDEN_STEP } from "../../geometry/random.js";
import type { PointSet } from "../../geometry/types.js";
import { median, quantile, square } from "./statistics.js";

/** No point of a convex surface is this many times further from its middle than nine points in ten are. */
const FAR_FACTOR = 3;

/** At most `most` indices below `count`, one from each equal stretch, placed so as not to beat with a raster. */
export function stratifiedIndices(count: number, most: number): Uint32Array {
  if (count <= most) return new Uint32Array(count).map((_, index) => index);
  const indices = new Uint32Array(most);
  for (let stretch = 0, start = 0; stretch < most; stretch++) {
    const end = Math.floor(((stretch + 1) * count) / most);
    indices[stretch] = start + Math.floor(((stretch * GOLDEN_STEP) % 1) * (end - start));
    start = end;
  }
  return indices;
}

export function sampleOf(points: PointSet, most: number): PointSet {
  const count = pointCount(points);
  return count <= most ? points : pointsAt(points, stratifiedIndices(count, most));
}

/** The image in the plane `x = 0` of points in space. */
export function mirrorImageOf({ dimension, coordinates }: PointSet): PointSet {
  return { dimension, coordinates: coordinates.map((mm, at) => (at % 3 === 0 ? -mm : mm)) };
}

/** `dropped` is in ascending order. */
export function pointsWithout(points: PointSet, dropped: readonly number[]): PointSet {
  if (dropped.length === 0) return points;
  const kept = new Float64Array(points.coordinates.length - 3 * dropped.length);
  let start = 0;
  for (const [before, end] of [...dropped, pointCount(points)].entries()) {
    kept.set(points.coordinates.subarray(3 * start, 3 * end), 3 * (start - before));
    start = end + 1;
  }
  return { dimension: 3, coordinates: kept };
}

/** The coordinate-wise median, which a few wild points cannot move. */
function middleOf(points: PointSet): number[] {
  const { coordinates } = sampleOf(points, 2000);
  return [0, 1, 2].map((axis) => median(columnOf(coordinates, axis)));
}

/** One coordinate of every point in space. */
export function columnOf(coordinates: Float64Array, axis: number): Float64Array {
  const column = new Float64Array(coordinates.length / 3);
  for (let index = 0; index < column.length; index++) column[index] = coordinates[3 * index + axis];
  return column;
}

/** Leaves out the phantom points that lie so far off that they would outweigh the stone in any mean. */
export function withoutFarPoints(points: PointSet): PointSet {
  const [x, y, z] = middleOf(points);
  const { coordinates } = points;
  const squares = new Float64Array(pointCount(points));
  for (let index = 0; index < squares.length; index++) {
    const a = coordinates[3 * index] - x;
    const b = coordinates[3 * index + 1] - y;
    const c = coordinates[3 * index + 2] - z;
    squares[index] = a * a + b * b + c * c;
  }
  const limit = square(FAR_FACTOR) * quantile(squares, 0.9);
  const far: number[] = [];
  for (let index = 0; index < squares.length; index++) if (squares[index] > limit) far.push(index);
  return pointsWithout(points, far);
}
