import { Matrix } from "../../kernel/matrix.js";
import type { Distortion } from "../instrument/distortion.js";
import { type Bounds, type Solution, solve } from "../instrument/solve.js";
import { square } from "../measure/statistics.js";
import type { Reading } from "./readings.js";

/** A reading that the fit follows more closely than this says nothing of its own. */
const LEAST_FREEDOM = 1e-6;

/** The readings once the pose, the size and the instrument have taken what they can under one model of the errors. */
export interface Refit {
  readonly solution: Solution;
  readonly residuals: readonly Reading[];
  /** For each reading, the covariance times its response: how it pulls the unknowns, for each unit of weight. */
  readonly gains: Matrix;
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
  const { responses, covariance, movesMm } = solution;
  const gains = responses.timesTransposed(Matrix.of(covariance, responses.columns));
  const variances = gains.dots(responses).map((variance) => Math.max(0, variance));
  const residuals = readings.map((reading, at) => ({
    ...reading,
    valueMm: reading.valueMm + movesMm[at],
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
