import type { PointSet } from "../../geometry/types.js";
import { offsetMm } from "../instrument/distortion.js";
import { type Placement, positionsOf } from "../measure/placement.js";
import type { Skin } from "./skin.js";

/** In the stone's radii. A point further off is a phantom, and finding its foot would take long. */
const REACH = 0.4;
export const NO_SITE = -1;

/** Points on a hollow stone's surface: in its frame, at its size, and with the instrument taken out. */
export interface Laid {
  readonly positions: Float64Array;
  /** The nearest place on the surface. */
  readonly feet: Float64Array;
  /** Outward is positive. Infinite for a point beyond reach, which has no foot and no site. */
  readonly deviationsMm: Float64Array;
  readonly sites: Int32Array;
}

export function lay({ tree, siteTree, radiusMm }: Skin, points: PointSet, placement: Placement): Laid {
  const positions = positionsOf(points, placement);
  const liftMm = placement.distortion ? offsetMm(placement.distortion) : 0;
  const feet = new Float64Array(positions.length);
  const deviationsMm = new Float64Array(positions.length / 3).fill(Infinity);
  const sites = new Int32Array(deviationsMm.length).fill(NO_SITE);
  for (let index = 0; index < sites.length; index++) {
    const at = 3 * index;
    const { triangle, distance, foot } = tree.nearest(
      positions[at],
      positions[at + 1],
      positions[at + 2],
      REACH * radiusMm,
    );
    if (triangle < 0) continue;
    deviationsMm[index] = distance + liftMm;
    for (let axis = 0; axis < 3; axis++) feet[at + axis] = foot[axis];
    sites[index] = siteTree.nearest(foot[0], foot[1], foot[2]).triangle;
  }
  return { positions, feet, deviationsMm, sites };
}
