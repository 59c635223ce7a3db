// What the facet test can see. A twin is the stone with each facet shifted and tilted by independent Gaussian errors.
import { noDistortion } from "../instrument/distortion.js";
import { fitFacets } from "../measure/plane-fit.js";
import { meanSquareFloor, square, squareSumLimit, sum } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import type { Rule } from "../rule.js";
import { type FacetTest, type Pooled, termsLeft, testFacets } from "./facet-test.js";
import type { Reading } from "./readings.js";
import type { Refit } from "./refit.js";

/** 0.025° for each µm of shift, in radians a millimetre. */
export const TILT_PER_SHIFT = (25 * Math.PI) / 180;
/** The resolution is the cutting error at which this share of twins would still be accepted. */
export const MISSED_SHARE = 0.01;
/** Where nothing is stated, a twin cut this many everyday errors from the stone must not be accepted, */
const GUARDED_ERRORS = 5;
/** but for this chance. */
const GUARDED_CHANCE = 1e-6;
/**
 * On a shape as plain as a box, no scan can agree that closely. A scanner with this share of the everyday errors is
 * then accepted all the same, but for this chance, and the resolution tells how little that shows.
 */
const GOOD_SCANNER = 0.5;
const GOOD_SCANNER_MISS = 0.05;
/** A moved facet grows or shrinks into its neighbours, which hides this much of the move from the readings. */
const SPILL = 1.1;

export interface Resolution {
  /** The least cutting error at which 99 of 100 twins would not be accepted. Infinite if the facets show nothing. */
  readonly resolutionMm: number;
  /** Whether the facets agree more closely than those of a twin at the guarded distance would. */
  readonly isBeyondTwin: boolean;
}

/** What a whole scan of so many points would resolve. It stands in where the scan in hand shows another stone, or none. */
export function resolutionOfReference(surface: Surface, rule: Rule, count: number): Resolution | undefined {
  if (!rule.bounds) return undefined;
  const { positions, facets } = surface.probes;
  const flat = new Float64Array(facets.length);
  const fits = fitFacets(surface, { positions, facets, deviationsMm: flat, distances: flat }, () => true);
  const asScanned = fits.map((fit) => {
    const own = Math.round((fit.count * count) / facets.length);
    return { ...fit, count: own, leftOver: own * square(rule.stated.noiseMm) };
  });
  const allowance = { distortion: noDistortion(positions), bounds: rule.bounds, measuredNoiseMm: 0 };
  return resolutionOf(testFacets(surface, asScanned, rule.stated, allowance), rule);
}

export function resolutionOf({ shifts, tilts, refit }: FacetTest, rule: Rule): Resolution | undefined {
  if (!refit) return undefined;
  const { residuals } = refit;
  const left = twinVariancesLeft(refit);
  /** The level that a weighted sum of squared residuals stays above, for each mm² of a twin's cutting error. */
  const floorOf = (weightOf: (reading: Reading) => number, chance: number) => {
    const terms = residuals.map((reading, at) => (weightOf(reading) * left[at]) / square(reading.errorMm));
    const mean = sum(terms) / square(SPILL);
    // Satterthwaite's count of equal terms. The fit ties the residuals together, and so leaves fewer.
    const count = square(sum(terms)) / sum(terms.map((term, at) => square(term) / residuals[at].freedom));
    return count > 0 ? mean * meanSquareFloor(count, chance) : 0;
  };
  const poolSees = (kind: Reading["kind"], { limitErrors }: Pooled) => {
    const weightOf = (reading: Reading) => (reading.kind === kind ? reading.weight : 0);
    const floor = floorOf(weightOf, MISSED_SHARE);
    return floor > 0 ? limitErrors * Math.sqrt(sum(residuals.map(weightOf)) / floor) : Infinity;
  };
  const resolutionMm = Math.min(poolSees("shift", shifts), poolSees("tilt", tilts));
  if (rule.isStated) return { resolutionMm, isBeyondTwin: true };
  const twinMm = GUARDED_ERRORS * rule.stated.shiftMm;
  // The weights of the likelihood ratio of that twin against the stone.
  const weightOf = (reading: Reading) =>
    reading.share / (1 + square(reading.errorMm / (twinMm * twinSpreadOf(reading))));
  const goodScan = square(GOOD_SCANNER) * squareSumLimit(termsLeft(residuals, weightOf), GOOD_SCANNER_MISS);
  const limit = Math.max(square(twinMm) * floorOf(weightOf, GUARDED_CHANCE), goodScan);
  const found = sum(residuals.map((reading) => weightOf(reading) * square(reading.valueMm / reading.errorMm)));
  const guardSeesMm = limit > 0 ? Math.sqrt(limit / floorOf(weightOf, MISSED_SHARE)) : Infinity;
  return { resolutionMm: Math.min(resolutionMm, guardSeesMm), isBeyondTwin: found < limit };
}

/** A reading's standard deviation for each unit of a twin's cutting error. */
function twinSpreadOf({ kind, spreadMm }: Reading): number {
  return kind === "shift" ? 1 : TILT_PER_SHIFT * spreadMm;
}

/** The diagonal of (I - H)·T·(I - H)ᵀ, where H is the fit and T holds the twin's variances. */
function twinVariancesLeft({ residuals, gains, solution }: Refit): number[] {
  const { responses, weights } = solution;
  const spread = gains.gram(residuals.map((reading, at) => square(weights[at] * twinSpreadOf(reading))));
  const passedOn = responses.dots(responses.timesTransposed(spread));
  return residuals.map((reading, at) =>
    Math.max(0, square(twinSpreadOf(reading)) * (2 * reading.freedom - 1) + passedOn[at]),
  );
}
