import { dot } from "../../geometry/vector.js";
import type { Distortion } from "../instrument/distortion.js";
import { type Bounds, residualMm, type Solution, solve } from "../instrument/solve.js";
import { square } from "../measure/statistics.js";
import type { Reading } from "./readings.js";

/** A reading that the fit follows more closely than this says nothing of its own. */
const LEAST_FREEDOM = 1e-6;

/** The readings once the pose, the size and the instrument have taken what they can under one model of the errors. */
export interface Refit {
  readonly solution: Solution;
  readonly residuals: readonly Reading[];
  /** For each reading, the covariance times its response: how it pulls the unknowns, for each unit of weight. */
  readonly gains: readonly (readonly number[])[];
  /**
   * Each reading against what all the others predict for it. `alone` holds the same readings with the errors that
   * one facet may have, of which `share` is taken.
   */
  leftOut(alone: readonly Reading[], share: number): Reading[];
}

export function refit(
  readings: readonly Reading[],
  { distortion, bounds }: { readonly distortion: Distortion; readonly bounds: Bounds },
): Refit {
  const solution = solve(readings, { terms: distortion.terms, bounds });
  const gains = readings.map(({ response }) => solution.covariance.map((row) => dot(row, response)));
  const variances = readings.map(({ response }, at) => Math.max(0, dot(gains[at], response)));
  const residuals = readings.map((reading, at) => ({
    ...reading,
    valueMm: residualMm(reading, solution),
    freedom: Math.max(LEAST_FREEDOM, 1 - solution.weights[at] * variances[at]),
  }));
  const leftOut = (alone: readonly Reading[], share: number) =>
    residuals.map((residual, at) => {
      const ownMm = Math.max(residual.errorMm, alone[at].errorMm);
      const errorMm = share * Math.sqrt(square(ownMm) + variances[at] / residual.freedom);
      return { ...residual, valueMm: residual.valueMm / residual.freedom, errorMm, dentMm: share * residual.dentMm };
    });
  return { solution, residuals, gains, leftOut };
}
