import { dropBudget, type Policy, RADIUS_UNIT } from "../evidence/policy.js";
import type { CanonicalReference } from "../evidence/reference.js";
import type { Finding } from "../evidence/report.js";
import { type CanonicalScan, pointsOf } from "../evidence/scan.js";
import type { Polytope, Pose } from "../geometry/types.js";
import { norm, rowAt, subtract } from "../geometry/vector.js";
import { errorModelOf, PPM } from "./error-model.js";
import { type Examination, examine } from "./examine.js";
import { type FacetName, nameFacets } from "./facet-names.js";
import { Kind } from "./outliers.js";
import type { PlaneFit } from "./plane-fit.js";
import { scannedVolumeMm3 } from "./scanned-volume.js";
import { square, sum } from "./statistics.js";
import type { Survey } from "./survey.js";
import { caratsOf } from "./weight.js";

const UM_PER_MM = 1000;
const DEGREES_PER_RADIAN = 180 / Math.PI;
/** A slope through fewer points than this is mostly their noise. */
const FEWEST_POINTS_FOR_TILT = 8;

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
  /** On `scale - 1`, either way. */
  readonly scale: number;
  readonly facetShiftUm: number;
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
  /** The scan's size in multiples of the reference's, and the reference's longest measure. */
  readonly scale: number;
  readonly lengthMm: number;
  readonly referenceCarats: number;
  readonly scanCarats: number;
  /** The points furthest inside and outside the reference, strays and size set aside. */
  readonly lowest: { readonly deviationUm: number; readonly facet: number };
  readonly highest: { readonly deviationUm: number; readonly facet: number };
  /** The RMS of the facets' shifts, weighted as the facet test weighs them. */
  readonly facetShiftUm: number;
  /** In the order of the canonical reference. */
  readonly facets: readonly FacetDetails[];
  readonly thresholds: Thresholds;
}

export interface Assessment {
  readonly finding: Finding;
  readonly details: Details;
}

/** The measurements behind a finding that is already known, such as one on chain. It runs no search. */
export function describe(
  reference: CanonicalReference,
  scan: CanonicalScan,
  policy: Policy,
  finding: Finding,
): Assessment {
  return { finding, details: detailsOf(examine(reference.polytope, pointsOf(scan), policy), policy, scan.count) };
}

export function detailsOf(examination: Examination, policy: Policy, points: number): Details {
  const { survey, comparison, coverage } = examination;
  const { shifts } = comparison.facetTest;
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
    lengthMm: lengthOf(survey.surface.polytope),
    referenceCarats: caratsOf(survey.surface.polytope.volume),
    scanCarats: caratsOf(scannedVolumeMm3(survey)),
    lowest: extremeOf(survey, -1),
    highest: extremeOf(survey, 1),
    facetShiftUm: shifts.errors * shifts.errorMm * UM_PER_MM,
    facets: facetsOf(examination),
    thresholds: {
      width: policy.maxWidth / RADIUS_UNIT,
      inner: policy.minInner / RADIUS_UNIT,
      outer: policy.maxOuter / RADIUS_UNIT,
      scale: comparison.scaleLimit,
      facetShiftUm: shifts.limitErrors * shifts.errorMm * UM_PER_MM,
      noiseUm: errorModelOf(policy).noiseMm * UM_PER_MM,
      gap: policy.maxGapPpm / PPM,
      strays: dropBudget(policy, points),
      points: examination.pointsNeeded,
    },
  };
}

function facetsOf({ survey, comparison, coverage, isPlaced }: Examination): FacetDetails[] {
  return nameFacets(survey.surface).map((name, facet) => ({
    ...name,
    areaMm2: survey.surface.planes[facet].areaMm2,
    points: comparison.fits[facet].count,
    shiftUm: comparison.fits[facet].shiftMm * UM_PER_MM,
    tiltDegrees: tiltOf(comparison.fits[facet]) * DEGREES_PER_RADIAN,
    moved: isPlaced && comparison.facetTest.moved.has(facet),
    bandUm: survey.band.outsideMm[facet] * UM_PER_MM,
    gap: coverage.gapByFacet[facet],
  }));
}

/** The gradient, which for the small angles that matter is the angle in radians. */
function tiltOf({ count, slopes }: PlaneFit): number {
  if (count < FEWEST_POINTS_FOR_TILT) return 0;
  return Math.sqrt(sum(slopes.map(({ riseMm, spreadMm }) => square(riseMm / spreadMm))));
}

function extremeOf({ sample, kinds }: Survey, sign: number): Details["lowest"] {
  let extreme = { deviationUm: 0, facet: 0 };
  for (let index = 0; index < kinds.length; index++) {
    const deviationUm = sample.deviationsMm[index] * UM_PER_MM;
    if (kinds[index] === Kind.stray || sign * deviationUm <= sign * extreme.deviationUm) continue;
    extreme = { deviationUm, facet: sample.facets[index] };
  }
  return extreme;
}

/** Two hops to the furthest vertex give a gem's longest measure, near enough to turn a scale into micrometres. */
function lengthOf({ vertices }: Polytope): number {
  const corners = Array.from({ length: vertices.length / 3 }, (_, index) => rowAt(vertices, index, 3));
  const furthestFrom = (start: ArrayLike<number>) =>
    corners.reduce((best, corner) => (norm(subtract(corner, start)) > norm(subtract(best, start)) ? corner : best));
  const end = furthestFrom([0, 0, 0]);
  return norm(subtract(furthestFrom(end), end));
}
