import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { dot, norm, perpendicularPart, scale, type Vector } from "../../geometry/vector.js";
import { directionCell, directionCount } from "./directions.js";

const POINTS_PER_DIRECTION = 25;
/** A direction with less than this share of the mean count holds phantom points at most. */
const EMPTY_SHARE = 0.05;
/** Thinner than this, a scan is one sheet of surface with its noise, and not a body. */
const SHEET_THINNESS = 0.02;
/** Thinner than this, it has no third dimension to align by. */
const FLAT_THINNESS = 1e-4;

/** What can be said of a scan with no reference and no pose. */
export interface Bulk {
  readonly mean: Vector;
  /** The RMS distance of the points from their mean. */
  readonly radiusMm: number;
  readonly isFlat: boolean;
  /** The share of the directions, from the points' mean, in which the scan has no surface. */
  readonly openness: number;
}

/**
 * A complete scan of any stone surrounds its own mean, and a partial one does not. That tells a half-scanned stone
 * from another stone, though neither fits the reference and so neither has a pose to be trusted.
 */
export function bulkOf(points: PointSet): Bulk {
  const count = pointCount(points);
  const given = [0, 1, 2].map((axis) =>
    new Float64Array(count).map((_, index) => points.coordinates[3 * index + axis]),
  );
  const mean = given.map((column) => column.reduce((total, value) => total + value, 0) / count);
  const columns = given.map((column, axis) => column.map((value) => value - mean[axis]));
  const length = Math.sqrt(columns.reduce((total, column) => total + dot(column, column), 0));
  const radiusMm = length / Math.sqrt(count);
  // Gram-Schmidt on the columns is a linear map that gives the points the same spread in every direction.
  const rounded: Vector[] = [];
  let thinness = 1;
  for (const column of columns) {
    const rest = perpendicularPart(column, rounded);
    thinness = Math.min(thinness, norm(rest) / length);
    if (!(thinness > FLAT_THINNESS)) return { mean, radiusMm, isFlat: true, openness: 1 };
    rounded.push(scale(rest, 1 / norm(rest)));
  }
  return { mean, radiusMm, isFlat: false, openness: thinness < SHEET_THINNESS ? 1 : emptyShare(rounded) };
}

function emptyShare([xs, ys, zs]: readonly Vector[]): number {
  const side = Math.max(3, Math.min(8, Math.floor(Math.sqrt(xs.length / (6 * POINTS_PER_DIRECTION)))));
  const counts = new Uint32Array(directionCount(side));
  for (let index = 0; index < xs.length; index++) counts[directionCell(xs[index], ys[index], zs[index], side)]++;
  return counts.filter((count) => count < (EMPTY_SHARE * xs.length) / counts.length).length / counts.length;
}
