import { applyPose } from "./pose.js";
import type { Annulus, PointSet, Polytope, Pose } from "./types.js";
import { dotRow, type Vector } from "./vector.js";

/** The least multiple of the polytope, about its centroid, that holds the point: `max_i a_i·x`. */
export function convexDistance(polytope: Polytope, point: Vector): number {
  return dotRow(polytope.rows, facetToward(polytope, point), point);
}

/** The facet that the ray from the centroid through the point crosses. On an edge, the first such facet. */
export function facetToward({ rows, facets }: Polytope, point: Vector): number {
  let best = 0;
  let greatest = -Infinity;
  for (let facet = 0; facet < facets.length; facet++) {
    const value = dotRow(rows, facet, point);
    if (value > greatest) {
      greatest = value;
      best = facet;
    }
  }
  return best;
}

/** The convex distance of every point, at a pose. */
export function convexDistances(polytope: Polytope, points: PointSet, pose: Pose): Float64Array {
  const { dimension, coordinates } = applyPose(pose, points);
  const distances = new Float64Array(coordinates.length / dimension);
  const measure = dimension === 3 ? distanceInSpace : distanceInAnyDimension;
  for (let index = 0; index < distances.length; index++) {
    distances[index] = measure(polytope, coordinates, index * dimension);
  }
  return distances;
}

/** The narrowest annulus about the centroid that holds every point, at a pose. */
export function annulusAt(polytope: Polytope, points: PointSet, pose: Pose): Annulus {
  let inner = Infinity;
  let outer = 0;
  for (const distance of convexDistances(polytope, points, pose)) {
    inner = Math.min(inner, distance);
    outer = Math.max(outer, distance);
  }
  return { inner, outer, width: outer - inner };
}

function distanceInSpace({ rows }: Polytope, coordinates: Float64Array, start: number): number {
  const x = coordinates[start];
  const y = coordinates[start + 1];
  const z = coordinates[start + 2];
  let greatest = 0;
  for (let row = 0; row < rows.length; row += 3) {
    const value = rows[row] * x + rows[row + 1] * y + rows[row + 2] * z;
    if (value > greatest) greatest = value;
  }
  return greatest;
}

function distanceInAnyDimension({ rows, dimension }: Polytope, coordinates: Float64Array, start: number): number {
  let greatest = 0;
  for (let row = 0; row < rows.length; row += dimension) {
    let value = 0;
    for (let axis = 0; axis < dimension; axis++) value += rows[row + axis] * coordinates[start + axis];
    if (value > greatest) greatest = value;
  }
  return greatest;
}
