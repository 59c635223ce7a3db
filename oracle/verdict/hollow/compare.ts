/** How a scanned stone differs from a hollow reference, taking its pose on trust. */
import { Reason } from "../../evidence/report.js";
import { identityPose } from "../../geometry/pose.js";
import type { Polytope } from "../../geometry/types.js";
import { norm, rowAt } from "../../geometry/vector.js";
import { locate } from "../../matcher/locate.js";
import { Kind } from "../examine/outliers.js";
import type { ScaleLimits } from "../examine/size.js";
import { GROWTH } from "../instrument/solve.js";
import { median, square, sum } from "../measure/statistics.js";
import { NO_SITE } from "./lay.js";
import type { PatchTest } from "./patches.js";
import { type HollowSurvey, isStone, MOST_DIRT } from "./survey.js";

/** With this share of its surface off the reference, a scan is of another shape. */
const OTHER_SHAPE_SHARE = 0.2;
/** A smaller share of the surface may be a pit that the reference's own scanner missed, or a mended hole. */
const LEAST_MARK = 0.0004;
const DEEP_MARK = { bands: 3, share: 0.0001 };
/** In the stone's radii. Deeper under the hull than this, and than half of the surface is, a place is in a hollow. */
const HOLLOW_DEPTH = 0.02;
/** The scale error is a bound that few scanners reach, so what the fit adds to it is allowed fewer deviations. */
const ACCEPTED_ERRORS = 1;
const EXPLAINED_ERRORS = 2;

export interface HollowComparison {
  /** The `Reason` bits of a rejection, or 0. */
  readonly differences: number;
  /** Whether it differs by more than an accept allows, though an instrument could have done that. */
  readonly isInGuardBand: boolean;
  /** The scan's size in multiples of the reference's. */
  readonly scale: number;
  readonly scaleLimits: ScaleLimits;
  /** The share of the scan that shows a surface other than the reference's. */
  readonly misfit: number;
  readonly isOtherShape: boolean;
}

export function compareHollow(survey: HollowSurvey, hull: Polytope): HollowComparison {
  const { kinds, sample, widestOffsets, patchTest, poorestTest, placement } = survey;
  const showsStone = isStone(kinds);
  const off: number[] = [];
  let unreached = 0;
  for (let index = 0; index < kinds.length; index++) {
    if (kinds[index] !== Kind.surface && showsStone(index)) off.push(index);
    if (sample.sites[index] === NO_SITE) unreached++;
  }
  const farOff = off.filter((index) => Math.abs(widestOffsets[index]) > 1);
  const farIn = farOff.filter((index) => widestOffsets[index] < 0).length;
  const deep = farOff.filter((index) => widestOffsets[index] < -DEEP_MARK.bands).length;
  const isMarked =
    farIn > LEAST_MARK * kinds.length ||
    deep > DEEP_MARK.share * kinds.length ||
    farOff.length - farIn > MOST_DIRT * kinds.length;
  const isAllOver = poorestTest.errors > poorestTest.limitErrors || patchTest.readings.length === 0;
  const misfit = off.length / kinds.length;
  const isOtherShape = farOff.length + unreached > OTHER_SHAPE_SHARE * kinds.length;
  const scale = placement.scale / (1 + (isOtherShape ? 0 : patchTest.solution.step[GROWTH]));
  const scaleLimits = scaleLimitsOf(survey);
  const size = !isOtherShape && Math.abs(scale - 1) > scaleLimits.explained ? Reason.size : 0;
  const differs = isMarked || isAllOver || isOtherShape || poorestTest.sunken.length > 0;
  const differences = size | (differs ? formOf(survey, hull, isMarked ? farOff : off, isAllOver || isOtherShape) : 0);
  const isOff = off.length > 0 || fails(patchTest) || Math.abs(scale - 1) > scaleLimits.accepted;
  return { differences, isInGuardBand: differences === 0 && isOff, scale, scaleLimits, misfit, isOtherShape };
}

function fails({ errors, limitErrors, sunken, raised }: PatchTest): boolean {
  return errors > limitErrors || sunken.length + raised.length > 0;
}

/** Names a difference by where most of it lies: in the hollows, or where the stone meets its hull. */
function formOf({ skin, sample }: HollowSurvey, hull: Polytope, off: readonly number[], isAllOver: boolean): number {
  const { distances, facets } = locate(hull, skin.sites, identityPose(3));
  const depthsMm = distances.map((distance, site) => (1 - distance) / norm(rowAt(hull.rows, facets[site], 3)));
  const hollowMm = Math.max(HOLLOW_DEPTH * skin.radiusMm, median(depthsMm));
  const shareWhere = (holds: (index: number) => boolean) =>
    sum(off.filter(holds).map((index) => square(sample.deviationsMm[index]))) /
    sum(off.map((index) => square(sample.deviationsMm[index])));
  const inHollows = shareWhere((index) => depthsMm[sample.sites[index]] > hollowMm);
  if (inHollows > (isAllOver ? 0.9 : 0.5)) return Reason.hollows;
  return !isAllOver && shareWhere((index) => sample.deviationsMm[index] < 0) > 0.5 ? Reason.chip : Reason.shape;
}

/** The calibration error, what the patches' own errors leave in the fitted scale, and what smoothing shrinks. */
function scaleLimitsOf({ skin, rule, scatter, patchTest, poorestTest }: HollowSurvey): ScaleLimits {
  const smoothed = (scatter.smoothing * median(skin.reliefsMm)) / skin.radiusMm;
  const limitOf = ({ solution }: PatchTest, errors: number) =>
    rule.stated.scale + errors * Math.sqrt(solution.covariance[GROWTH][GROWTH]) + smoothed;
  const explained = limitOf(poorestTest, EXPLAINED_ERRORS);
  return { accepted: poorestTest === patchTest ? explained : limitOf(patchTest, ACCEPTED_ERRORS), explained };
}
