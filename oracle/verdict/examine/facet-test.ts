import type { Distortion } from "../instrument/distortion.js";
import { type Bounds, UNKNOWNS } from "../instrument/solve.js";
import type { ErrorModel } from "../measure/error-model.js";
import type { PlaneFit } from "../measure/plane-fit.js";
import { normalLimit, robustSpread, square, squareSumFloor, squareSumLimit, sum } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import { allowingForSteps, type Reading, readingsOf } from "./readings.js";
import { type Refit, refit } from "./refit.js";

/** Once the facets are known to differ, those further off than this many errors are named. */
const NAMED_ERRORS = 3.5;
/** A facet that was polished down grows into its neighbours, and so moves their readings by less than this share. */
const SPILL_SHARE = 1 / 3;
/** A reading that the policy's dent can explain counts for no more than this many errors in the pool. */
const DENTED_ERRORS = 3;
const FEWEST_POINTS_FOR_GRID = 30;
/** The scatter of a few dozen facets tells a scanner's to within this factor. */
const SCATTER_MARGIN = 1.4;

/** What may be put down to the instrument before the facets are judged. */
export interface Allowance {
  readonly distortion: Distortion;
  readonly bounds: Bounds;
  /** The scan's own noise. A facet that has less may lie along a grid that its points were rounded to. */
  readonly measuredNoiseMm: number;
  /** The chance at which the pooled readings' limits are set. */
  readonly falseAlarm?: number;
  /**
   * Where the model is the poorest of a range of instruments, the best of them as a share of it. A single facet is
   * then held to the instrument that the other facets show, and a step in a facet is allowed for.
   */
  readonly best?: number;
}

/** The weighted RMS of a kind of reading over all facets, and the most that a genuine scan gives. */
export interface Pooled {
  /** In standard deviations, so about 1 for a scanner that is as poor as stated. */
  readonly errors: number;
  readonly limitErrors: number;
  /** What one standard deviation comes to, as the same weighted RMS. */
  readonly errorMm: number;
}

export interface FacetTest {
  readonly differs: boolean;
  readonly shifts: Pooled;
  readonly tilts: Pooled;
  /** Whether the facets agree more closely than a twin's would. */
  readonly excludesTwin: boolean;
  readonly meanNoiseMm: number;
  readonly readings: readonly Reading[];
  /** Only with an allowance. */
  readonly refit?: Refit;
  /** The facets that show the difference. Empty unless the facets differ. */
  readonly moved: ReadonlySet<number>;
}

/**
 * A twin is a little off on every facet, which the pooled shifts and tilts see. They can use the noise that the scan
 * has on average. A repolished stone is far off on one facet, so each reading is also judged alone, against the most
 * noise that any one facet may have.
 */
export function testFacets(
  surface: Surface,
  fits: readonly PlaneFit[],
  model: ErrorModel,
  allowance?: Allowance,
): FacetTest {
  const meanNoiseMm = meanNoiseOf(fits, model);
  const measured = readingsOf(surface, fits, { ...model, noiseMm: meanNoiseMm }, allowance?.distortion);
  const refitted = allowance && refit(withGrid(measured, fits, allowance), allowance);
  const pooled = refitted?.residuals ?? measured;
  const [shifts, tilts] = (["shift", "tilt"] as const).map((kind) =>
    pool(
      pooled.filter((reading) => reading.kind === kind),
      allowance?.falseAlarm,
    ),
  );
  const isRange = allowance?.best !== undefined;
  const plain = readingsOf(surface, fits, model);
  const alone = isRange ? allowingForSteps(plain, fits, model.noiseMm) : plain;
  // On a stone with few facets, neither kind of reading is enough by itself to outweigh a poor instrument.
  const together = isRange ? [pool(pooled, allowance?.falseAlarm)] : [];
  const readings = refitted?.leftOut(alone, shownShare(pooled, allowance?.best)) ?? alone;
  const beyond = (limit: number) => readings.filter((reading) => errorsBeyondDent(reading) > limit);
  const differs =
    [shifts, tilts, ...together].some(({ errors, limitErrors }) => errors > limitErrors) ||
    beyond(normalLimit(readings.length)).length > 0;
  return {
    differs,
    shifts,
    tilts,
    meanNoiseMm,
    readings,
    refit: refitted,
    excludesTwin: excludesTwin(pooled.filter(({ kind }) => kind === "shift")),
    moved: movedFacets(surface, differs ? beyond(NAMED_ERRORS) : []),
  };
}

/**
 * Rounding to a grid scatters the points of a slanting facet by 0.29 of a step. It moves a facet that lies along the
 * grid as a whole, by up to half a step, and leaves it smoother than the others.
 */
function withGrid(readings: Reading[], fits: readonly PlaneFit[], { measuredNoiseMm }: Allowance): Reading[] {
  return readings.map((reading) => {
    const { count, leftOver } = fits[reading.facet];
    const lacking = count < FEWEST_POINTS_FOR_GRID ? 0 : square(measuredNoiseMm) - (2 * leftOver) / count;
    if (reading.kind === "tilt" || lacking <= 0) return reading;
    return { ...reading, errorMm: Math.sqrt(square(reading.errorMm) + lacking) };
  });
}

/** The share of the model's errors that the true facets show, with a margin, and no less than the best. */
function shownShare(readings: readonly Reading[], best = 1): number {
  const shifts = readings.filter(({ kind, share }) => kind === "shift" && share === 1);
  const scatter = robustSpread(shifts.map(({ valueMm, errorMm, freedom }) => valueMm / (errorMm * Math.sqrt(freedom))));
  return Math.min(1, Math.max(best, SCATTER_MARGIN * scatter));
}

/** The scatter about the facets' own planes. A mesh has none, and yet its slivers are no surer than a cloud's. */
function meanNoiseOf(fits: readonly PlaneFit[], model: ErrorModel): number {
  const freedom = sum(fits.map(({ count, slopes }) => Math.max(0, count - 1 - slopes.length)));
  const scatterMm = freedom > 0 ? Math.sqrt(sum(fits.map(({ leftOver }) => leftOver)) / freedom) : Infinity;
  return Math.min(model.noiseMm, Math.max(scatterMm, model.shiftMm));
}

/** Fitting the pose and scale takes no more from a twin's sum than its seven largest terms. */
function excludesTwin(shifts: readonly Reading[]): boolean {
  const terms = shifts.map(({ weight, twinErrorMm, errorMm }) => weight * square(twinErrorMm / errorMm));
  const floor = squareSumFloor(terms.sort((a, b) => b - a).slice(UNKNOWNS));
  return sum(shifts.map(({ weight, valueMm, errorMm }) => weight * square(valueMm / errorMm))) < floor;
}

function movedFacets({ neighbours }: Surface, suspects: readonly Reading[]): Set<number> {
  const sunkMm = new Float64Array(neighbours.length);
  for (const { facet, kind, valueMm } of suspects) if (kind === "shift") sunkMm[facet] = -valueMm;
  const isSpill = ({ facet, valueMm }: Reading) =>
    neighbours[facet].some((neighbour) => Math.abs(valueMm) < SPILL_SHARE * sunkMm[neighbour]);
  return new Set(suspects.filter((reading) => !isSpill(reading)).map(({ facet }) => facet));
}

/** A dent can sink or tilt the facet that spans it, but never raise it. */
function errorsBeyondDent({ kind, valueMm, errorMm, dentMm }: Reading): number {
  return (Math.abs(valueMm) - (kind === "shift" && valueMm > 0 ? 0 : dentMm)) / errorMm;
}

function pooledErrors(reading: Reading): number {
  const errors = Math.abs(reading.valueMm) / reading.errorMm;
  return Math.max(Math.min(errors, DENTED_ERRORS), errorsBeyondDent(reading));
}

function pool(readings: readonly Reading[], falseAlarm?: number): Pooled {
  const weights = readings.map(({ weight }) => weight);
  const total = sum(weights);
  if (total === 0) return { errors: 0, limitErrors: 0, errorMm: 0 };
  const rms = (measure: (reading: Reading) => number) =>
    Math.sqrt(sum(readings.map((reading) => reading.weight * square(measure(reading)))) / total);
  return {
    errors: rms(pooledErrors),
    limitErrors: Math.sqrt(squareSumLimit(termsLeft(readings), falseAlarm) / total),
    errorMm: rms(({ errorMm }) => errorMm),
  };
}

/**
 * The weights of the squares that the sum is made of. A fit leaves fewer of them, with a known total and none above
 * the largest weight, and of all such sums the one with the fewest terms has the longest tail.
 */
export function termsLeft(readings: readonly Reading[], weightOf = ({ weight }: Reading) => weight): number[] {
  const weights = readings.map(weightOf);
  if (readings.every(({ freedom }) => freedom === 1)) return weights;
  const largest = Math.max(...weights);
  const count = sum(readings.map(({ freedom }, at) => weights[at] * freedom)) / largest;
  return Array.from({ length: Math.floor(count) + 1 }, (_, at) => largest * Math.min(1, count - at));
}
