import type { PointSet, Polytope, Pose } from "../geometry/types.js";
import { Cloud } from "../kernel/cloud.js";
import { BATCH, Kernel } from "../kernel/kernel.js";

interface Located {
  /** Each point's convex distance from the centroid. */
  readonly distances: Float64Array;
  /** The facet that gives that distance. */
  readonly facets: Uint32Array;
}

/** Measures every point against a polytope at a pose, in one SIMD pass in double precision. */
export function locate(polytope: Polytope, points: PointSet, pose: Pose): Located {
  const { dimension, coordinates } = points;
  const count = coordinates.length / dimension;
  const distances = new Float64Array(count);
  const facets = new Uint32Array(count);
  Kernel.with(dimension, polytope.rows, (kernel) => {
    const map = kernel.copyOf([...pose.rotation, ...pose.translation]);
    const batch = new Cloud(kernel, dimension, kernel.doubles(BATCH * dimension));
    for (let start = 0; start < count; start += BATCH) {
      batch.count = Math.min(BATCH, count - start);
      batch.coordinates.set(coordinates.subarray(start * dimension, (start + batch.count) * dimension));
      batch.locate(map);
      distances.set(batch.distances.subarray(0, batch.count), start);
      facets.set(batch.facets.subarray(0, batch.count), start);
    }
  });
  return { distances, facets };
}
