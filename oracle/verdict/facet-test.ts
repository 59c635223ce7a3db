import type { ErrorModel } from "./error-model.js";
import type { Reading } from "./readings.js";
import { normalLimit, square, squareSumLimit, sum } from "./statistics.js";

/** Once the facets are known to differ, those further off than this many errors are named. */
const NAMED_ERRORS = 3;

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
  /** The facets that show the difference. Empty unless the facets differ. */
  readonly moved: ReadonlySet<number>;
}

/**
 * A twin is a little off on every facet, which the pooled shifts and tilts see.
 * A repolished stone is far off on one, which is why each reading is also judged alone.
 */
export function testFacets(readings: readonly Reading[], model: ErrorModel): FacetTest {
  const shifts = pool(readings.filter(({ kind }) => kind === "shift"));
  const tilts = pool(readings.filter(({ kind }) => kind === "tilt"));
  const beyond = (limit: number) => readings.filter((reading) => errorsBeyondDent(reading, model) > limit);
  const differs =
    shifts.errors > shifts.limitErrors ||
    tilts.errors > tilts.limitErrors ||
    beyond(normalLimit(readings.length)).length > 0;
  return { differs, shifts, tilts, moved: new Set(differs ? beyond(NAMED_ERRORS).map(({ facet }) => facet) : []) };
}

/** A dent can sink or tilt the facet that spans it, but never raise it. */
function errorsBeyondDent({ kind, valueMm, errorMm }: Reading, model: ErrorModel): number {
  const dentMm = kind === "shift" && valueMm > 0 ? 0 : model.dentMm;
  return (Math.abs(valueMm) - dentMm) / errorMm;
}

function pool(readings: readonly Reading[]): Pooled {
  const weights = readings.map(({ weight }) => weight);
  const total = sum(weights);
  if (total === 0) return { errors: 0, limitErrors: 0, errorMm: 0 };
  const rms = (measure: (reading: Reading) => number) =>
    Math.sqrt(sum(readings.map((reading) => reading.weight * square(measure(reading)))) / total);
  return {
    errors: rms(({ valueMm, errorMm }) => valueMm / errorMm),
    limitErrors: Math.sqrt(squareSumLimit(weights) / total),
    errorMm: rms(({ errorMm }) => errorMm),
  };
}
