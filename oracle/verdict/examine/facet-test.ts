import type { ErrorModel } from "../measure/error-model.js";
import type { PlaneFit } from "../measure/plane-fit.js";
import { normalLimit, square, squareSumFloor, squareSumLimit, sum } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import { UNKNOWNS } from "./fit.js";
import { type Reading, readingsOf } from "./readings.js";

/** Once the facets are known to differ, those further off than this many errors are named. */
const NAMED_ERRORS = 3.5;
/** A facet that was polished down grows into its neighbours, and so moves their readings by less than this share. */
const SPILL_SHARE = 1 / 3;
/** A reading that the policy's dent can explain counts for no more than this many errors in the pool. */
const DENTED_ERRORS = 3;

/** The weighted RMS of a kind of reading over all facets, and the most that a genuine scan gives. */
interface Pooled {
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
  /** The facets that show the difference. Empty unless the facets differ. */
  readonly moved: ReadonlySet<number>;
}

/**
 * A twin is a little off on every facet, which the pooled shifts and tilts see. They can use the noise that the scan
 * has on average. A repolished stone is far off on one facet, so each reading is also judged alone, against the most
 * noise that any one facet may have.
 */
export function testFacets(surface: Surface, fits: readonly PlaneFit[], model: ErrorModel): FacetTest {
  const meanNoiseMm = meanNoiseOf(fits, model);
  const pooled = readingsOf(surface, fits, { ...model, noiseMm: meanNoiseMm });
  const shiftReadings = pooled.filter(({ kind }) => kind === "shift");
  const shifts = pool(shiftReadings);
  const tilts = pool(pooled.filter(({ kind }) => kind === "tilt"));
  const readings = readingsOf(surface, fits, model);
  const beyond = (limit: number) => readings.filter((reading) => errorsBeyondDent(reading) > limit);
  const differs =
    shifts.errors > shifts.limitErrors ||
    tilts.errors > tilts.limitErrors ||
    beyond(normalLimit(readings.length)).length > 0;
  return {
    differs,
    shifts,
    tilts,
    meanNoiseMm,
    readings,
    excludesTwin: excludesTwin(shiftReadings),
    moved: movedFacets(surface, differs ? beyond(NAMED_ERRORS) : []),
  };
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

function pool(readings: readonly Reading[]): Pooled {
  const weights = readings.map(({ weight }) => weight);
  const total = sum(weights);
  if (total === 0) return { errors: 0, limitErrors: 0, errorMm: 0 };
  const rms = (measure: (reading: Reading) => number) =>
    Math.sqrt(sum(readings.map((reading) => reading.weight * square(measure(reading)))) / total);
  return {
    errors: rms(pooledErrors),
    limitErrors: Math.sqrt(squareSumLimit(weights) / total),
    errorMm: rms(({ errorMm }) => errorMm),
  };
}
