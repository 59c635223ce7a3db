import * as z from "zod";
import { PPM } from "./units.js";

/** Radii and widths are whole parts of this: a radius of `RADIUS_UNIT` is the reference's own surface. */
export const RADIUS_UNIT = 1_000_000_000;

const MAX_DROPPED_PPM = 10_000;
/** Keeps a report, and so the refutation that must repeat it, small enough for one transaction. */
const MAX_DROPPED_POINTS = 10_000;

/** The thresholds bound to a stone, and the scanner errors that they come from. Fields are in the contract's order. */
export const policySchema = z.strictObject({
  /** The caps that the contract itself enforces on an accepted report, in parts of `RADIUS_UNIT`. */
  maxWidth: z.uint32(),
  minInner: z.uint32().max(RADIUS_UNIT),
  maxOuter: z.uint32().min(RADIUS_UNIT),
  /** The share of a scan's points that may be dropped as dust. */
  maxDroppedPpm: z.uint32().max(MAX_DROPPED_PPM),
  /** How much of the surface a scan may miss. */
  maxGapPpm: z.uint32(),
  /** The largest standard deviation of a point. */
  noiseNm: z.uint32(),
  /** Systematic error: how far a scanner may move and turn a whole facet, and scale the whole stone. */
  facetShiftNm: z.uint32(),
  facetTiltMicroradians: z.uint32(),
  scaleErrorPpm: z.uint32(),
  /** How far the true surface may lie inside the convex reference. */
  dentNm: z.uint32(),
  requireAttestation: z.boolean(),
});

export type Policy = z.infer<typeof policySchema>;

/** How many points a report may drop from a scan. The contract refuses a longer list. */
export function dropBudget(policy: Policy, pointCount: number): number {
  return Math.min(Math.floor((pointCount * policy.maxDroppedPpm) / PPM), MAX_DROPPED_POINTS);
}

/** Whether a report may drop these points from a scan of `pointCount`. */
export function mayDrop(policy: Policy, dropped: readonly number[], pointCount: number): boolean {
  return dropped.length <= dropBudget(policy, pointCount) && dropped.every((index) => index < pointCount);
}
