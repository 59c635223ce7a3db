/** The rule for a stone whose reference has a surface. The hull carries only the annulus, and all else is judged here. */
import { dropBudget, type Policy } from "../../evidence/policy.js";
import { Reason } from "../../evidence/report.js";
import type { CanonicalSurface } from "../../evidence/surface.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { Kind } from "../examine/outliers.js";
import type { Strays } from "../examine/strays.js";
import { LARGEST_SHIFT, MIRROR_GAIN, SURE_GAP, WIDEST_BAND, WIDEST_PLACED_GAP } from "../examine.js";
import { type Bulk, bulkOf } from "../measure/bulk.js";
import { pointsNeeded } from "../measure/error-model.js";
import { mirrorImageOf, sampleOf, withoutFarPoints } from "../measure/sample.js";
import { placedVerdict, unplacedVerdict, type Verdict } from "../outcome.js";
import { currentRuleOf } from "../rule.js";
import { type Alignment, align } from "./align.js";
import { compareHollow, type HollowComparison } from "./compare.js";
import { resolutionMmOf } from "./resolution.js";
import { type Skin, skinOf } from "./skin.js";
import { straysOf } from "./strays.js";
import { type HollowSurvey, surveyHollow } from "./survey.js";
import { type Unseen, unseenOf } from "./unseen.js";

const BODY_POINTS = 10_000;
/** With fewer, too few patches have points enough to be read, and too few sites a pair to tell the noise by. */
const FEWEST_POINTS = 3000;
/** A scan that lacks its underside is open toward no more than this share of the directions from its mean. */
const SURE_OPENNESS = 0.16;
/** Part of a long, bent stone can surround its own mean as well as the whole does, but it is smaller. */
const LEAST_WHOLE_RADIUS = 0.95;

export interface HollowExamination extends Verdict {
  readonly isHollow: true;
  readonly survey: HollowSurvey;
  readonly comparison: HollowComparison;
  readonly coverage: Unseen;
  readonly strays: Strays;
  readonly pointsNeeded: number;
  /** False when the scan is too partial or too sparse to be sure how it lies, so that no deviation means anything. */
  readonly isPlaced: boolean;
  /** The RMS of each patch's mean deviation. */
  readonly facetResidualMm: number;
  /** The least cutting error at which 99 of 100 twins would not be accepted. */
  readonly resolutionMm: number;
  /** Whether the tolerances are large beside the stone. */
  readonly isTooCoarse: boolean;
}

export function examineHollow(
  hull: Polytope,
  surface: CanonicalSurface,
  points: PointSet,
  policy: Policy,
): HollowExamination {
  const skin = skinOf(surface);
  const rule = currentRuleOf(hull, policy);
  const body = withoutFarPoints(sampleOf(points, BODY_POINTS));
  const start = align(skin, body);
  const survey = surveyHollow(skin, points, rule, start);
  const examination = judge(survey, hull, points, bulkOf(body), policy);
  const { differences, isInGuardBand } = examination.comparison;
  const mayBeMirrored = (differences & ~Reason.size) !== 0 || isInGuardBand;
  if (!(mayBeMirrored && examination.isPlaced && fitsMirrored(survey, hull, body, start))) return examination;
  return { ...examination, outcome: "rejected", reasons: (differences || Reason.shape) | Reason.mirror };
}

function judge(survey: HollowSurvey, hull: Polytope, points: PointSet, bulk: Bulk, policy: Policy): HollowExamination {
  const { skin, rule, kinds, patchTest, scatter } = survey;
  const count = pointCount(points);
  const comparison = compareHollow(survey, hull);
  const coverage = unseenOf(skin, survey.sample, (index) => kinds[index] !== Kind.stray);
  const isPlaced = count >= FEWEST_POINTS && isSurelyPlaced(skin, bulk, comparison, coverage);
  const budget = dropBudget(policy, count);
  const isOff = !isPlaced || comparison.isOtherShape;
  const strays = isOff
    ? { count: 0, dropped: [] }
    : straysOf(survey, hull, points, budget, comparison.differences !== 0);
  const noiseMm = Math.min(rule.stated.noiseMm, scatter.noiseMm);
  const needed = Math.max(FEWEST_POINTS, pointsNeeded({ ...rule.stated, noiseMm }, skin.patchCount));
  const resolutionMm = resolutionMmOf(skin, patchTest);
  const facetResidualMm = patchTest.residualMm;
  const isTooCoarse = patchTest.errorMm > LARGEST_SHIFT * skin.radiusMm || survey.bandMm > WIDEST_BAND * skin.radiusMm;
  const measures = {
    isHollow: true as const,
    isTooCoarse,
    survey,
    comparison,
    coverage,
    strays,
    isPlaced,
    resolutionMm,
    facetResidualMm,
    pointsNeeded: needed,
  };
  if (!isPlaced) return { ...measures, ...unplacedVerdict(count < FEWEST_POINTS) };
  const found = {
    points: count,
    differences: comparison.differences,
    isInGuardBand: comparison.isInGuardBand,
    isSparse: count < needed,
    gap: coverage.gap,
    isNoisy: survey.isNoisy,
    strays: strays.count,
    isBlind: isTooCoarse || resolutionMm > WIDEST_BAND * skin.radiusMm,
  };
  return { ...measures, ...placedVerdict(found, policy) };
}

/** A partial scan may lie wrongly on its reference, and would then differ though the stone does not. */
function isSurelyPlaced(skin: Skin, bulk: Bulk, { differences, isOtherShape }: HollowComparison, { gap }: Unseen) {
  if (differences === 0) return gap <= WIDEST_PLACED_GAP;
  if (gap <= SURE_GAP && !isOtherShape) return true;
  if (bulk.openness === 0) return true;
  const own = bulkOf(skin.sites);
  const isAsLarge = own.openness === 0 || bulk.radiusMm >= LEAST_WHOLE_RADIUS * own.radiusMm;
  return isOtherShape && isAsLarge && bulk.openness <= own.openness + SURE_OPENNESS;
}

/** No instrument makes a mirror image fit better than the stone: a left-handed export does, or a very odd twin. */
function fitsMirrored({ skin, rule, scatter }: HollowSurvey, hull: Polytope, body: PointSet, own: Alignment): boolean {
  // No pose leaves less than the noise, whose mean size is 0.8 of its standard deviation.
  if (MIRROR_GAIN * own.misfitMm < 0.7 * scatter.noiseMm) return false;
  const mirrored = mirrorImageOf(body);
  const start = align(skin, mirrored);
  if (!(start.misfitMm < MIRROR_GAIN * own.misfitMm)) return false;
  return compareHollow(surveyHollow(skin, mirrored, rule, start), hull).differences === 0;
}
