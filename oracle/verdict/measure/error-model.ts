import type { Policy } from "../../evidence/policy.js";
import { NM_PER_MM, PPM } from "../../evidence/units.js";
import { normalLimit, square } from "./statistics.js";
import type { FacetPlane } from "./surface.js";

/** With fewer points, chance alone leaves holes in a complete scan that the coverage test would count. */
export const FEWEST_POINTS = 1500;
/** The noise is measured to a few per cent, so this much more than stated is no accident. */
const NOISE_MARGIN = 1.25;

/** What a scanner may do to a genuine stone. All but `scale` and `dentMm`, which are bounds, are standard deviations. */
export interface ErrorModel {
  /** Of each point by itself. */
  readonly noiseMm: number;
  /** Of a whole facet along its normal. More points do not average it away. */
  readonly shiftMm: number;
  /** Of a whole facet about its middle, in radians. */
  readonly tilt: number;
  readonly scale: number;
  readonly dentMm: number;
}

export type StatedErrors = Pick<
  Policy,
  "noiseNm" | "facetShiftNm" | "facetTiltMicroradians" | "scaleErrorPpm" | "dentNm"
>;

export function errorModelOf(stated: StatedErrors): ErrorModel {
  return {
    noiseMm: stated.noiseNm / NM_PER_MM,
    // Canonical points are whole nanometres, so no scan is truer than that.
    shiftMm: Math.max(stated.facetShiftNm, 1) / NM_PER_MM,
    tilt: stated.facetTiltMicroradians / PPM,
    scale: stated.scaleErrorPpm / PPM,
    dentMm: stated.dentNm / NM_PER_MM,
  };
}

export function isNoisierThan(stated: ErrorModel, measuredMm: number): boolean {
  return measuredMm > NOISE_MARGIN * stated.noiseMm + stated.shiftMm / 4;
}

/** For each facet, how far from its plane a point of a genuine scan of `count` points can lie, dents aside. */
export function bandsMm(planes: readonly FacetPlane[], model: ErrorModel, count: number): Float64Array {
  const limit = normalLimit(count);
  return Float64Array.from(planes, (plane) => {
    // A linear slope is about twice its own RMS at the facet's rim.
    const slopeAtRim = square(2 * slopeFloorMm(model)) + square(model.tilt * plane.reachMm);
    return limit * Math.sqrt(square(model.noiseMm) + square(model.shiftMm) + slopeAtRim);
  });
}

/**
 * A scanner finds a facet's rim only so well, and the angle that this makes grows as the facet narrows.
 * So every facet may slope by this RMS height, beside the stated tilt.
 */
export function slopeFloorMm(model: ErrorModel): number {
  return model.shiftMm / 2;
}

/**
 * Within about one noise of an edge, a point is given to whichever facet it lies further out of. That biases a facet's
 * mean by about half the noise times the share of the facet that lies in that strip.
 */
export function edgeBiasMm(plane: FacetPlane, { noiseMm }: ErrorModel): number {
  return (noiseMm / 2) * Math.min(1, (noiseMm * plane.perimeterMm) / plane.areaMm2);
}

/**
 * The points past which more would hardly help to tell a stone from its twin: the noise left in the mean of an
 * average facet is then half the systematic error. Facets past the first hundred are taken to be slivers.
 */
export function pointsNeeded({ noiseMm, shiftMm }: ErrorModel, facetCount: number): number {
  return Math.max(FEWEST_POINTS, Math.round(4 * Math.min(facetCount, 100) * square(noiseMm / shiftMm)));
}
