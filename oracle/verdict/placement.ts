import { applyPose } from "../geometry/pose.js";
import type { PointSet, Pose } from "../geometry/types.js";
import { rowAt, scale, type Vector } from "../geometry/vector.js";
import { locate } from "../matcher/locate.js";
import type { Surface } from "./surface.js";

/** Where a scan lies on its reference, and how many times the reference's size it is. */
export interface Placement {
  readonly pose: Pose;
  readonly scale: number;
}

/** Each point's facet, and how far outside that facet's plane it lies once the scan is at the reference's size. */
export interface Deviations {
  readonly facets: Uint32Array;
  readonly deviationsMm: Float64Array;
}

/** Points in the reference's frame, at the reference's size. */
export interface Placed extends Deviations {
  readonly positions: Float64Array;
}

export function deviationsOf(surface: Surface, points: PointSet, placement: Placement): Deviations {
  const { distances, facets } = locate(surface.polytope, points, placement.pose);
  const deviationsMm = new Float64Array(distances.length);
  for (let index = 0; index < distances.length; index++) {
    deviationsMm[index] = (distances[index] / placement.scale - 1) * surface.planes[facets[index]].heightMm;
  }
  return { facets, deviationsMm };
}

export function place(surface: Surface, points: PointSet, placement: Placement): Placed {
  const positions = applyPose(placement.pose, points).coordinates;
  for (let at = 0; at < positions.length; at++) positions[at] /= placement.scale;
  return { ...deviationsOf(surface, points, placement), positions };
}

/** Where the ray from the centroid through a point meets the reference. */
export function footOf(surface: Surface, placed: Placed, index: number): Vector {
  const { heightMm } = surface.planes[placed.facets[index]];
  const pointHeightMm = heightMm + placed.deviationsMm[index];
  return scale(rowAt(placed.positions, index, 3), pointHeightMm > 0 ? heightMm / pointHeightMm : 0);
}
