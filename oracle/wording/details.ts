import type { Policy } from "../evidence/policy.js";
import type { CanonicalReference } from "../evidence/reference.js";
import type { Finding } from "../evidence/report.js";
import { type CanonicalScan, pointsOf } from "../evidence/scan.js";
import { UM_PER_MM } from "../evidence/units.js";
import { caratsOf } from "../evidence/weight.js";
import type { Pose } from "../geometry/types.js";
import { assess, examineReference, type Judgement } from "../verdict/assess.js";
import { Kind } from "../verdict/examine/outliers.js";
import type { Survey } from "../verdict/examine/survey.js";
import { type Examination, isTooCoarse } from "../verdict/examine.js";
import type { ErrorModel } from "../verdict/measure/error-model.js";
import type { PlaneFit } from "../verdict/measure/plane-fit.js";
import { square, sum } from "../verdict/measure/statistics.js";
import { isKnownMatcher } from "../verdict/rule.js";
import { type FacetName, nameFacets } from "./facet-names.js";
import { type HollowDetails, hollowDetailsOf } from "./hollow-details.js";
import { type InstrumentDetails, instrumentOf } from "./instrument.js";
import { lengthOf, loosenessOf, policyThresholds } from "./measures.js";
import { scannedVolumeMm3 } from "./scanned-volume.js";

const DEGREES_PER_RADIAN = 180 / Math.PI;
/** A slope that the points fix no better than this, in radians, is left out of a facet's tilt. */
const LOOSEST_SLOPE = 0.002;

/** A facet as scanned, once any difference in size is set aside. */
export interface FacetDetails extends FacetName {
  readonly areaMm2: number;
  readonly points: number;
  /** Outward is positive. */
  readonly shiftUm: number;
  readonly tiltDegrees: number;
  /** Whether it is one of the facets that show a difference. */
  readonly moved: boolean;
  /** How far outside it a point of a genuine scan can lie. Inside, the policy's dent is added. */
  readonly bandUm: number;
  /** The share of the whole surface that was missed on this facet. */
  readonly gap: number;
}

/** What a genuine scan stays within. */
export interface Thresholds {
  /** The policy's caps, in multiples of the reference's size. */
  readonly width: number;
  readonly inner: number;
  readonly outer: number;
  /** On `scale - 1`, either way, and on the facets' RMS shift: the most that an accept allows. */
  readonly scale: number;
  readonly facetShiftUm: number;
  /** And the most that an instrument explains. Between the two lies the guard band. */
  readonly explainedScale: number;
  readonly explainedFacetShiftUm: number;
  readonly noiseUm: number;
  readonly gap: number;
  readonly strays: number;
  /** The points that are enough at this noise. Fewer do only if the facets agree very closely. */
  readonly points: number;
}

/** The measurements behind a finding, for people. They are not signed. */
export interface Details {
  /**
   * The least-squares pose of the canonical scan on the canonical reference, to which all deviations refer.
   * On a nearly symmetric cut, noise can make the pose of least width another turn of the stone.
   */
  readonly pose: Pose;
  /** False when the scan is too partial or too sparse for that pose, and what follows from it, to be trusted. */
  readonly isPlaced: boolean;
  readonly points: number;
  readonly strays: number;
  readonly noiseUm: number;
  /** The share of the surface that was missed, and the share that lies off the reference. */
  readonly gap: number;
  readonly misfit: number;
  readonly isOtherShape: boolean;
  /** The scan's size in multiples of the reference's, and the longest measure of each. */
  readonly scale: number;
  readonly lengthMm: number;
  readonly scanLengthMm: number;
  readonly referenceCarats: number;
  readonly scanCarats: number;
  /** The points furthest inside and outside the reference, strays and size set aside. */
  readonly lowest: { readonly deviationUm: number; readonly facet: number };
  readonly highest: { readonly deviationUm: number; readonly facet: number };
  /** The RMS of the facets' shifts, weighted as the facet test weighs them. */
  readonly facetShiftUm: number;
  /** The least cutting error at which 99 of 100 twins would not be accepted. Matcher 1 gives none. */
  readonly resolutionUm?: number;
  /** What allows more than an everyday scanner's errors, if anything does. */
  readonly looseness?: "reference" | "policy";
  readonly isTooCoarse: boolean;
  /** Only where the scan is of this stone, or could be. */
  readonly instrument?: InstrumentDetails;
  /** The facet that the stone stood on, and the share of the surface that was not seen for it. */
  readonly unseen?: FacetName & { readonly share: number };
  /** Only for a hollow stone. Its patches stand in for facets in every figure, but `facets` lists none. */
  readonly hollow?: HollowDetails;
  /** In the order of the canonical reference. */
  readonly facets: readonly FacetDetails[];
  readonly thresholds: Thresholds;
}

export interface Assessment {
  readonly finding: Finding;
  readonly details: Details;
}

/** Assesses the evidence as an oracle would, and keeps the measurements. */
export function assessInDetail(reference: CanonicalReference, scan: CanonicalScan, policy: Policy): Assessment {
  const { finding, examination } = assess(reference, scan, policy);
  return { finding, details: detailsOf(examination, policy, scan.count) };
}

/** The measurements behind a finding that is already known, such as one on chain. It runs no search. */
export function describeFinding(
  reference: CanonicalReference,
  scan: CanonicalScan,
  policy: Policy,
  finding: Finding,
): Assessment {
  return { finding, details: detailsOf(examineAs(finding, reference, scan, policy), policy, scan.count) };
}

/** By the matcher version that a finding names, or by ours if that one is newer. */
export function examineAs(
  { matcherVersion }: Finding,
  reference: CanonicalReference,
  scan: CanonicalScan,
  policy: Policy,
): Judgement["examination"] {
  return examineReference(
    reference,
    pointsOf(scan),
    policy,
    isKnownMatcher(matcherVersion) ? matcherVersion : undefined,
  );
}

export function detailsOf(examination: Judgement["examination"], policy: Policy, points: number): Details {
  if ("isHollow" in examination) return hollowDetailsOf(examination, policy, points);
  const { survey, comparison, coverage } = examination;
  const lengthMm = lengthOf(survey.surface.polytope.vertices);
  const { shifts } = comparison.facetTest;
  const poorest = comparison.poorestTest.shifts;
  const facets = facetsOf(examination);
  const stand = examination.isPlaced && !comparison.isOtherShape ? coverage.stand : undefined;
  return {
    pose: survey.placement.pose,
    isPlaced: examination.isPlaced,
    points,
    strays: examination.strays.count,
    noiseUm: survey.measuredNoiseMm * UM_PER_MM,
    gap: coverage.gap,
    misfit: comparison.misfit,
    isOtherShape: comparison.isOtherShape,
    scale: survey.placement.scale,
    lengthMm,
    scanLengthMm: scanLengthMm(examination, lengthMm),
    referenceCarats: caratsOf(survey.surface.polytope.volume),
    scanCarats: caratsOf(scannedVolumeMm3(survey)),
    lowest: extremeOf(survey, -1),
    highest: extremeOf(survey, 1),
    facetShiftUm: shifts.errors * shifts.errorMm * UM_PER_MM,
    resolutionUm: examination.resolutionMm && examination.resolutionMm * UM_PER_MM,
    looseness: loosenessOf(survey.rule),
    isTooCoarse: isTooCoarse(survey),
    instrument: fittedInstrument(examination),
    unseen: stand && { part: facets[stand.facet].part, name: facets[stand.facet].name, share: stand.share },
    facets,
    thresholds: {
      ...policyThresholds(policy, points),
      scale: comparison.scaleLimits.accepted,
      facetShiftUm: shifts.limitErrors * shifts.errorMm * UM_PER_MM,
      explainedScale: comparison.scaleLimits.explained,
      explainedFacetShiftUm: poorest.limitErrors * poorest.errorMm * UM_PER_MM,
      points: examination.pointsNeeded,
    },
  };
}

/** On another stone the fit takes up part of the difference, and says nothing of the instrument. */
function fittedInstrument({ survey, comparison, outcome, isPlaced }: Examination): InstrumentDetails | undefined {
  const { distortion, scale, roundingMm } = survey.placement;
  if (!distortion || !isPlaced || outcome === "rejected") return undefined;
  const { planes, probes } = survey.surface;
  const fitted = { distortion, scale, roundingMm, passesMm: comparison.passesMm };
  return instrumentOf(fitted, probes.positions, (probe) => planes[probes.facets[probe]].normal);
}

function facetsOf({ survey, comparison, coverage, isPlaced }: Examination): FacetDetails[] {
  const test = comparison.poorestTest.differs ? comparison.poorestTest : comparison.facetTest;
  return nameFacets(survey.surface).map((name, facet) => ({
    ...name,
    areaMm2: survey.surface.planes[facet].areaMm2,
    points: comparison.fits[facet].count,
    shiftUm: comparison.fits[facet].shiftMm * UM_PER_MM,
    tiltDegrees: tiltOf(comparison.fits[facet], survey.model) * DEGREES_PER_RADIAN,
    moved: isPlaced && test.moved.has(facet),
    bandUm: survey.band.outsideMm[facet] * UM_PER_MM,
    gap: coverage.gapByFacet[facet],
  }));
}

/** The gradient, which for the small angles that matter is the angle in radians. */
function tiltOf({ count, slopes }: PlaneFit, model: ErrorModel): number {
  const riseErrorMm = Math.sqrt(square(model.noiseMm) / count + square(model.shiftMm / 4));
  const known = slopes.filter(({ spreadMm }) => riseErrorMm < LOOSEST_SLOPE * spreadMm);
  return Math.sqrt(sum(known.map(({ riseMm, spreadMm }) => square(riseMm / spreadMm))));
}

function extremeOf({ sample, kinds, tally }: Survey, sign: number): Details["lowest"] {
  const deviationsMm = tally?.[sign < 0 ? "lowestMm" : "highestMm"] ?? sample.deviationsMm;
  let extreme = { deviationUm: 0, facet: 0 };
  for (let index = 0; index < deviationsMm.length; index++) {
    const deviationUm = deviationsMm[index] * UM_PER_MM;
    if (sign * deviationUm <= sign * extreme.deviationUm || (!tally && kinds[index] === Kind.stray)) continue;
    extreme = { deviationUm, facet: tally ? index : sample.facets[index] };
  }
  return extreme;
}

/** A stone of the reference's shape has its length from the scale, which noise does not inflate. */
function scanLengthMm({ survey, comparison }: Examination, referenceMm: number): number {
  const { sample, kinds, placement } = survey;
  if (!comparison.isOtherShape) return placement.scale * referenceMm;
  return placement.scale * lengthOf(sample.positions.filter((_, at) => kinds[Math.floor(at / 3)] !== Kind.stray));
}
