// Three lengths that do not depend on the pose, and that any stone has, with or without flat facets.
import type { PointSet } from "../../geometry/types.js";
import { sampleOf } from "../../verdict/measure/sample.js";
import { evenDirections } from "../directions.js";

/**
 * With w(u) the distance between a caliper's jaws along u, the fourth roots of the eigenvalues of the mean of
 * 3·w⁴·u·uᵀ, in ascending order. A ball's are its diameter. By Weyl's inequality, none shrinks as any w grows.
 */
export type Girths = readonly number[];

const COUNT = 200;
const DIRECTIONS = evenDirections(COUNT, 0);
const POINTS = 4000;
/** The jaws close on the point of this rank, which is three times the dust that a default policy lets a scan drop. */
const RANK = 12;

export function girthsOfCorners(corners: Float64Array): Girths {
  const widths = new Float64Array(COUNT);
  for (let direction = 0; direction < COUNT; direction++) {
    const [x, y, z] = [DIRECTIONS[3 * direction], DIRECTIONS[3 * direction + 1], DIRECTIONS[3 * direction + 2]];
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < corners.length; at += 3) {
      const height = x * corners[at] + y * corners[at + 1] + z * corners[at + 2];
      if (height < low) low = height;
      if (height > high) high = height;
    }
    widths[direction] = high - low;
  }
  return girthsOf(widths);
}

/**
 * Points fall short of a corner. The area within a depth of it grows as the depth squared, so the corner lies as far
 * beyond the point of one rank as that lies beyond the point of four times the rank. `most` allows twice that.
 */
export function girthsOfScan(points: PointSet): { least: Girths; most: Girths } {
  const { coordinates } = sampleOf(points, POINTS);
  const kept = Math.min(4 * RANK, coordinates.length / 3);
  const [least, most] = [new Float64Array(COUNT), new Float64Array(COUNT)];
  for (let direction = 0; direction < COUNT; direction++) {
    for (const sign of [1, -1]) {
      const along = DIRECTIONS.subarray(3 * direction, 3 * direction + 3).map((part) => sign * part);
      const highest = highestAlong(along, coordinates, kept);
      const jaw = highest[Math.ceil(kept / 4) - 1];
      least[direction] += jaw;
      most[direction] += jaw + 2 * (jaw - highest[kept - 1]);
    }
  }
  return { least: girthsOf(least), most: girthsOf(most) };
}

function highestAlong([x, y, z]: Float64Array, coordinates: Float64Array, kept: number): Float64Array {
  const highest = new Float64Array(kept).fill(-Infinity);
  const count = coordinates.length / 3;
  // A long prime stride takes the points out of order, since in a sorted scan each would be the highest so far.
  for (let step = 0, point = 0; step < count; step++, point = (point + 7919) % count) {
    const height = x * coordinates[3 * point] + y * coordinates[3 * point + 1] + z * coordinates[3 * point + 2];
    if (height <= highest[kept - 1]) continue;
    let place = kept - 1;
    for (; place > 0 && highest[place - 1] < height; place--) highest[place] = highest[place - 1];
    highest[place] = height;
  }
  return highest;
}

function girthsOf(widths: Float64Array): Girths {
  const tensor = new Float64Array(9);
  for (let direction = 0; direction < COUNT; direction++) {
    const weight = (3 * widths[direction] ** 4) / COUNT;
    for (let at = 0; at < 9; at++) {
      tensor[at] += weight * DIRECTIONS[3 * direction + (at % 3)] * DIRECTIONS[3 * direction + Math.floor(at / 3)];
    }
  }
  return eigenvaluesOf(tensor).map((value) => Math.max(0, value) ** 0.25);
}

/** Of a symmetric matrix, in ascending order, by the trigonometric solution of its cubic. */
function eigenvaluesOf([xx, xy, xz, , yy, yz, , , zz]: Float64Array): number[] {
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const spread = Math.sqrt((a * a + b * b + c * c + 2 * (xy * xy + xz * xz + yz * yz)) / 6);
  if (spread === 0) return [mean, mean, mean];
  const determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz);
  const angle = Math.acos(Math.max(-1, Math.min(1, determinant / (2 * spread ** 3)))) / 3;
  return [1, 2, 0].map((third) => mean + 2 * spread * Math.cos(angle + (2 * Math.PI * third) / 3));
}
