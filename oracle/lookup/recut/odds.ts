// The likelihood ratio between two accounts of a set of paired facets. In one, most are the very same planes, measured
// twice. In the other, a cutter made each anew to the same design. If the second is true the ratio averages 1, so by
// Markov's inequality it reaches R with a chance of at most 1/R.
import { square } from "../../verdict/measure/statistics.js";
import { factorInPlace, solveFactored } from "../cholesky.js";
import { DEGREE } from "../directions.js";
import { type SmoothErrors, TERMS, termSpreadsMm } from "../smooth-errors.js";

/** How well a cutter is taken to repeat a facet. Real stones differ from their own mirror images by more. */
const CUTTER = { shiftMm: 0.005, tilt: 0.1 * DEGREE };
/** A facet that has sunk further than this was polished, or is another stone's, and counts for neither account. */
const SUNK_MM = 2 * CUTTER.shiftMm;
/** The share of a cutter's errors that stay above that depth. */
const UNSUNK_SHARE = 0.977;
const UNTOUCHED_SHARE = 0.7;
/** The first rounds allow more error, so that agreement can spread from the facets that the stone was seated on. */
const WIDENINGS = [3, 2, 1.4, 1, 1];

export interface Instrument extends SmoothErrors {
  readonly facetShiftMm: number;
  readonly facetTilt: number;
}

/** A face against its old facet: how far it stands out, then how far it rises along each of its two spans. */
export interface Pair {
  readonly readingsMm: readonly number[];
  readonly responses: readonly Float64Array[];
  readonly spansMm: readonly number[];
  readonly errorMm: number;
}

export interface Odds {
  readonly logRatio: number;
  /** The smooth errors that were fitted. */
  readonly terms: Float64Array;
  /** For each pair, how likely it is to be untouched, and how far it stands out once the terms are taken away. */
  readonly untouched: Float64Array;
  readonly outMm: Float64Array;
}

/** Fits the first `size` smooth terms by expectation and maximisation, and integrates over them by Laplace's method. */
export function oddsOf(pairs: readonly Pair[], instrument: Instrument, radiusMm: number, size = TERMS): Odds {
  const spreadsMm = termSpreadsMm(instrument, radiusMm);
  const same = pairs.map((pair) => variancesOf(pair, instrument.facetShiftMm, instrument.facetTilt));
  const other = pairs.map(({ spansMm }, at) => [
    same[at][0] + square(CUTTER.shiftMm),
    same[at][1] + square(CUTTER.tilt * spansMm[0]),
    same[at][2] + square(CUTTER.tilt * spansMm[1]),
  ]);
  let terms: Float64Array = new Float64Array(size);
  const [untouched, outMm, isCounted] = [0, 1, 2].map(() => new Float64Array(pairs.length));
  const weigh = (widening: number): number => {
    let logRatio = 0;
    for (let at = 0; at < pairs.length; at++) {
      const { readingsMm, responses } = pairs[at];
      let exponent = 0;
      let peak = 1;
      for (let reading = 0; reading < 3; reading++) {
        let restMm = readingsMm[reading];
        for (let term = 0; term < size; term++) restMm -= responses[reading][term] * terms[term];
        if (reading === 0) outMm[at] = restMm;
        const near = square(widening) * same[at][reading];
        const far = near + other[at][reading] - same[at][reading];
        exponent += square(restMm) * (1 / far - 1 / near);
        peak *= far / near;
      }
      isCounted[at] = outMm[at] > -SUNK_MM ? 1 : 0;
      const share = isCounted[at] * UNTOUCHED_SHARE * UNSUNK_SHARE * Math.sqrt(peak) * Math.exp(exponent / 2);
      untouched[at] = share / (share + 1 - UNTOUCHED_SHARE);
      logRatio += isCounted[at] * Math.log(share + 1 - UNTOUCHED_SHARE);
    }
    return logRatio;
  };
  let logSharpness = 0;
  for (const widening of WIDENINGS) {
    weigh(widening);
    const { lower, target } = normalEquations(pairs, untouched, same, spreadsMm.subarray(0, size));
    terms = solveFactored(lower, target);
    logSharpness = halfLogDeterminant(lower, size);
  }
  const fit = weigh(1);
  const { lower } = normalEquations(pairs, isCounted, other, spreadsMm.subarray(0, size));
  const occam = Math.max(0, logSharpness - halfLogDeterminant(lower, size));
  const prior = terms.reduce((total, mm, term) => total + square(mm / spreadsMm[term]), 0) / 2;
  return { logRatio: fit - occam - prior, terms, untouched, outMm };
}

/** A scanner finds a facet's rim only so well, so even a narrow facet rises by a part of the shift. */
function variancesOf({ spansMm, errorMm }: Pair, shiftMm: number, tilt: number): number[] {
  const rises = spansMm.map((spanMm) => square(shiftMm / 3) + square(tilt * spanMm));
  return [square(shiftMm), ...rises].map((variance) => variance + square(errorMm));
}

function normalEquations(
  pairs: readonly Pair[],
  weights: Float64Array,
  variances: readonly number[][],
  spreadsMm: Float64Array,
) {
  const size = spreadsMm.length;
  const matrix = new Float64Array(size * size);
  const target = new Float64Array(size);
  for (let at = 0; at < pairs.length; at++) {
    if (weights[at] < 1e-3) continue;
    for (let reading = 0; reading < 3; reading++) {
      const response = pairs[at].responses[reading];
      for (let row = 0; row < size; row++) {
        const weighted = (weights[at] / variances[at][reading]) * response[row];
        target[row] += weighted * pairs[at].readingsMm[reading];
        for (let column = 0; column <= row; column++) matrix[row * size + column] += weighted * response[column];
      }
    }
  }
  for (let term = 0; term < size; term++) matrix[term * size + term] += 1 / square(spreadsMm[term]);
  return { lower: factorInPlace(matrix, size), target };
}

function halfLogDeterminant(lower: Float64Array, size: number): number {
  let total = 0;
  for (let term = 0; term < size; term++) total += Math.log(lower[term * size + term]);
  return total;
}
