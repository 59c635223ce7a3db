import { invertMatrix } from "../../geometry/matrix.js";
import { composePoses, rotationOfQuaternion } from "../../geometry/pose.js";
import type { PointSet } from "../../geometry/types.js";
import { dot, largestMagnitude, scale, zeros } from "../../geometry/vector.js";
import type { ErrorModel } from "../measure/error-model.js";
import { type Placed, type Placement, place } from "../measure/placement.js";
import { fitFacets } from "../measure/plane-fit.js";
import { robustSpread, square } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import { type Reading, readingsOf } from "./readings.js";

/** Three to move the scan, three to turn it, and the last for its growth. */
export const UNKNOWNS = 7;
const GROWTH = 6;
const MOST_ROUNDS = 6;
const REWEIGHTINGS = 8;
/** A reading further off than this many errors is a facet that moved, and stops pulling the pose towards itself. */
const FULL_PULL_ERRORS = 3;
/** A step that moves no reading by more than this share of their scatter is not worth another pass. */
const SETTLED_SHARE = 0.2;
/** Beyond this turn or growth the linear model does not hold, so the start was no fit to polish. */
const LARGEST_STEP = 0.03;
/** Keeps a direction that no reading sees, as in a scan of one facet, from being moved along. */
const RIDGE = 1e-9;

export interface Fit extends Placement {
  readonly placed: Placed;
  /** Whether a point is near enough to the reference to have had a say in the fit. */
  readonly isNear: (index: number) => boolean;
}

/**
 * Polishes a pose, and finds the scale, by generalised least squares on the facets' readings. Unlike least squares on
 * the points, this knows that a large facet's systematic error is no smaller than a small one's.
 */
export function fitScan(
  surface: Surface,
  points: PointSet,
  start: Placement,
  model: ErrorModel,
  bandsMm: Float64Array,
): Fit {
  let placement = start;
  for (let round = 0; ; round++) {
    const placed = place(surface, points, placement);
    const isNear = nearness(placed, bandsMm);
    const readings = readingsOf(surface, fitFacets(surface.planes, placed, isNear), model);
    const step = robustStep(readings);
    const settled = isSettled(readings, step);
    const isSmall = largestMagnitude(step.slice(3)) < LARGEST_STEP;
    if (settled || !isSmall || round === MOST_ROUNDS) return { ...placement, placed, isNear };
    placement = stepped(placement, step);
  }
}

/** The standard deviation that the readings' errors give to the fitted scale. */
export function scaleSpread(readings: readonly Reading[]): number {
  const pulls = readings.map(() => 1);
  return Math.sqrt(invertMatrix(normalEquations(readings, pulls).matrix)[GROWTH][GROWTH]);
}

function isSettled(readings: readonly Reading[], step: readonly number[]): boolean {
  const scatter = Math.max(1, robustSpread(readings.map(({ valueMm, errorMm }) => valueMm / errorMm)));
  return readings.every(({ response, errorMm }) => Math.abs(dot(response, step)) < SETTLED_SHARE * scatter * errorMm);
}

function nearness({ facets, deviationsMm }: Placed, bandsMm: Float64Array): (index: number) => boolean {
  const stride = Math.ceil(deviationsMm.length / 2000);
  const cutMm = 6 * robustSpread(deviationsMm.filter((_, index) => index % stride === 0));
  return (index) => Math.abs(deviationsMm[index]) <= Math.max(cutMm, bandsMm[facets[index]]);
}

function robustStep(readings: readonly Reading[]): number[] {
  let pulls = readings.map(() => 1);
  for (let pass = 0; ; pass++) {
    const { matrix, target } = normalEquations(readings, pulls);
    const step = invertMatrix(matrix).map((row) => dot(row, target));
    const errors = readings.map(({ valueMm, response, errorMm }) => (valueMm + dot(response, step)) / errorMm);
    const knee = FULL_PULL_ERRORS * Math.max(1, robustSpread(errors));
    const next = errors.map((error) => Math.min(1, square(knee / error)));
    if (pass === REWEIGHTINGS || next.every((pull, at) => Math.abs(pull - pulls[at]) < 0.05)) return step;
    pulls = next;
  }
}

function normalEquations(readings: readonly Reading[], pulls: readonly number[]) {
  const matrix = Array.from({ length: UNKNOWNS }, () => zeros(UNKNOWNS));
  const target = zeros(UNKNOWNS);
  for (let at = 0; at < readings.length; at++) {
    const { response, valueMm, errorMm } = readings[at];
    const weight = pulls[at] / square(errorMm);
    for (let row = 0; row < UNKNOWNS; row++) {
      target[row] -= weight * response[row] * valueMm;
      for (let column = 0; column < UNKNOWNS; column++)
        matrix[row][column] += weight * response[row] * response[column];
    }
  }
  const ridge = RIDGE * (1 + Math.max(...matrix.map((row, at) => row[at])));
  for (let at = 0; at < UNKNOWNS; at++) matrix[at][at] += ridge;
  return { matrix, target };
}

/** The step is in the frame of the placed points, which are the posed points over the scale. */
function stepped(placement: Placement, step: readonly number[]): Placement {
  const rotation = rotationOfQuaternion([2, ...step.slice(3, 6)]);
  const size = placement.scale / (1 + step[GROWTH]);
  const translation = Float64Array.from(scale(step.slice(0, 3), size));
  return { pose: composePoses({ rotation, translation }, placement.pose), scale: size };
}
