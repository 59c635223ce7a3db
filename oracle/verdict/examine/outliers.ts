import { rowAt, scale } from "../../geometry/vector.js";
import { Neighbours } from "../measure/neighbours.js";
import type { Deviations, Placed } from "../measure/placement.js";
import { countByFacet } from "../measure/placement.js";
import { discRadiusMm, type Surface } from "../measure/surface.js";

/** The disc in which neighbours are counted holds this many points of an even scan. */
const POINTS_PER_DISC = 8;
const FEWEST_AGREEING = 4;
const MOST_ON_SURFACE = 2;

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

/** Tells, from an even sample of a scan, what a point of that scan shows. */
export class OutlierSorter {
  readonly #surface: Surface;
  readonly #band: Band;
  readonly #onSurface: Neighbours;
  readonly #onSurfaceWidely: Neighbours;
  readonly #sunken: Neighbours;
  readonly #raised: Neighbours;

  constructor(surface: Surface, sample: Placed, band: Band) {
    this.#surface = surface;
    this.#band = band;
    const radiusMm = discRadiusMm(surface, POINTS_PER_DISC / sample.facets.length);
    const offsets = sample.deviationsMm.map((_, index) => inBands(sample, index, band));
    const isOnSurface = (index: number) => Math.abs(offsets[index]) <= 0.5;
    this.#onSurface = new Neighbours(sample.positions, radiusMm, isOnSurface);
    this.#onSurfaceWidely = new Neighbours(sample.positions, 1.5 * radiusMm, isOnSurface);
    this.#sunken = this.#cores(
      sample,
      offsets.map((offset) => -offset),
      radiusMm,
    );
    this.#raised = this.#cores(sample, offsets, radiusMm);
  }

  kindsOf(placed: Placed): Uint8Array {
    return new Uint8Array(placed.facets.length).map((_, index) => {
      const offset = inBands(placed, index, this.#band);
      if (Math.abs(offset) <= 1) return Kind.surface;
      const cores = offset < 0 ? this.#sunken : this.#raised;
      if (cores.around(rowAt(placed.positions, index, 3), 1).length === 0) return Kind.stray;
      return offset < 0 ? Kind.sunken : Kind.raised;
    });
  }

  /** Whether a point lies on missing material or on its flanks. */
  isNearSunken(placed: Placed, index: number): boolean {
    return this.#sunken.around(rowAt(placed.positions, index, 3), 1).length > 0;
  }

  /**
   * The outliers on one side that are sure to be surface: others agree with them, and the reference's own surface was
   * not seen there. A facet too small or too narrow to hold a disc counts as a whole.
   */
  #cores(sample: Placed, offsets: Float64Array, radiusMm: number): Neighbours {
    const isOff = (index: number) => offsets[index] > 0.5;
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
      const onSurface = isShallow ? this.#onSurface : this.#onSurfaceWidely;
      return onSurface.around(onReference, MOST_ON_SURFACE + 1).length <= MOST_ON_SURFACE;
    };
    // The flanks of a chip or a speck reach further than its core.
    return new Neighbours(sample.positions, 2 * radiusMm, (index) => offsets[index] > 1 && isCore(index));
  }
}
