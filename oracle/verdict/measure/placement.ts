import { applyPose } from "../../geometry/pose.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { locate } from "../../matcher/locate.js";
import { type Distortion, offsetMm, undistort } from "../instrument/distortion.js";
import { excuseEdges } from "./edges.js";
import type { Surface } from "./surface.js";

/** A point near the surface is a step or two from its nearest facet. For one far off, the facet matters little. */
const MOST_STEPS = 4;

/** Where a scan lies on its reference, and how many times the reference's size it is. */
export interface Placement {
  readonly pose: Pose;
  readonly scale: number;
  /** What was taken out as the instrument's doing, and how far from the edges processing has rounded the scan. */
  readonly distortion?: Distortion;
  readonly roundingMm?: number;
}

/** Each point's facet, and how far outside that facet's plane it lies once the scan is at the reference's size. */
export interface Deviations {
  readonly facets: Uint32Array;
  readonly deviationsMm: Float64Array;
}

/** Points in the reference's frame, at the reference's size, each on its nearest facet. */
export interface Placed extends Deviations {
  readonly positions: Float64Array;
  /** Each point's convex distance. */
  readonly distances: Float64Array;
  /** 1 for a point that rounding may have moved, and that so says nothing of its facet. */
  readonly onEdge?: Uint8Array;
}

/** Gives each point to the facet that sets its convex distance. The instrument is not taken out. */
export function deviationsOf(surface: Surface, points: PointSet, placement: Placement): Omit<Placed, "positions"> {
  const { distances, facets } = locate(surface.polytope, points, placement.pose);
  const deviationsMm = new Float64Array(distances.length);
  for (let index = 0; index < distances.length; index++) {
    distances[index] /= placement.scale;
    deviationsMm[index] = (distances[index] - 1) * surface.equations[4 * facets[index] + 3];
  }
  return { facets, distances, deviationsMm };
}

/**
 * Near an edge, the convex distance gives outward noise to the facet nearer the centroid and inward noise to the
 * other, which would sink a thin girdle. So each point moves on to the plane that it lies furthest out of in
 * millimetres, which treats the two facets alike.
 */
export function place(surface: Surface, points: PointSet, placement: Placement): Placed {
  const positions = applyPose(placement.pose, points).coordinates;
  for (let at = 0; at < positions.length; at++) positions[at] /= placement.scale;
  const placed = { ...deviationsOf(surface, points, placement), positions };
  const { distortion, roundingMm = 0 } = placement;
  if (distortion) {
    undistort(positions, distortion);
    measureAgain(surface, placed);
  }
  const liftMm = distortion ? offsetMm(distortion) : 0;
  for (let index = 0; index < placed.facets.length; index++) {
    for (let step = 0; step < MOST_STEPS && stepToNeighbour(surface, placed, index); step++);
    placed.deviationsMm[index] += liftMm;
  }
  return roundingMm > 0 ? { ...placed, onEdge: excuseEdges(surface, placed, roundingMm) } : placed;
}

function measureAgain({ equations }: Surface, { positions, facets, deviationsMm }: Placed): void {
  for (let index = 0; index < facets.length; index++) {
    const at = 4 * facets[index];
    deviationsMm[index] =
      equations[at] * positions[3 * index] +
      equations[at + 1] * positions[3 * index + 1] +
      equations[at + 2] * positions[3 * index + 2] -
      equations[at + 3];
  }
}

function stepToNeighbour(
  { equations, neighbours }: Surface,
  { positions, facets, deviationsMm }: Placed,
  index: number,
): boolean {
  const from = facets[index];
  const candidates = neighbours[from];
  const x = positions[3 * index];
  const y = positions[3 * index + 1];
  const z = positions[3 * index + 2];
  for (let candidate = 0; candidate < candidates.length; candidate++) {
    const at = 4 * candidates[candidate];
    const deviationMm = equations[at] * x + equations[at + 1] * y + equations[at + 2] * z - equations[at + 3];
    if (deviationMm <= deviationsMm[index]) continue;
    deviationsMm[index] = deviationMm;
    facets[index] = candidates[candidate];
  }
  return facets[index] !== from;
}

export function countByFacet(
  surface: Surface,
  { facets }: Deviations,
  include: (index: number) => boolean,
): Uint32Array {
  const counts = new Uint32Array(surface.planes.length);
  for (let index = 0; index < facets.length; index++) if (include(index)) counts[facets[index]]++;
  return counts;
}
