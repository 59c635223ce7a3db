import { breaksPolicy, exactRadii, integerPose } from "../evidence/exact.js";
import { type Policy, RADIUS_UNIT } from "../evidence/policy.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { type Finding, MATCHER_VERSION, MAX_UINT48, meetsBound, Reason } from "../evidence/report.js";
import { type CanonicalScan, pointsOf } from "../evidence/scan.js";
import { NM_PER_MM } from "../evidence/units.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet, Pose } from "../geometry/types.js";
import { DEFAULT_EPS } from "../matcher/match.js";
import { search } from "../matcher/search.js";
import { type Examination, examine } from "./examine.js";
import { examineHollow, type HollowExamination } from "./hollow/examine.js";
import { errorModelOf } from "./measure/error-model.js";
import { pointsWithout } from "./measure/sample.js";
import type { Verdict } from "./outcome.js";

/** Ten times the work that a genuine scan needs, and a hundred passes over the points. It is all a hostile scan gets. */
const SEARCH_BUDGET = 30_000;
const POINTS_PER_UNIT = 20;
/** Above this width a stone is of quite another shape, and a tight bound would only delay saying so. */
const FAR_OFF_WIDTH = 0.1;

type PosedRadii = Pick<Finding, "pose" | "inner" | "outer" | "width" | "dropped">;

export interface Judgement {
  readonly finding: Finding;
  readonly examination: Examination | HollowExamination;
}

/**
 * What an oracle signs for this evidence, the same bit for bit on any machine, and the measurements behind it. Any
 * version for which `isKnownMatcher` holds gives what that version gave.
 */
export function assess(
  reference: CanonicalReference,
  scan: CanonicalScan,
  policy: Policy,
  matcherVersion: number = MATCHER_VERSION,
): Judgement {
  const points = pointsOf(scan);
  const examination = examineReference(reference, points, policy, matcherVersion);
  const { dropped } = examination.strays;
  const radiiAt = (at: Pose): PosedRadii => {
    const pose = integerPose(at);
    return { pose, dropped, ...exactRadii(reference, scan, pose, dropped, points) };
  };
  const isOutsideCaps = (radii: PosedRadii) =>
    examination.outcome === "accepted" && breaksPolicy(radii, policy, scan.count);
  // The annulus of a hollow stone is as wide as its hollows are deep. Its least width would prove nothing of the stone.
  const match =
    "isHollow" in examination
      ? { pose: examination.survey.placement.pose, lowerBound: 0 }
      : narrowest(reference, pointsWithout(points, dropped), examination, policy);
  const found = radiiAt(match.pose);
  // The least width may be had off centre, where the radii break caps that the least-squares pose keeps.
  const second = isOutsideCaps(found) ? radiiAt(examination.survey.placement.pose) : found;
  const radii = isOutsideCaps(second) ? found : second;
  const { outcome, reasons } = isOutsideCaps(radii) ? verdictOutsideCaps(examination, radii, policy) : examination;
  // One part less covers the rounding of the product. A smaller number than a lower bound is a lower bound still.
  const lowerBound = Math.max(0, Math.min(Math.floor(match.lowerBound * RADIUS_UNIT) - 1, radii.width));
  const finding: Finding = {
    outcome,
    reasons,
    ...radii,
    lowerBound,
    certified: radii.outer < MAX_UINT48 && meetsBound({ width: radii.width, lowerBound }),
    facetResidualNm: Math.min(Math.round(examination.facetResidualMm * NM_PER_MM), MAX_UINT48),
    matcherVersion: reference.surface ? MATCHER_VERSION : matcherVersion,
  };
  return { finding, examination };
}

/** The rule for the reference's kind of stone. Matcher 1 knew no hollow ones, so no honest report on one names it. */
export function examineReference(
  { polytope, surface }: CanonicalReference,
  points: PointSet,
  policy: Policy,
  matcherVersion?: number,
): Judgement["examination"] {
  return surface ? examineHollow(polytope, surface, points, policy) : examine(polytope, points, policy, matcherVersion);
}

/** The full budget goes to proving a width only where the scan is whole and of much the same shape. */
function narrowest(reference: CanonicalReference, kept: PointSet, examination: Examination, policy: Policy) {
  return search(reference.polytope, kept, {
    // Leaves room for the pose to be rounded to whole numbers, which shows when the scan is nearly perfect.
    eps: 0.5 * DEFAULT_EPS,
    budget: SEARCH_BUDGET + Math.ceil(pointCount(kept) / POINTS_PER_UNIT),
    start: examination.survey.placement.pose,
    mayHaveStrays: false,
    settleAbove:
      examination.outcome === "inconclusive" ? 0 : Math.max(FAR_OFF_WIDTH, (4 * policy.maxWidth) / RADIUS_UNIT),
  });
}

/** The contract would refuse to accept these radii, though the scan passed every other test. */
function verdictOutsideCaps(examination: Judgement["examination"], { width }: PosedRadii, policy: Policy): Verdict {
  if ("isHollow" in examination) return { outcome: "inconclusive", reasons: Reason.instrument };
  const { survey } = examination;
  if (survey.measuredNoiseMm > errorModelOf(policy).noiseMm) return { outcome: "inconclusive", reasons: Reason.noise };
  if (survey.rule.bounds) return { outcome: "inconclusive", reasons: Reason.instrument };
  return { outcome: "rejected", reasons: width > policy.maxWidth ? Reason.shape : Reason.size };
}
