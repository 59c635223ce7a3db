import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { compareRows } from "../../geometry/vector.js";
import { pointsWithout, stratifiedIndices } from "../../verdict/measure/sample.js";

const PROBES = 9;
/** A list of faces' corners repeats the culet several times as often as the usual corner. */
const MOST_REPEATS_OF_CORNER = 64;

/**
 * Some scanners write 0, 0, 0 where they saw nothing. One such point may be a true corner of the stone, and so may
 * several in a file that repeats its other points too.
 */
export function withoutZeros(points: PointSet): PointSet {
  const { coordinates } = points;
  const zeros: number[] = [];
  for (let at = coordinates.indexOf(0); at >= 0; at = coordinates.indexOf(0, at + 1)) {
    if (at % 3 === 0 && coordinates[at + 1] === 0 && coordinates[at + 2] === 0) zeros.push(at / 3);
  }
  if (zeros.length < 2 || zeros.length === pointCount(points)) return points;
  const rest = pointsWithout(points, zeros);
  return zeros.length <= MOST_REPEATS_OF_CORNER && repeatsPoints(rest) ? points : rest;
}

function repeatsPoints(points: PointSet): boolean {
  const count = pointCount(points);
  return stratifiedIndices(count, PROBES).some((probe) => {
    for (let other = 0; other < count; other++) {
      if (other !== probe && compareRows(points.coordinates, probe, other, 3) === 0) return true;
    }
    return false;
  });
}
