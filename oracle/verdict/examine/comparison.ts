import { Reason } from "../../evidence/report.js";
import { countByFacet } from "../measure/placement.js";
import { fitFacets, type PlaneFit } from "../measure/plane-fit.js";
import { square, sum } from "../measure/statistics.js";
import { type FacetTest, testFacets } from "./facet-test.js";
import { Kind } from "./outliers.js";
import { passesApartMm } from "./passes.js";
import { type ScaleLimits, scaleLimitsOf, surestGrowth } from "./size.js";
import type { Survey } from "./survey.js";

/** With this share of its surface off the reference, a scan is of another shape, whichever side it is off on. */
const OTHER_SHAPE_SHARE = 0.2;
/** With fewer points than this, a speck of dirt can look as flat as a facet. */
const FEWEST_POINTS_FOR_FLATNESS = 30;
/** The poorest instrument is itself rare, so its limits need not be as far out as a stated one's. */
const POOREST_FALSE_ALARM = 1e-4;
/** The best instrument that one moved facet is held to, in stated errors. */
const BEST_ERRORS = 1.3;
/** Two passes that are pushed apart make a stone larger, and leave its facets nearly in agreement. */
const PROCESSED_GROWTH = 0.008;
/** A chip can take a whole sliver, and leave it flat. A facet of this share of the surface was polished. */
const POLISHED_SHARE = 0.003;

/** How the scanned stone differs from the reference, taking its pose on trust. */
export interface Comparison {
  /** The `Reason` bits of a rejection, or 0. */
  readonly differences: number;
  /** Whether it differs by more than an accept allows, though an instrument could have done that. */
  readonly isInGuardBand: boolean;
  /** How far apart two passes lie, where they explain what would otherwise be a difference. */
  readonly passesMm?: number;
  /** Each facet's plane as scanned, at the reference's size. */
  readonly fits: readonly PlaneFit[];
  /** Under the stated errors, and under the poorest. They are one test where the band is closed. */
  readonly facetTest: FacetTest;
  readonly poorestTest: FacetTest;
  readonly scaleLimits: ScaleLimits;
  /** The share of the scan that shows a surface other than the reference's. */
  readonly misfit: number;
  readonly isOtherShape: boolean;
}

export function compare(survey: Survey): Comparison {
  const { surface, sample, kinds } = survey;
  const [sunken, raised] = [Kind.sunken, Kind.raised].map((kind) =>
    kinds.includes(kind)
      ? countByFacet(surface, sample, (index) => kinds[index] === kind)
      : new Uint32Array(surface.planes.length),
  );
  const misfit = sum([...sunken, ...raised]) / kinds.length;
  const isOtherShape = misfit > OTHER_SHAPE_SHARE;
  const whole = survey.tally?.fits ?? fitFacets(surface, sample, (index) => kinds[index] !== Kind.stray);
  const clean = isOtherShape ? whole : withoutDirt(survey, whole, raised);
  const cleanTests = testsOf(survey, clean);
  const { differs } = cleanTests.poorestTest;
  const isChip = !isOtherShape && isChipped(survey, sunken, clean);
  // Once the facets are known to differ, what stands proud is more likely stone than dirt, and is measured as such.
  const fits = differs && !isChip ? whole : clean;
  const tests = fits === clean ? cleanTests : testsOf(survey, fits);
  const scaleLimits = scaleLimitsOf(survey, tests.facetTest);
  const growth = Math.abs(survey.placement.scale - 1);
  const isUnsure = !tests.poorestTest.differs && (tests.facetTest.differs || survey.isProcessed);
  const explained = isUnsure ? Math.max(2 * scaleLimits.explained, PROCESSED_GROWTH) : scaleLimits.explained;
  const size = !isOtherShape && surestGrowth(survey) > explained ? Reason.size : 0;
  const isOff = isOtherShape || sunken.some((count) => count > 0) || (differs && misfit > 0);
  const form = isChip ? Reason.chip : (isOff ? Reason.shape : 0) | (differs ? Reason.facets : 0);
  const passesMm = (size | form) !== 0 ? passesApartMm(survey) : undefined;
  const differences = passesMm === undefined ? size | form : 0;
  const isInGuardBand = differences === 0 && (tests.facetTest.differs || growth > scaleLimits.accepted);
  return { differences, isInGuardBand, passesMm, fits, ...tests, scaleLimits, misfit, isOtherShape };
}

function testsOf(survey: Survey, fits: readonly PlaneFit[]) {
  const { surface, rule, placement, model, poorest, measuredNoiseMm, processedMm } = survey;
  const { distortion } = placement;
  const allowance = distortion && rule.bounds && { distortion, bounds: rule.bounds, measuredNoiseMm };
  const facetTest = testFacets(surface, fits, model, allowance);
  if (poorest === model || !facetTest.differs) return { facetTest, poorestTest: facetTest };
  // Passes average out on most facets, so the others say nothing of one that a single pass saw.
  const best = Math.sqrt(square(BEST_ERRORS * model.shiftMm) + square(processedMm)) / poorest.shiftMm;
  const widest = allowance && { ...allowance, falseAlarm: POOREST_FALSE_ALARM, best };
  return { facetTest, poorestTest: testFacets(surface, fits, poorest, widest) };
}

/** A stone cannot grow, so what stands proud of it is dirt and is left out, unless it is as flat as a polished facet. */
function withoutDirt(survey: Survey, whole: PlaneFit[], raised: Uint32Array): PlaneFit[] {
  const { surface, sample, kinds } = survey;
  if (raised.every((count) => count === 0)) return whole;
  const isClean = (index: number) => kinds[index] !== Kind.stray && kinds[index] !== Kind.raised;
  return fitFacets(surface, sample, isClean).map((fit, facet) =>
    raised[facet] >= FEWEST_POINTS_FOR_FLATNESS && isFlat(survey, whole[facet]) ? whole[facet] : fit,
  );
}

function isFlat({ model }: Survey, fit: PlaneFit): boolean {
  return fit.leftOver <= fit.count * square(1.5 * model.noiseMm + model.shiftMm);
}

/** Material is missing in places, not from whole facets as after repolishing, and the rest of the stone agrees. */
function isChipped(survey: Survey, sunken: Uint32Array, fits: readonly PlaneFit[]): boolean {
  const { surface, rule, band } = survey;
  const total = sum([...sunken]);
  if (total === 0) return false;
  const leastMm2 = rule.bounds ? POLISHED_SHARE * surface.areaMm2 : 0;
  const isPolished = (fit: PlaneFit, facet: number) =>
    isFlat(survey, fit) && fit.shiftMm < -band.insideMm[facet] / 4 && surface.planes[facet].areaMm2 >= leastMm2;
  if (2 * sum(fits.map((fit, facet) => (isPolished(fit, facet) ? sunken[facet] : 0))) >= total) return false;
  return !testsOf(survey, awayFromChips(survey, sunken, fits)).poorestTest.differs;
}

/** Matcher 1 leaves out only the facets that have a sunken point, and so takes a chip's flanks for moved facets. */
function awayFromChips(
  { surface, rule, sample, kinds, sorter }: Survey,
  sunken: Uint32Array,
  fits: readonly PlaneFit[],
) {
  const away = rule.bounds
    ? fitFacets(surface, sample, (at) => kinds[at] === Kind.surface && !sorter.isNearSunken(sample, at))
    : fits;
  return away.map((fit, facet) => (sunken[facet] === 0 ? fit : { ...fit, count: 0, leftOver: 0 }));
}
