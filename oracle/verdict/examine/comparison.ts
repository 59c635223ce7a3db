import { Reason } from "../../evidence/report.js";
import { edgeBiasMm } from "../measure/error-model.js";
import { countByFacet } from "../measure/placement.js";
import { fitFacets, type PlaneFit } from "../measure/plane-fit.js";
import { normalLimit, square, sum } from "../measure/statistics.js";
import { type FacetTest, testFacets } from "./facet-test.js";
import { scaleSpread } from "./fit.js";
import { Kind } from "./outliers.js";
import type { Survey } from "./survey.js";

/** With this share of its surface off the reference, a scan is of another shape, whichever side it is off on. */
const OTHER_SHAPE_SHARE = 0.2;
/** With fewer points than this, a speck of dirt can look as flat as a facet. */
const FEWEST_POINTS_FOR_FLATNESS = 30;

/** How the scanned stone differs from the reference, taking its pose on trust. */
export interface Comparison {
  /** The `Reason` bits of a rejection, or 0. */
  readonly differences: number;
  /** Each facet's plane as scanned, at the reference's size. */
  readonly fits: readonly PlaneFit[];
  readonly facetTest: FacetTest;
  /** The most by which a genuine scan's scale differs from 1. */
  readonly scaleLimit: number;
  /** The share of the scan that shows a surface other than the reference's. */
  readonly misfit: number;
  readonly isOtherShape: boolean;
}

export function compare(survey: Survey): Comparison {
  const { surface, sample, kinds } = survey;
  const sunken = countByFacet(surface, sample, (index) => kinds[index] === Kind.sunken);
  const raised = countByFacet(surface, sample, (index) => kinds[index] === Kind.raised);
  const misfit = sum([...sunken, ...raised]) / kinds.length;
  const isOtherShape = misfit > OTHER_SHAPE_SHARE;
  const whole = fitFacets(surface.planes, sample, (index) => kinds[index] !== Kind.stray);
  const clean = isOtherShape ? whole : withoutDirt(survey, whole, raised);
  const cleanTest = testFacets(surface, clean, survey.model);
  const isChip = !isOtherShape && isChipped(survey, sunken, clean);
  // Once the facets are known to differ, what stands proud is more likely stone than dirt, and is measured as such.
  const fits = cleanTest.differs && !isChip ? whole : clean;
  const facetTest = fits === clean ? cleanTest : testFacets(surface, fits, survey.model);
  const scaleLimit = scaleLimitOf(survey, facetTest);
  const size = !isOtherShape && Math.abs(survey.placement.scale - 1) > scaleLimit ? Reason.size : 0;
  const isOff = isOtherShape || sunken.some((count) => count > 0) || (cleanTest.differs && misfit > 0);
  const form = isChip ? Reason.chip : (isOff ? Reason.shape : 0) | (cleanTest.differs ? Reason.facets : 0);
  return { differences: size | form, fits, facetTest, scaleLimit, misfit, isOtherShape };
}

/** A stone cannot grow, so what stands proud of it is dirt and is left out, unless it is as flat as a polished facet. */
function withoutDirt(survey: Survey, whole: PlaneFit[], raised: Uint32Array): PlaneFit[] {
  const { surface, sample, kinds } = survey;
  if (raised.every((count) => count === 0)) return whole;
  const isClean = (index: number) => kinds[index] !== Kind.stray && kinds[index] !== Kind.raised;
  return fitFacets(surface.planes, sample, isClean).map((fit, facet) =>
    raised[facet] >= FEWEST_POINTS_FOR_FLATNESS && isFlat(survey, whole[facet]) ? whole[facet] : fit,
  );
}

function isFlat({ model }: Survey, fit: PlaneFit): boolean {
  return fit.leftOver <= fit.count * square(1.5 * model.noiseMm + model.shiftMm);
}

/** Material is missing in places, not from whole facets as after repolishing, and every untouched facet agrees. */
function isChipped(survey: Survey, sunken: Uint32Array, fits: readonly PlaneFit[]): boolean {
  const total = sum([...sunken]);
  if (total === 0) return false;
  const onFlatFacets = sum(
    fits.map((fit, facet) =>
      isFlat(survey, fit) && fit.shiftMm < -survey.band.insideMm[facet] / 4 ? sunken[facet] : 0,
    ),
  );
  const untouched = fits.map((fit, facet) => (sunken[facet] === 0 ? fit : { ...fit, count: 0, leftOver: 0 }));
  return 2 * onFlatFacets < total && !testFacets(survey.surface, untouched, survey.model).differs;
}

/** The calibration error, what the facets' own errors leave in the fitted scale, and the edge bias, which is all outward. */
function scaleLimitOf({ surface, model }: Survey, facetTest: FacetTest): number {
  const scatter = facetTest.differs ? Math.max(1, facetTest.shifts.errors) : 1;
  const edgeVolume = sum(surface.planes.map((plane) => edgeBiasMm(plane, model) * plane.areaMm2));
  return (
    model.scale +
    normalLimit(1) * scatter * scaleSpread(facetTest.readings) +
    edgeVolume / (3 * surface.polytope.volume)
  );
}
