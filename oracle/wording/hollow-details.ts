// The measurements behind a finding on a hollow stone. It has patches where a cut stone has facets, and names none.
import type { Policy } from "../evidence/policy.js";
import { UM_PER_MM } from "../evidence/units.js";
import { caratsOf } from "../evidence/weight.js";
import { pointAt } from "../geometry/points.js";
import type { HollowExamination } from "../verdict/hollow/examine.js";
import { NO_SITE } from "../verdict/hollow/lay.js";
import { type HollowSurvey, isStone } from "../verdict/hollow/survey.js";
import { offsetMm } from "../verdict/instrument/distortion.js";
import { cube } from "../verdict/measure/statistics.js";
import type { Details } from "./details.js";
import { instrumentOf } from "./instrument.js";
import { lengthOf, loosenessOf, policyThresholds } from "./measures.js";

/** What holds a false accept of a hollow stone to account. */
export const HOLLOW_CLAIMS = {
  /** On chain, by anyone: every kept point lies between these two copies of the hull. */
  refutableByOnePoint: ["inner", "outer", "width"],
  /** By an audit, or on appeal. */
  refutableByReplay: ["hollows", "size", "coverage", "dropped"],
} as const;

export interface HollowDetails {
  /** How far the deepest hollow lies under the hull. */
  readonly depthUm: number;
  readonly patches: number;
  /** How far off a point of an accepted scan may lie, in a plain place and in a rugged one. */
  readonly bandUm: number;
  readonly ruggedBandUm: number;
  readonly claims: typeof HOLLOW_CLAIMS;
}

export function hollowDetailsOf(examination: HollowExamination, policy: Policy, points: number): Details {
  const { survey, comparison, coverage, isPlaced, outcome } = examination;
  const { skin, placement, patchTest, poorestTest, sample } = survey;
  const { scale, isOtherShape, scaleLimits } = comparison;
  const showsStone = isStone(survey.kinds);
  const deviationsMm = sample.deviationsMm.filter((_, index) => showsStone(index) && sample.sites[index] !== NO_SITE);
  const extreme = (pick: typeof Math.min) => ({
    deviationUm: UM_PER_MM * deviationsMm.reduce((a, b) => pick(a, b), 0),
    facet: -1,
  });
  const lengthMm = lengthOf(skin.surface.vertices);
  const volumeMm3 = skin.surface.volume;
  // The fit can trade size for a coat over the whole surface, so the scan's own measures take in both.
  const coatMm = -offsetMm(placement.distortion);
  const isThisStone = isPlaced && !isOtherShape;
  return {
    pose: placement.pose,
    isPlaced,
    points,
    strays: examination.strays.count,
    noiseUm: survey.scatter.noiseMm * UM_PER_MM,
    gap: coverage.gap,
    misfit: comparison.misfit,
    isOtherShape,
    scale,
    lengthMm,
    scanLengthMm:
      scale *
      (isOtherShape
        ? lengthOf(sample.positions.filter((_, at) => showsStone(Math.floor(at / 3))))
        : lengthMm + 2 * coatMm),
    referenceCarats: caratsOf(volumeMm3),
    scanCarats: caratsOf(cube(scale) * (volumeMm3 + skin.areaMm2 * coatMm + gainedMm3(survey))),
    lowest: extreme(Math.min),
    highest: extreme(Math.max),
    facetShiftUm: patchTest.errors * patchTest.errorMm * UM_PER_MM,
    resolutionUm: examination.resolutionMm * UM_PER_MM,
    looseness: loosenessOf(survey.rule),
    isTooCoarse: examination.isTooCoarse,
    instrument:
      isPlaced && outcome !== "rejected"
        ? instrumentOf({ ...placement, scale }, skin.sites.coordinates, (site) => pointAt(skin.normals, site))
        : undefined,
    unseen:
      isThisStone && coverage.stand > 0 ? { part: "other", name: "the underside", share: coverage.stand } : undefined,
    facets: [],
    thresholds: {
      ...policyThresholds(policy, points),
      scale: scaleLimits.accepted,
      explainedScale: scaleLimits.explained,
      facetShiftUm: patchTest.limitErrors * patchTest.errorMm * UM_PER_MM,
      explainedFacetShiftUm: poorestTest.limitErrors * poorestTest.errorMm * UM_PER_MM,
      points: examination.pointsNeeded,
    },
    hollow: {
      depthUm: survey.rule.stated.dentMm * UM_PER_MM,
      patches: patchTest.readings.length,
      bandUm: survey.bandMm * UM_PER_MM,
      ruggedBandUm: survey.ruggedBandMm * UM_PER_MM,
      claims: HOLLOW_CLAIMS,
    },
  };
}

/** Each patch that was seen adds its area times its points' mean deviation. */
function gainedMm3({ skin, sample, kinds }: HollowSurvey): number {
  const showsStone = isStone(kinds);
  const [sums, counts] = [0, 1].map(() => new Float64Array(skin.patchCount));
  for (let index = 0; index < kinds.length; index++) {
    if (!showsStone(index) || sample.sites[index] === NO_SITE) continue;
    sums[skin.patchOfSite[sample.sites[index]]] += sample.deviationsMm[index];
    counts[skin.patchOfSite[sample.sites[index]]]++;
  }
  const heightsMm = Array.from(skin.patchOfSite, (patch) => sums[patch] / (counts[patch] || 1));
  return (skin.areaMm2 * heightsMm.reduce((total, mm) => total + mm)) / heightsMm.length;
}
