import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { mean as meanOf, rowAt, unit, type Vector } from "../../geometry/vector.js";
import { addMultiple, longDot } from "../../kernel/matrix.js";
import { directionCell, directionCount } from "./directions.js";
import { columnOf } from "./sample.js";

const POINTS_PER_DIRECTION = 25;
/** A direction with less than this share of the mean count holds phantom points at most. */
const EMPTY_SHARE = 0.05;
/** Thinner than this, a scan is one sheet of surface with its noise, and not a body. */
const SHEET_THINNESS = 0.02;
/** Thinner than this, it has no third dimension to align by. */
const FLAT_THINNESS = 1e-4;
const SLICES = 16;

/** What can be said of a scan with no reference and no pose. */
export interface Bulk {
  readonly mean: Vector;
  /** The RMS distance of the points from their mean. */
  readonly radiusMm: number;
  readonly isFlat: boolean;
  /** The share of the directions, from the points' mean, in which the scan has no surface. */
  readonly openness: number;
  /**
   * The scan's section at its opening, as a share of its widest. A stone narrows towards the table that it stands
   * on, and half a stone ends at its widest. 0 for a scan with no opening.
   */
  readonly rimShare: number;
}

/**
 * A complete scan of any stone surrounds its own mean, and a partial one does not. That tells a half-scanned stone
 * from another stone, though neither fits the reference and so neither has a pose to be trusted.
 */
export function bulkOf(points: PointSet): Bulk {
  const count = pointCount(points);
  const columns = [0, 1, 2].map((axis) => columnOf(points.coordinates, axis));
  const ones = new Float64Array(count).fill(1);
  const mean = columns.map((column) => longDot(column, ones) / count);
  for (const [axis, column] of columns.entries()) addMultiple(column, -mean[axis], ones);
  const length = Math.sqrt(columns.reduce((total, column) => total + longDot(column, column), 0));
  const radiusMm = length / Math.sqrt(count);
  // Gram-Schmidt on the columns is a linear map that gives the points the same spread in every direction.
  const rounded: Float64Array[] = [];
  let thinness = 1;
  for (const rest of columns) {
    for (const direction of rounded) addMultiple(rest, -longDot(rest, direction), direction);
    const size = Math.sqrt(longDot(rest, rest));
    thinness = Math.min(thinness, size / length);
    if (!(thinness > FLAT_THINNESS)) return { mean, radiusMm, isFlat: true, openness: 1, rimShare: 1 };
    rounded.push(addMultiple(new Float64Array(count), 1 / size, rest));
  }
  const opening = thinness < SHEET_THINNESS ? { openness: 1, rimShare: 1 } : openingOf(rounded);
  return { mean, radiusMm, isFlat: false, ...opening };
}

function openingOf([xs, ys, zs]: readonly Vector[]): Pick<Bulk, "openness" | "rimShare"> {
  const side = Math.max(3, Math.min(8, Math.floor(Math.sqrt(xs.length / (6 * POINTS_PER_DIRECTION)))));
  const counts = new Uint32Array(directionCount(side));
  const sums = new Float64Array(3 * counts.length);
  for (let index = 0; index < xs.length; index++) {
    const cell = directionCell(xs[index], ys[index], zs[index], side);
    counts[cell]++;
    sums[3 * cell] += xs[index];
    sums[3 * cell + 1] += ys[index];
    sums[3 * cell + 2] += zs[index];
  }
  const seen = [...counts.keys()].filter((cell) => counts[cell] >= (EMPTY_SHARE * xs.length) / counts.length);
  if (seen.length === counts.length) return { openness: 0, rimShare: 0 };
  const away = unit(meanOf(seen.map((cell) => unit(rowAt(sums, cell, 3)))));
  return { openness: (counts.length - seen.length) / counts.length, rimShare: rimShareOf([xs, ys, zs], away) };
}

/** Cuts the scan into slices with equal numbers of points, from the opening on, and takes each one's mean square radius. */
function rimShareOf([xs, ys, zs]: readonly Vector[], away: Vector): number {
  const points = Array.from(xs, (x, index) => {
    const height = x * away[0] + ys[index] * away[1] + zs[index] * away[2];
    return { height, squared: x * x + ys[index] * ys[index] + zs[index] * zs[index] - height * height };
  }).sort((a, b) => a.height - b.height);
  const sections = new Float64Array(SLICES);
  for (const [rank, { squared }] of points.entries()) sections[Math.floor((rank * SLICES) / points.length)] += squared;
  return sections[0] / Math.max(...sections);
}
