/** The facet test of a stone that has no facets: each patch's mean deviation is one reading. */
import { pointAt, pointCount } from "../../geometry/points.js";
import { cross, dot, zeros } from "../../geometry/vector.js";
import { type Distortion, responseAt, TERM_COUNT } from "../instrument/distortion.js";
import { type Bounds, type Observation, residualMm, type Solution, solve, UNKNOWNS } from "../instrument/solve.js";
import { normalLimit, square, squareSumLimit, sum } from "../measure/statistics.js";
import { type Laid, NO_SITE } from "./lay.js";
import type { Scatter } from "./scatter.js";
import type { Skin } from "./skin.js";

/** So that one or two grains of fine dust cannot speak for a patch. */
const FEWEST_POINTS = 3;
/** A point further than this many errors from its patch's level is dust, or a chip, and is judged by itself. */
const NEAR_ERRORS = 5;
/** An instrument errs alike over several patches, so together they count for no more than this many readings. */
const INDEPENDENT_READINGS = 60;
/** Smoothing moves a patch's mean by about this part of what it moves one point by. */
const SMOOTHING_LEFT = 0.5;

export interface PatchReading extends Observation {
  readonly patch: number;
  /** The part of the error that is not the instrument's systematic one. */
  readonly ownErrorMm: number;
}

export interface PatchTest {
  readonly readings: readonly PatchReading[];
  readonly solution: Solution;
  /** The RMS of what the fit leaves, in errors, and the most that a genuine scan gives. */
  readonly errors: number;
  readonly limitErrors: number;
  /** What one error comes to, as the same RMS. */
  readonly errorMm: number;
  /** The plain RMS of what the fit leaves. */
  readonly residualMm: number;
  /** The patches that lie too far in, and too far out, each by itself. */
  readonly sunken: readonly number[];
  readonly raised: readonly number[];
}

/** How each patch's mean answers to the pose, the size and the instrument's terms. */
export function responsesOf(skin: Skin, { radiusMm }: Distortion): number[][] {
  const sums = Array.from({ length: skin.patchCount }, () => zeros(UNKNOWNS + TERM_COUNT));
  const counts = zeros(skin.patchCount);
  for (let site = 0; site < pointCount(skin.sites); site++) {
    const [place, normal] = [pointAt(skin.sites, site), pointAt(skin.normals, site)];
    const response = [normal[0], normal[1], normal[2]].concat(
      cross(place, normal),
      dot(place, normal),
      responseAt(place, normal, radiusMm),
    );
    const patch = skin.patchOfSite[site];
    counts[patch]++;
    for (let term = 0; term < response.length; term++) sums[patch][term] += response[term];
  }
  return sums.map((total, patch) => total.map((value) => value / counts[patch]));
}

/** A point counts for less the more that smoothing may have moved it. `floorMm` is the least error that one has. */
export function readPatches(
  skin: Skin,
  responses: readonly number[][],
  { deviationsMm, sites }: Laid,
  { noiseMm, smoothing, levelsMm }: Scatter,
  floorMm: number,
  isKept: (index: number) => boolean = () => true,
): PatchReading[] {
  const [counts, weights, values, moves] = [0, 1, 2, 3].map(() => new Float64Array(skin.patchCount));
  for (let index = 0; index < sites.length; index++) {
    if (sites[index] === NO_SITE || !isKept(index)) continue;
    const patch = skin.patchOfSite[sites[index]];
    const movedMm = smoothing * skin.reliefsMm[sites[index]];
    const variance = noiseMm * noiseMm + movedMm * movedMm + floorMm * floorMm;
    if (square(deviationsMm[index] - levelsMm[patch]) > NEAR_ERRORS * NEAR_ERRORS * variance) continue;
    counts[patch]++;
    weights[patch] += 1 / variance;
    values[patch] += deviationsMm[index] / variance;
    moves[patch] += movedMm / variance;
  }
  return responses.flatMap((response, patch) => {
    if (counts[patch] < FEWEST_POINTS) return [];
    const ownErrorMm = Math.sqrt(
      square(noiseMm) / counts[patch] + square((SMOOTHING_LEFT * moves[patch]) / weights[patch]),
    );
    const share = INDEPENDENT_READINGS / skin.patchCount;
    return [{ patch, response, share, valueMm: values[patch] / weights[patch], ownErrorMm, errorMm: ownErrorMm }];
  });
}

/** For an instrument whose systematic error is `shiftMm`. */
export function testPatches(
  read: readonly PatchReading[],
  shiftMm: number,
  { terms }: Distortion,
  bounds: Bounds,
): PatchTest {
  const readings = read.map((each) => ({ ...each, errorMm: Math.sqrt(square(each.ownErrorMm) + square(shiftMm)) }));
  const solution = solve(readings, { terms, bounds });
  const errors = readings.map((reading) => residualMm(reading, solution) / reading.errorMm);
  const limit = normalLimit(readings.length);
  const count = Math.max(readings.length, 1);
  return {
    readings,
    solution,
    // One patch that is far off is a local matter, and is not to pass for a difference all over.
    errors: Math.sqrt(sum(errors.map((error) => square(Math.min(Math.abs(error), limit)))) / count),
    limitErrors: Math.sqrt(squareSumLimit(zeros(INDEPENDENT_READINGS).fill(1)) / INDEPENDENT_READINGS),
    errorMm: readings.length > 0 ? Math.sqrt(count / sum(readings.map(({ errorMm }) => 1 / square(errorMm)))) : shiftMm,
    residualMm: Math.sqrt(sum(readings.map((reading) => square(residualMm(reading, solution)))) / count),
    sunken: readings.filter((_, at) => errors[at] < -limit).map(({ patch }) => patch),
    raised: readings.filter((_, at) => errors[at] > limit).map(({ patch }) => patch),
  };
}
