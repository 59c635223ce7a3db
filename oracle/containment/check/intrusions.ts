/** The paper's MaxBall at one pose, against whole triangles: the least convex distance of a surface from a hull. */

import { clipPolygon } from "../../geometry/clip-polygon.js";
import type { Mesh, Polytope } from "../../geometry/types.js";
import { dot, mean, type Vector } from "../../geometry/vector.js";
import { cornersOfTriangle, furthestAlong } from "../body.js";

/** No point of a triangle is nearer than its `distance` less this. */
export const PRECISION = 1e-7;
const MOST_CUTS = 200;

export interface Intrusion {
  readonly triangle: number;
  readonly point: Vector;
  readonly distance: number;
}

/**
 * The triangles that come nearer than `limit`, each by its nearest point, nearest first. The mesh is in the hull's
 * frame. Those that lie more than `band` beyond the nearest of all may be left out.
 */
export function intrusionsOf({ rows }: Polytope, mesh: Mesh, limit: number, band = 0): Intrusion[] {
  const { vertices, triangles } = mesh;
  const found: Intrusion[] = [];
  let bar = limit;
  // Some corner is about as near as any point, and spares most triangles the search.
  for (let at = 0, row = 0; at < vertices.length; at += 3) {
    if (productAt(rows, row, vertices, at) >= bar) continue;
    row = furthestAlong(rows, vertices[at], vertices[at + 1], vertices[at + 2]);
    bar = Math.min(bar, productAt(rows, row, vertices, at) + band + 2 * PRECISION);
  }
  // A row is linear, so it is least at a corner, and the convex distance is never below a row.
  const clears = (row: number, start: number) =>
    productAt(rows, row, vertices, 3 * triangles[start]) >= bar &&
    productAt(rows, row, vertices, 3 * triangles[start + 1]) >= bar &&
    productAt(rows, row, vertices, 3 * triangles[start + 2]) >= bar;
  for (let start = 0, row = 0; start < triangles.length; start += 3) {
    if (clears(row, start)) continue;
    const at = 3 * triangles[start];
    row = furthestAlong(rows, vertices[at], vertices[at + 1], vertices[at + 2]);
    const nearest = clears(row, start) ? undefined : nearestOf(rows, cornersOfTriangle(mesh, start / 3), bar);
    if (!nearest) continue;
    found.push({ triangle: start / 3, ...nearest });
    bar = Math.min(bar, nearest.distance + band);
  }
  return found.sort((a, b) => a.distance - b.distance);
}

function productAt(rows: Float64Array, row: number, points: Float64Array, at: number): number {
  return rows[row] * points[at] + rows[row + 1] * points[at + 1] + rows[row + 2] * points[at + 2];
}

/**
 * Cutting planes. What is left of the triangle holds every point that could still be nearer than the best by
 * `PRECISION`. The row that measures its middle cuts that middle off, until nothing is left.
 */
function nearestOf(rows: Float64Array, triangle: Vector[], limit: number) {
  let best: { point: Vector; distance: number } | undefined;
  let left = triangle;
  for (let cuts = 0; left.length > 0; cuts++) {
    const point = mean(left);
    const at = furthestAlong(rows, point[0], point[1], point[2]);
    const row = rows.subarray(at, at + 3);
    const distance = dot(row, point);
    if (distance < (best?.distance ?? limit)) best = { point, distance };
    if (cuts === MOST_CUTS)
      return { point, distance: Math.min(best?.distance ?? limit, ...left.map((p) => dot(row, p))) };
    left = clipPolygon(left, row, (best?.distance ?? limit) - PRECISION);
  }
  return best;
}
