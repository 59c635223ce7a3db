import { addScaled, cross, norm, scale, subtract } from "../../geometry/vector.js";
import { type Distortion, responseAt } from "../instrument/distortion.js";
import type { Observation } from "../instrument/solve.js";
import { type ErrorModel, edgeBiasMm, slopeFloorMm } from "../measure/error-model.js";
import type { PlaneFit } from "../measure/plane-fit.js";
import { square } from "../measure/statistics.js";
import type { FacetPlane, Surface } from "../measure/surface.js";

/** So that one or two grains of fine dust cannot speak for a sliver. */
const FEWEST_POINTS_FOR_SHIFT = 3;
const FEWEST_POINTS_FOR_TILT = 8;
/**
 * A facet counts in full from this share of the surface up, and in proportion to its area below it. A curved girdle is
 * hundreds of slivers whose errors are not independent, and must not outvote the true facets.
 */
const FULL_WEIGHT_SHARE = 0.004;
/** In systematic variances: a twin and the stone are each cut two systematic errors from their design, so 2·2². */
const TWIN_VARIANCE = 8;
const SMOOTH_MM = 0.002;
/** A plane through a step takes up three quarters of its variance. */
const STEP_VARIANCES = 3;

/** One number read off a facet: its shift, or its rise along one of two axes. Each is 0 for a perfect scan. */
export interface Reading extends Observation {
  readonly facet: number;
  readonly kind: "shift" | "tilt";
  /** How far from their mean the points lie along a tilt's axis, as an RMS. 0 for a shift. */
  readonly spreadMm: number;
  /** The value's standard deviation in a scan of a twin. */
  readonly twinErrorMm: number;
  /** The most of the value that the stone's own dents can account for. */
  readonly dentMm: number;
  /** How much the reading counts when all facets are judged together, from 0 to 1. */
  readonly weight: number;
  /** The share of its variance that a fit has left in it. */
  readonly freedom: number;
}

/** With a distortion, the readings answer to its terms too. */
export function readingsOf(
  surface: Surface,
  fits: readonly PlaneFit[],
  model: ErrorModel,
  distortion?: Distortion,
): Reading[] {
  return fits.flatMap((fit, facet) => {
    if (fit.count < FEWEST_POINTS_FOR_SHIFT) return [];
    const plane = surface.planes[facet];
    const areaWeight = Math.min(1, plane.areaMm2 / (FULL_WEIGHT_SHARE * surface.areaMm2));
    // The systematic error includes the dents' RMS over the whole surface, which bounds their RMS on a share of it.
    const dentMm = Math.min(model.dentMm, model.shiftMm * Math.sqrt(surface.areaMm2 / plane.areaMm2));
    const fromNoise = square(model.noiseMm) / fit.count + square(edgeBiasMm(plane, model));
    const parts = [
      shiftOf(plane, fit, model, distortion),
      ...(fit.count < FEWEST_POINTS_FOR_TILT ? [] : tiltsOf(plane, fit, model, distortion)),
    ];
    return parts.map(({ kind, valueMm, spreadMm, systematic, response }) => ({
      facet,
      kind,
      valueMm,
      spreadMm,
      share: distortion ? areaWeight : 1,
      errorMm: Math.sqrt(systematic + fromNoise),
      twinErrorMm: Math.sqrt(TWIN_VARIANCE * systematic + square(model.noiseMm) / fit.count),
      dentMm,
      freedom: 1,
      // These weights make the pooled sum the likelihood ratio of a twin against the stone itself.
      weight: areaWeight / (1 + (systematic + fromNoise) / (TWIN_VARIANCE * systematic)),
      response,
    }));
  });
}

/**
 * A facet with a step in it, where two passes meet, has no one plane. Its readings are given the error of that step.
 * The spill from a twin's moved neighbours leaves a facet far smoother.
 */
export function allowingForSteps(readings: readonly Reading[], fits: readonly PlaneFit[], noiseMm: number): Reading[] {
  return readings.map((reading) => {
    const { leftOver, count } = fits[reading.facet];
    const excess = Math.max(0, leftOver / count - square(noiseMm) - square(SMOOTH_MM));
    return { ...reading, errorMm: Math.sqrt(square(reading.errorMm) + STEP_VARIANCES * excess) };
  });
}

function shiftOf(plane: FacetPlane, fit: PlaneFit, model: ErrorModel, distortion?: Distortion) {
  const leverMm = norm(subtract(fit.centre, plane.middle));
  const response = [...Array.from(plane.normal), ...cross(fit.centre, plane.normal), plane.heightMm];
  return {
    kind: "shift" as const,
    valueMm: fit.shiftMm,
    spreadMm: 0,
    systematic: square(model.shiftMm) + square(model.tilt * leverMm),
    response: distortion ? response.concat(responseAt(fit.centre, plane.normal, distortion.radiusMm)) : response,
  };
}

function tiltsOf(plane: FacetPlane, fit: PlaneFit, model: ErrorModel, distortion?: Distortion) {
  return fit.slopes.map(({ direction, spreadMm, riseMm }) => {
    const response = [0, 0, 0, ...scale(cross(direction, plane.normal), spreadMm), 0];
    if (distortion) {
      // A central difference is exact for terms of the second order.
      const ahead = responseAt(addScaled(fit.centre, spreadMm, direction), plane.normal, distortion.radiusMm);
      const behind = responseAt(addScaled(fit.centre, -spreadMm, direction), plane.normal, distortion.radiusMm);
      for (let term = 0; term < ahead.length; term++) response.push((ahead[term] - behind[term]) / 2);
    }
    return {
      kind: "tilt" as const,
      valueMm: riseMm,
      spreadMm,
      systematic: square(slopeFloorMm(model)) + square(model.tilt * spreadMm),
      response,
    };
  });
}
