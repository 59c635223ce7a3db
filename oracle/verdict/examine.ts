import { dropBudget, type Policy } from "../evidence/policy.js";
import { type Outcome, Reason } from "../evidence/report.js";
import { PPM } from "../evidence/units.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { type Comparison, compare } from "./examine/comparison.js";
import { Kind } from "./examine/outliers.js";
import { findStrays, type Strays } from "./examine/strays.js";
import { type Survey, surveyScan } from "./examine/survey.js";
import { type Coverage, measureCoverage } from "./measure/coverage.js";
import { errorModelOf, FEWEST_POINTS, pointsNeeded } from "./measure/error-model.js";
import { square, sum } from "./measure/statistics.js";
import { surfaceOf } from "./measure/surface.js";

/** The noise is measured to a few per cent, so this much more than stated is no accident. */
const NOISE_MARGIN = 1.25;
/** Less than half a stone, such as its pavilion, can fit in more than one place or at more than one size. */
const WIDEST_PLACED_GAP = 0.5;

export interface Verdict {
  readonly outcome: Outcome;
  readonly reasons: number;
}

/** The verdict and all that it rests on. Only the least width and its bound are left to the search. */
export interface Examination extends Verdict {
  readonly survey: Survey;
  readonly comparison: Comparison;
  readonly coverage: Coverage;
  readonly strays: Strays;
  readonly pointsNeeded: number;
  /** False when the scan is too partial or too sparse to be sure how it lies, so that no deviation means anything. */
  readonly isPlaced: boolean;
  /** The RMS, by area, of each facet's mean deviation. */
  readonly facetResidualMm: number;
}

export function examine(polytope: Polytope, points: PointSet, policy: Policy): Examination {
  const count = pointCount(points);
  const stated = errorModelOf(policy);
  const survey = surveyScan(surfaceOf(polytope), points, stated);
  const comparison = compare(survey);
  const coverage = measureCoverage(
    survey.surface,
    survey.sample,
    (at) => survey.kinds[at] !== Kind.stray,
    stated.dentMm,
  );
  const differs = comparison.differences !== 0;
  // A partial scan may lie wrongly on its reference, and would then differ though the stone does not.
  const isPlaced =
    count >= FEWEST_POINTS && !(survey.bulk.openness > 0 && (differs || coverage.gap > WIDEST_PLACED_GAP));
  const budget = dropBudget(policy, count);
  const strays = isPlaced ? findStrays(survey, points, budget, differs) : { count: 0, dropped: [] };
  const needed = pointsNeeded(
    { ...stated, noiseMm: Math.min(stated.noiseMm, comparison.facetTest.meanNoiseMm) },
    polytope.facets.length,
  );
  const measures = {
    pointsNeeded: needed,
    survey,
    comparison,
    coverage,
    strays,
    isPlaced,
    facetResidualMm: facetResidualMm(survey, comparison),
  };
  if (!isPlaced) {
    return { ...measures, outcome: "inconclusive", reasons: count < FEWEST_POINTS ? Reason.sparse : Reason.coverage };
  }
  if (differs) return { ...measures, outcome: "rejected", reasons: comparison.differences };
  const doubts =
    (count < needed && !comparison.facetTest.excludesTwin ? Reason.sparse : 0) |
    (coverage.gap > policy.maxGapPpm / PPM ? Reason.coverage : 0) |
    (survey.measuredNoiseMm > NOISE_MARGIN * stated.noiseMm + stated.shiftMm / 4 ? Reason.noise : 0) |
    (strays.count > budget ? Reason.strays : 0);
  return { ...measures, outcome: doubts === 0 ? "accepted" : "inconclusive", reasons: doubts };
}

function facetResidualMm({ surface }: Survey, { fits }: Comparison): number {
  const areas = fits.map((fit, facet) => (fit.count > 0 ? surface.planes[facet].areaMm2 : 0));
  const total = sum(areas);
  return total > 0 ? Math.sqrt(sum(fits.map((fit, facet) => areas[facet] * square(fit.shiftMm))) / total) : 0;
}
