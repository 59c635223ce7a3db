import { boundsOf } from "../geometry/points.js";
import type { PointSet } from "../geometry/types.js";
import { median, quantile } from "../verdict/measure/statistics.js";
import { Moments } from "./moments.js";

/** Points `start` up to `end`, which all lie within `radiusMm` of `centre`. */
export interface Patch {
  readonly start: number;
  readonly end: number;
  readonly centre: readonly number[];
  readonly radiusMm: number;
}

/** A cloud in which points that are near each other stand together. */
export interface Patchwork {
  readonly coordinates: Float64Array;
  readonly patches: readonly Patch[];
}

const MOST_POINTS = 40;
const FEWEST_POINTS_FOR_NOISE = 12;
/** Most patches cross an edge, so the noise is read off the flattest. Chance makes those about a fifth too flat. */
const FLATTEST_SHARE = 0.1;
const FLATTEST_CORRECTION = 1.2;

/** Halves the cloud across its longest side until the pieces are small. */
export function patchworkOf(points: PointSet): Patchwork {
  const coordinates = points.coordinates.slice();
  const patches: Patch[] = [];
  const pending = [[0, coordinates.length / 3]];
  for (let range = pending.pop(); range; range = pending.pop()) {
    const [start, end] = range;
    const own = coordinates.subarray(3 * start, 3 * end);
    const { min, max } = boundsOf({ dimension: 3, coordinates: own });
    const sides = min.map((low, axis) => max[axis] - low);
    const centre = min.map((low, axis) => low + sides[axis] / 2);
    const axis = sides.indexOf(Math.max(...sides));
    const middle = end - start > MOST_POINTS ? start + partition(own, axis, centre[axis]) : start;
    if (middle > start && middle < end) pending.push([start, middle], [middle, end]);
    else patches.push({ start, end, centre, radiusMm: reachFrom(centre, own) });
  }
  return { coordinates, patches };
}

/** Moves the points that lie below `level` to the front, and counts them. */
function partition(coordinates: Float64Array, axis: number, level: number): number {
  let front = 0;
  for (let at = 0; at < coordinates.length; at += 3) {
    if (coordinates[at + axis] >= level) continue;
    for (let k = 0; k < 3; k++) {
      const moved = coordinates[front + k];
      coordinates[front + k] = coordinates[at + k];
      coordinates[at + k] = moved;
    }
    front += 3;
  }
  return front / 3;
}

function reachFrom([x, y, z]: readonly number[], coordinates: Float64Array): number {
  let furthest = 0;
  for (let at = 0; at < coordinates.length; at += 3) {
    const dx = coordinates[at] - x;
    const dy = coordinates[at + 1] - y;
    const dz = coordinates[at + 2] - z;
    furthest = Math.max(furthest, dx * dx + dy * dy + dz * dz);
  }
  return Math.sqrt(furthest);
}

/** The radius of a disc that holds a few dozen points. */
export function usualRadiusMm({ patches }: Patchwork): number {
  return median(patches.map(({ radiusMm }) => radiusMm));
}

/** A first figure for a point's standard deviation, before any facet is known. */
export function roughNoiseMm({ coordinates, patches }: Patchwork, floorMm: number): number {
  const variances = patches.flatMap(({ start, end }) => {
    const moments = new Moments();
    for (let point = start; point < end; point++) moments.add(coordinates, point);
    const guess = moments.count < FEWEST_POINTS_FOR_NOISE ? undefined : moments.thinnestDirection();
    return guess ? [Math.max(0, moments.squaresAbout(moments.plane(guess, floorMm))) / (moments.count - 3)] : [];
  });
  return Math.max(floorMm, FLATTEST_CORRECTION * Math.sqrt(quantile(variances, FLATTEST_SHARE)));
}
