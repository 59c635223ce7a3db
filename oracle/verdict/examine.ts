import { dropBudget, type Policy } from "../evidence/policy.js";
import { MATCHER_VERSION, Reason } from "../evidence/report.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { type Comparison, compare } from "./examine/comparison.js";
import { Kind } from "./examine/outliers.js";
import { resolutionOf, resolutionOfReference } from "./examine/resolution.js";
import { isNearlyWhole, type Start, startOf } from "./examine/start.js";
import { findStrays, type Strays } from "./examine/strays.js";
import { glanceAt, type Survey, surveyScan } from "./examine/survey.js";
import { apartFromStand, type Coverage, measureCoverage, type Stand } from "./measure/coverage.js";
import { FEWEST_POINTS, pointsNeeded } from "./measure/error-model.js";
import { mirrorImageOf, sampleOf } from "./measure/sample.js";
import { square, sum } from "./measure/statistics.js";
import { meanHeightMm, type Surface, surfaceOf } from "./measure/surface.js";
import { placedVerdict, unplacedVerdict, type Verdict } from "./outcome.js";
import { type Rule, ruleOf } from "./rule.js";

/** Less than half a stone, such as its pavilion, can fit in more than one place or at more than one size. */
export const WIDEST_PLACED_GAP = 0.5;
/** A scan with no larger a gap beside its stand has found its true pose. */
export const SURE_GAP = 0.05;
/** Shares of the stone's radius. With a larger facet error or band, stones of other designs would agree. */
export const LARGEST_SHIFT = 0.01;
export const WIDEST_BAND = 0.15;
/** The mirror image must leave no more than this share of the scan's own misfit. */
export const MIRROR_GAIN = 0.55;
const MIRROR_POINTS = 20_000;

/** The verdict and all that it rests on. Only the least width and its bound are left to the search. */
export interface Examination extends Verdict {
  readonly survey: Survey;
  readonly comparison: Comparison;
  /** The gap leaves out the face that the stone stood on, if there is one. */
  readonly coverage: Coverage & { readonly stand?: Stand };
  readonly strays: Strays;
  readonly pointsNeeded: number;
  /** False when the scan is too partial or too sparse to be sure how it lies, so that no deviation means anything. */
  readonly isPlaced: boolean;
  /** The RMS, by area, of each facet's mean deviation. */
  readonly facetResidualMm: number;
  /** The least cutting error at which 99 of 100 twins would not be accepted. Matcher 1 gives none. */
  readonly resolutionMm?: number;
}

/** `version` is the matcher's, and must be a known one. */
export function examine(
  polytope: Polytope,
  points: PointSet,
  policy: Policy,
  version: number = MATCHER_VERSION,
): Examination {
  const surface = surfaceOf(polytope);
  const rule = ruleOf(polytope, policy, version);
  const start = startOf(surface, points, rule);
  const glance = glanceAt(surface, points, rule, start);
  const first = glance && judge(glance, points, policy);
  // A glance can only accept. Whatever else it finds is looked at in full.
  if (first?.outcome === "accepted") return first;
  const examination = judge(surveyScan(surface, points, rule, start), points, policy);
  const { differences, isInGuardBand } = examination.comparison;
  const mayBeMirrored = rule.bounds && ((differences & ~Reason.size) !== 0 || isInGuardBand);
  const mirror = mayBeMirrored && examination.isPlaced ? compareMirrored(surface, points, rule, start) : undefined;
  // A scan that an instrument could explain is rejected only if its mirror image needs no such excuse.
  if (mirror === undefined || mirror.differences !== 0 || (isInGuardBand && mirror.isInGuardBand)) return examination;
  return { ...examination, outcome: "rejected", reasons: (differences || Reason.facets) | Reason.mirror };
}

function judge(survey: Survey, points: PointSet, policy: Policy): Examination {
  const { surface, rule } = survey;
  const { stated } = rule;
  const count = pointCount(points);
  const comparison = compare(survey);
  const { facetTest, differences } = comparison;
  const counts = survey.tally?.fits.map((fit) => fit.count);
  const missed = measureCoverage(
    surface,
    survey.sample,
    (at) => survey.kinds[at] !== Kind.stray,
    stated.dentMm,
    counts,
  );
  const coverage = rule.bounds ? apartFromStand(surface, missed) : missed;
  const isPlaced = count >= FEWEST_POINTS && isSurelyPlaced(survey, comparison, coverage);
  const budget = dropBudget(policy, count);
  const strays = isPlaced ? findStrays(survey, points, budget, differences !== 0) : { count: 0, dropped: [] };
  const noiseMm = Math.min(stated.noiseMm, facetTest.meanNoiseMm);
  const needed = pointsNeeded({ ...stated, noiseMm }, surface.planes.length);
  const resolution =
    isPlaced && differences === 0 ? resolutionOf(facetTest, rule) : resolutionOfReference(surface, rule, count);
  const measures = {
    pointsNeeded: needed,
    survey,
    comparison,
    coverage,
    strays,
    isPlaced,
    facetResidualMm: facetResidualMm(survey, comparison),
    resolutionMm: resolution?.resolutionMm,
  };
  if (!isPlaced) return { ...measures, ...unplacedVerdict(count < FEWEST_POINTS) };
  const found = {
    points: count,
    differences: comparison.differences,
    isInGuardBand: comparison.isInGuardBand,
    isSparse: count < needed && !facetTest.excludesTwin,
    gap: coverage.gap,
    isNoisy: survey.isNoisy,
    strays: strays.count,
    isBlind: rule.bounds !== undefined && (!resolution?.isBeyondTwin || isTooCoarse(survey)),
  };
  return { ...measures, ...placedVerdict(found, policy) };
}

/** A partial scan may lie wrongly on its reference, and would then differ though the stone does not. */
function isSurelyPlaced({ rule, bulk }: Survey, { differences, isOtherShape }: Comparison, { gap }: Coverage): boolean {
  if (bulk.openness === 0) return true;
  if (differences === 0) return gap <= WIDEST_PLACED_GAP;
  return rule.bounds !== undefined && (isOtherShape ? isNearlyWhole(bulk, rule) : gap <= SURE_GAP);
}

/** Whether the tolerances are large beside the stone. */
export function isTooCoarse({ surface, model, band }: Survey): boolean {
  const radiusMm = meanHeightMm(surface.polytope);
  return model.shiftMm > LARGEST_SHIFT * radiusMm || Math.min(...band.outsideMm) > WIDEST_BAND * radiusMm;
}

/** No instrument makes a mirror image fit better than the stone: a left-handed export does, or a very odd twin. */
function compareMirrored(surface: Surface, points: PointSet, rule: Rule, own: Start): Comparison | undefined {
  const mirrored = mirrorImageOf(sampleOf(points, MIRROR_POINTS));
  const start = startOf(surface, mirrored, rule);
  if (!(start.errors < MIRROR_GAIN * own.errors)) return undefined;
  return compare(surveyScan(surface, mirrored, rule, start));
}

function facetResidualMm({ surface }: Survey, { fits }: Comparison): number {
  const areas = fits.map((fit, facet) => (fit.count > 0 ? surface.planes[facet].areaMm2 : 0));
  const total = sum(areas);
  return total > 0 ? Math.sqrt(sum(fits.map((fit, facet) => areas[facet] * square(fit.shiftMm))) / total) : 0;
}
