/** A scan laid on a hollow stone, with the instrument fitted out, before anything is judged. */
import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { largestMagnitude } from "../../geometry/vector.js";
import { LARGEST_STEP, stepped } from "../examine/fit.js";
import { Kind } from "../examine/outliers.js";
import { SHIFT_PER_NOISE } from "../examine/survey.js";
import { type Distortion, noDistortion } from "../instrument/distortion.js";
import { UNKNOWNS } from "../instrument/solve.js";
import { isNoisierThan } from "../measure/error-model.js";
import type { Placement } from "../measure/placement.js";
import { sampleOf } from "../measure/sample.js";
import { normalLimit, quantile, square } from "../measure/statistics.js";
import { poorestOf, type Rule } from "../rule.js";
import type { Alignment } from "./align.js";
import { type Laid, lay, NO_SITE } from "./lay.js";
import { kindsOf } from "./marks.js";
import { type PatchTest, readPatches, responsesOf, testPatches } from "./patches.js";
import { type Scatter, scatterOf } from "./scatter.js";
import type { Skin } from "./skin.js";

/** Past this many points, a patch's error is all systematic. Far fewer show how a scan differs that is mostly off. */
const SAMPLE_POINTS = 100_000;
const FEW_POINTS = 8000;
const FITTING_ROUNDS = 2;
/** In the stone's radii. A scan with a larger mean misfit is mostly off. */
const FAR_OFF = 0.01;
/** In the stone's radii: what passes that do not line up may add where nothing is stated. Other roughs lie far beyond. */
const LOOSE_PASSES = 0.0012;
/** Smoothing has long tails: one point may move by this many times the usual. */
const SMOOTHED_ERRORS = 5;
/** The share of the points that may lie further still, for each unit of smoothing. */
const TAIL_PER_SMOOTHING = 0.025;
/** The poorest instrument's systematic error, at the worst place on a stone, in its standard deviations. */
const POOREST_ERRORS = 3;
/** A stone cannot grow, so a little that stands proud of it is dirt. More than this share of its surface is stone. */
export const MOST_DIRT = 0.01;

export interface HollowSurvey {
  readonly skin: Skin;
  readonly rule: Required<Rule>;
  readonly placement: Placement & { readonly distortion: Distortion };
  readonly scatter: Scatter;
  readonly isNoisy: boolean;
  /** An even sample of the scan, or all of it, and the `Kind` of each of its points. */
  readonly sample: Laid;
  readonly kinds: Uint8Array;
  /** How far off a point of an accepted scan may lie where the surface is plain, and where it is rugged. */
  readonly bandMm: number;
  readonly ruggedBandMm: number;
  /** Each point's deviation in multiples of the band that an accept allows, and of the one that any instrument keeps to. */
  readonly offsets: Float64Array;
  readonly widestOffsets: Float64Array;
  /** Under the stated errors, and under the poorest. They are one test where the guard band is closed. */
  readonly patchTest: PatchTest;
  readonly poorestTest: PatchTest;
}

export function surveyHollow(skin: Skin, points: PointSet, rule: Required<Rule>, start: Alignment): HollowSurvey {
  const { stated, bounds } = rule;
  let placement = { pose: start.pose, scale: start.scale, distortion: noDistortion(skin.sites.coordinates) };
  const responses = responsesOf(skin, placement.distortion);
  const few = sampleOf(points, FEW_POINTS);
  const isFarOff = start.misfitMm > FAR_OFF * skin.radiusMm;
  for (let round = 0; round < FITTING_ROUNDS && !isFarOff; round++) {
    const laid = lay(skin, few, placement);
    const readings = readPatches(skin, responses, laid, scatterOf(skin, laid), stated.shiftMm);
    const { step } = testPatches(readings, stated.shiftMm, placement.distortion, bounds).solution;
    if (largestMagnitude(step.slice(3, UNKNOWNS)) > LARGEST_STEP) break;
    placement = { ...placement, ...stepped(placement, step) };
  }
  const sample = lay(skin, isFarOff ? few : sampleOf(points, SAMPLE_POINTS), placement);
  const scatter = scatterOf(skin, sample);
  const isNoisy = isNoisierThan(stated, scatter.noiseMm);
  // A scan that was processed, or is noisier than stated, was not made by the scanner that the policy describes.
  const isClosed = rule.isStated && !isNoisy && scatter.smoothing === 0;
  const processedMm = Math.max(isNoisy ? SHIFT_PER_NOISE * scatter.noiseMm : 0, LOOSE_PASSES * skin.radiusMm);
  const poorestMm = isClosed ? stated.shiftMm : poorestOf(stated, processedMm).shiftMm;
  const errorMm = Math.sqrt(square(Math.max(stated.noiseMm, scatter.noiseMm)) + square(stated.shiftMm));
  const bandMm = normalLimit(pointCount(points)) * errorMm;
  const offsetsIn = (widthMm: number) =>
    sample.deviationsMm.map((deviationMm, index) => {
      const site = sample.sites[index];
      return (
        deviationMm / (widthMm + (site === NO_SITE ? 0 : SMOOTHED_ERRORS * scatter.smoothing * skin.reliefsMm[site]))
      );
    });
  const offsets = offsetsIn(bandMm);
  // Smoothing that is coarser than the relief was measured moves plain places too.
  const coarseMm = SMOOTHED_ERRORS * scatter.smoothing * quantile(skin.reliefsMm, 0.75);
  const widestOffsets = isClosed ? offsets : offsetsIn(bandMm + POOREST_ERRORS * poorestMm + coarseMm);
  const kinds = withoutTail(kindsOf(skin, sample, offsets), widestOffsets, scatter);
  const readings = readPatches(skin, responses, sample, scatter, stated.shiftMm, isStone(kinds));
  const testWith = (shiftMm: number) => testPatches(readings, shiftMm, placement.distortion, bounds);
  const patchTest = testWith(stated.shiftMm);
  return {
    skin,
    rule,
    placement,
    scatter,
    isNoisy,
    sample,
    kinds,
    bandMm,
    ruggedBandMm: bandMm + SMOOTHED_ERRORS * scatter.smoothing * quantile(skin.reliefsMm, 0.95),
    offsets,
    widestOffsets,
    patchTest,
    poorestTest: isClosed ? patchTest : testWith(poorestMm),
  };
}

/** Takes the few points that smoothing has moved just off the band, at the sharpest creases, for surface. */
function withoutTail(kinds: Uint8Array, widestOffsets: Float64Array, { smoothing }: Scatter): Uint8Array {
  const isInTail = (kind: number, index: number) => kind !== Kind.surface && Math.abs(widestOffsets[index]) <= 1;
  if (smoothing === 0 || kinds.filter(isInTail).length > TAIL_PER_SMOOTHING * smoothing * kinds.length) return kinds;
  return kinds.map((kind, index) => (isInTail(kind, index) ? Kind.surface : kind));
}

/** Whether a point shows the stone itself, and is neither a stray nor dirt. */
export function isStone(kinds: Uint8Array): (index: number) => boolean {
  const isDirty = kinds.filter((kind) => kind === Kind.raised).length <= MOST_DIRT * kinds.length;
  return (index) => kinds[index] !== Kind.stray && !(isDirty && kinds[index] === Kind.raised);
}
