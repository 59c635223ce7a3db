import { composePoses, rotationOfQuaternion } from "../../geometry/pose.js";
import type { PointSet } from "../../geometry/types.js";
import { largestMagnitude, scale } from "../../geometry/vector.js";
import { type Bounds, GROWTH, type Prior, residualMm, solve, UNKNOWNS } from "../instrument/solve.js";
import type { ErrorModel } from "../measure/error-model.js";
import { type Placed, type Placement, place } from "../measure/placement.js";
import { fitFacets, type PlaneFit } from "../measure/plane-fit.js";
import { robustSpread, square, sum } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import type { Rule } from "../rule.js";
import { type Reading, readingsOf } from "./readings.js";

const MOST_ROUNDS = 6;
/** A step that moves no reading by more than this share of their scatter is not worth another pass. */
const SETTLED_SHARE = 0.2;
/** Beyond this turn or growth the linear model does not hold, so the start was no fit to polish. */
export const LARGEST_STEP = 0.03;
/** Dust and chips move a few readings far, and must not outweigh the others. */
const MOST_ERRORS = 20;

export interface Fit extends Placement {
  readonly placed: Placed;
  /** Whether a point is near enough to the reference to have had a say in the fit. */
  readonly isNear: (index: number) => boolean;
  /** Each facet's plane through those points. */
  readonly fits: readonly PlaneFit[];
}

/**
 * Polishes a pose, and finds the scale and any distortion, by generalised least squares on the facets' readings. Unlike least squares on
 * the points, this knows that a large facet's systematic error is no smaller than a small one's.
 */
export function fitScan(
  surface: Surface,
  points: PointSet,
  start: Placement,
  model: ErrorModel,
  bandsMm: Float64Array,
  bounds?: Bounds,
): Fit {
  let placement = start;
  for (let round = 0; ; round++) {
    const fit = fitAt(surface, points, placement, bandsMm);
    const readings = readingsOf(surface, fit.fits, model, placement.distortion);
    const { step, movesMm } = solve(readings, priorOf(placement, bounds));
    const settled = isSettled(readings, movesMm);
    const isSmall = largestMagnitude(step.slice(3, UNKNOWNS)) < LARGEST_STEP;
    if (settled || !isSmall || round === MOST_ROUNDS) return fit;
    placement = stepped(placement, step);
  }
}

/** The facets as they read at a placement, with no step taken. */
export function fitAt(surface: Surface, points: PointSet, placement: Placement, bandsMm: Float64Array): Fit {
  const placed = place(surface, points, placement);
  const isNear = nearness(placed, bandsMm);
  return { ...placement, placed, isNear, fits: fitFacets(surface, placed, isNear) };
}

/** The RMS of the facets' shifts in stated errors, as it would be after one more step. */
export function shiftErrorsOf(surface: Surface, fit: Fit, { stated, bounds }: Rule): number {
  const readings = readingsOf(surface, fit.fits, stated, fit.distortion);
  const solution = solve(readings, priorOf(fit, bounds), 0);
  const shifts = readings.filter(({ kind }) => kind === "shift");
  const squares = shifts.map(
    (shift) => shift.share * Math.min(square(residualMm(shift, solution) / shift.errorMm), square(MOST_ERRORS)),
  );
  return Math.sqrt(sum(squares) / sum(shifts.map(({ share }) => share)));
}

function priorOf({ distortion }: Placement, bounds?: Bounds): Prior | undefined {
  return distortion && bounds && { terms: distortion.terms, bounds };
}

function isSettled(readings: readonly Reading[], movesMm: Float64Array): boolean {
  const scatter = Math.max(1, robustSpread(readings.map(({ valueMm, errorMm }) => valueMm / errorMm)));
  return readings.every(({ errorMm }, at) => Math.abs(movesMm[at]) < SETTLED_SHARE * scatter * errorMm);
}

function nearness({ facets, deviationsMm }: Placed, bandsMm: Float64Array): (index: number) => boolean {
  const stride = Math.ceil(deviationsMm.length / 2000);
  const some = new Float64Array(Math.ceil(deviationsMm.length / stride) || 0).map((_, at) => deviationsMm[at * stride]);
  const cutMm = 6 * robustSpread(some);
  return (index) => Math.abs(deviationsMm[index]) <= Math.max(cutMm, bandsMm[facets[index]]);
}

/** The step is in the frame of the placed points, which are the posed points over the scale. */
export function stepped(placement: Placement, step: readonly number[]): Placement {
  const rotation = rotationOfQuaternion([2, ...step.slice(3, 6)]);
  const size = placement.scale / (1 + step[GROWTH]);
  const translation = Float64Array.from(scale(step.slice(0, 3), size));
  const moved = { ...placement, pose: composePoses({ rotation, translation }, placement.pose), scale: size };
  if (!placement.distortion) return moved;
  const terms = placement.distortion.terms.map((term, at) => term + step[UNKNOWNS + at]);
  return { ...moved, distortion: { ...placement.distortion, terms } };
}
