/** A convex solid of few facets that holds all of a stone, and how far under it the stone's surface lies. */
import { pointCount, pointsAt } from "../../geometry/points.js";
import { halfspacesOf, polytopeFromHalfspaces, polytopeFromPoints } from "../../geometry/polytope.js";
import { identityPose } from "../../geometry/pose.js";
import type { Halfspaces, Mesh, PointSet, Polytope } from "../../geometry/types.js";
import { locate } from "../../matcher/locate.js";

/** A hull of n corners has at most 2n - 4 facets. Each costs a refutation gas, and more would tell nothing new. */
const MOST_CORNERS = 258;
/** A point no further out than this convex distance is not worth a corner. */
const NEGLIGIBLE_EXCESS = 1e-5;

/**
 * The points' own hull if it has few corners. If not, the facets of a hull of the most prominent points, each moved out
 * until it cuts off no point at all.
 */
export function outerHull(points: PointSet): Polytope {
  const planes = halfspacesOf(innerHull(points));
  const offsets = planes.offsets.map((_, facet) => support(points.coordinates, planes.normals, facet));
  return polytopeFromHalfspaces({ ...planes, offsets });
}

/** A hull of at most `MOST_CORNERS` of the points. Each round gives every facet the point that lies furthest beyond it. */
function innerHull(points: PointSet): Polytope {
  const corners = firstCorners(points);
  for (;;) {
    const hull = polytopeFromPoints(pointsAt(points, corners));
    if (corners.length >= MOST_CORNERS) return hull;
    const pose = { ...identityPose(3), translation: hull.centroid.map((value) => -value) };
    const { distances, facets } = locate(hull, points, pose);
    const furthest = new Int32Array(hull.facets.length).fill(-1);
    for (let index = 0; index < distances.length; index++) {
      const rival = furthest[facets[index]];
      if (distances[index] > (rival < 0 ? 1 + NEGLIGIBLE_EXCESS : distances[rival])) furthest[facets[index]] = index;
    }
    const beyond = [...furthest].filter((index) => index >= 0).sort((a, b) => distances[b] - distances[a]);
    if (beyond.length === 0) return hull;
    corners.push(...beyond.slice(0, MOST_CORNERS - corners.length));
  }
}

/** A depth under the planes that no point of the mesh passes: each triangle lies within it of some one plane. */
export function depthBound({ vertices, triangles }: Mesh, { normals, offsets }: Halfspaces): number {
  let bound = 0;
  for (let start = 0; start < triangles.length; start += 3) {
    let least = Infinity;
    for (let facet = 0; facet < offsets.length && least > bound; facet++) {
      let lowest = Infinity;
      for (let corner = start; corner < start + 3; corner++) {
        lowest = Math.min(lowest, heightOf(vertices, triangles[corner], normals, facet));
      }
      least = Math.min(least, offsets[facet] - lowest);
    }
    bound = Math.max(bound, least);
  }
  return bound;
}

/** The furthest points toward the corners, edges and faces of a cube, and an even sample in case those lie flat. */
function firstCorners(points: PointSet): number[] {
  const { coordinates } = points;
  const count = pointCount(points);
  const corners = new Set<number>();
  for (let code = 0; code < 27; code++) {
    const direction = Float64Array.of((code % 3) - 1, (Math.floor(code / 3) % 3) - 1, Math.floor(code / 9) - 1);
    let best = Math.floor((code * count) / 27);
    if (code % 3 === 0) corners.add(best);
    let reach = heightOf(coordinates, best, direction, 0);
    for (let index = 0; index < count; index++) {
      const height = heightOf(coordinates, index, direction, 0);
      if (height <= reach) continue;
      reach = height;
      best = index;
    }
    corners.add(best);
  }
  return [...corners];
}

function support(coordinates: Float64Array, normals: Float64Array, facet: number): number {
  const [x, y, z] = normals.subarray(3 * facet, 3 * facet + 3);
  let reach = -Infinity;
  for (let at = 0; at < coordinates.length; at += 3) {
    const height = x * coordinates[at] + y * coordinates[at + 1] + z * coordinates[at + 2];
    if (height > reach) reach = height;
  }
  return reach;
}

function heightOf(coordinates: Float64Array, point: number, normals: Float64Array, facet: number): number {
  return (
    coordinates[3 * point] * normals[3 * facet] +
    coordinates[3 * point + 1] * normals[3 * facet + 1] +
    coordinates[3 * point + 2] * normals[3 * facet + 2]
  );
}
