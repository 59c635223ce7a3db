import { rowAt, scale } from "../../geometry/vector.js";
import { Neighbours } from "../measure/neighbours.js";
import type { Deviations, Placed } from "../measure/placement.js";
import { countByFacet } from "../measure/placement.js";
import { discRadiusMm, type Surface } from "../measure/surface.js";

/** The disc in which neighbours are counted holds this many points of an even scan. */
const POINTS_PER_DISC = 8;
const FEWEST_AGREEING = 4;
const MOST_ON_SURFACE = 2;
/** A point this many bands off does not show the reference's surface, and can bear out an outlier near it. */
export const OFF_BANDS = 0.5;

/** What a point shows. */
export const Kind = {
  /** It lies on the reference, within the scanner's error. */
  surface: 0,
  /** It is off the reference, but alone, or the true surface was seen as well: dust or a phantom. */
  stray: 1,
  /** The surface itself lies inside the reference here. */
  sunken: 2,
  /** The surface itself lies outside the reference here: a speck of dirt, or another stone. */
  raised: 3,
} as const;

/** How far outside, and inside, each facet a point of a genuine scan can lie. */
export interface Band {
  readonly outsideMm: Float64Array;
  readonly insideMm: Float64Array;
}

/** A point's deviation in multiples of the band: beyond 1 it is outside the band, and below -1 inside it. */
export function inBands({ facets, deviationsMm }: Deviations, index: number, band: Band): number {
  const deviationMm = deviationsMm[index];
  return deviationMm / (deviationMm > 0 ? band.outsideMm : band.insideMm)[facets[index]];
}

/** How near to each other outliers must lie to agree, in an even sample of `count` points. */
export function companyRadiusMm(surface: Surface, count: number): number {
  return discRadiusMm(surface, POINTS_PER_DISC / count);
}

/** Tells, from an even sample of a scan, what a point of that scan shows. */
export class OutlierSorter {
  /** The `Kind` of each point of the sample. */
  readonly kinds: Uint8Array;
  readonly #surface: Surface;
  readonly #sample: Placed;
  readonly #band: Band;
  readonly #offsets: Float64Array;
  readonly #radiusMm: number;
  readonly #onSurface = new Map<number, Neighbours>();
  readonly #sunken?: Neighbours;
  readonly #raised?: Neighbours;

  constructor(surface: Surface, sample: Placed, band: Band) {
    this.#surface = surface;
    this.#sample = sample;
    this.#band = band;
    this.#radiusMm = companyRadiusMm(surface, sample.facets.length);
    const { offsets, outliers } = offsetsOf(sample, band);
    this.#offsets = offsets;
    if (outliers.some((index) => offsets[index] < 0)) this.#sunken = this.#cores(-1);
    if (outliers.some((index) => offsets[index] > 0)) this.#raised = this.#cores(1);
    this.kinds = new Uint8Array(offsets.length);
    for (const index of outliers) this.kinds[index] = this.kindOf(sample, index);
  }

  kindOf(placed: Placed, index: number): number {
    const offset = inBands(placed, index, this.#band);
    if (Math.abs(offset) <= 1) return Kind.surface;
    const cores = offset < 0 ? this.#sunken : this.#raised;
    if (!cores?.hasAny(placed.positions, index)) return Kind.stray;
    return offset < 0 ? Kind.sunken : Kind.raised;
  }

  /** Whether a point lies on missing material or on its flanks. */
  isNearSunken(placed: Placed, index: number): boolean {
    return this.#sunken?.hasAny(placed.positions, index) ?? false;
  }

  /**
   * The outliers on one side that are sure to be surface: others agree with them, and the reference's own surface was
   * not seen there. A facet too small or too narrow to hold a disc counts as a whole.
   */
  #cores(side: 1 | -1): Neighbours {
    const [sample, offsets, radiusMm] = [this.#sample, this.#offsets, this.#radiusMm];
    const isOff = (index: number) => side * offsets[index] > OFF_BANDS;
    const agreeing = new Neighbours(sample.positions, radiusMm, isOff);
    const offOnFacet = countByFacet(this.#surface, sample, isOff);
    const allOnFacet = countByFacet(this.#surface, sample, () => true);
    const isCore = (index: number) => {
      const facet = sample.facets[index];
      const company = agreeing.around(rowAt(sample.positions, index, 3), FEWEST_AGREEING).length;
      // A cluster far off, such as a reflection inside the stone, is surface only if it leaves a wider hole.
      const isShallow = Math.abs(sample.deviationsMm[index]) < radiusMm;
      const isFacetOff = offOnFacet[facet] >= FEWEST_AGREEING && 4 * offOnFacet[facet] >= 3 * allOnFacet[facet];
      if (isShallow && isFacetOff && company > 1) return true;
      if (company < FEWEST_AGREEING) return false;
      const onReference = scale(rowAt(sample.positions, index, 3), 1 / sample.distances[index]);
      const onSurface = this.#onSurfaceWithin(isShallow ? radiusMm : 1.5 * radiusMm);
      return onSurface.around(onReference, MOST_ON_SURFACE + 1).length <= MOST_ON_SURFACE;
    };
    // The flanks of a chip or a speck reach further than its core.
    return new Neighbours(sample.positions, 2 * radiusMm, (index) => side * offsets[index] > 1 && isCore(index));
  }

  #onSurfaceWithin(radiusMm: number): Neighbours {
    const isOnSurface = (index: number) => Math.abs(this.#offsets[index]) <= OFF_BANDS;
    const found = this.#onSurface.get(radiusMm) ?? new Neighbours(this.#sample.positions, radiusMm, isOnSurface);
    this.#onSurface.set(radiusMm, found);
    return found;
  }
}

/** Each point's deviation in bands, and the points beyond the band. */
export function offsetsOf({ facets, deviationsMm }: Deviations, { outsideMm, insideMm }: Band) {
  const offsets = new Float64Array(facets.length);
  const outliers: number[] = [];
  for (let index = 0; index < offsets.length; index++) {
    const offset = deviationsMm[index] / (deviationsMm[index] > 0 ? outsideMm : insideMm)[facets[index]];
    offsets[index] = offset;
    if (offset > 1 || offset < -1) outliers.push(index);
  }
  return { offsets, outliers };
}
