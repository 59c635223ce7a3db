import { pointCount } from "../../geometry/points.js";
import type { Mesh, PointSet } from "../../geometry/types.js";
import { compareRows, norm, rowAt, subtract } from "../../geometry/vector.js";
import { pointsWithout, stratifiedIndices } from "../../verdict/measure/sample.js";

const SPIKE = 3;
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

/** In a mesh, a lost point is the tip of spikes: every edge to it is several times as long as any other. */
export function trianglesToZero({ vertices, triangles }: Mesh): number[] {
  const isZero = (vertex: number) =>
    vertices[3 * vertex] === 0 && vertices[3 * vertex + 1] === 0 && vertices[3 * vertex + 2] === 0;
  if (!triangles.some(isZero)) return [];
  const spikes = new Set<number>();
  let [shortestToZero, longestOther] = [Number.POSITIVE_INFINITY, 0];
  for (let at = 0; at < triangles.length; at++) {
    const [from, to] = [triangles[at], triangles[at % 3 === 2 ? at - 2 : at + 1]];
    const length = norm(subtract(rowAt(vertices, from, 3), rowAt(vertices, to, 3)));
    if (isZero(from)) spikes.add(Math.floor(at / 3));
    if (isZero(from) !== isZero(to)) shortestToZero = Math.min(shortestToZero, length);
    else longestOther = Math.max(longestOther, length);
  }
  return shortestToZero > SPIKE * longestOther && spikes.size < triangles.length / 6 ? [...spikes] : [];
}
