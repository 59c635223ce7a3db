import { rowAt } from "../../geometry/vector.js";
import { Neighbours } from "./neighbours.js";
import type { Placed } from "./placement.js";
import { countByFacet } from "./placement.js";
import { discRadiusMm, type Surface } from "./surface.js";

/** A hole is a disc that should hold this many points, so that a scan several times thinner in places has none. */
const POINTS_PER_HOLE = 24;
const SMALLEST_HOLE_SHARE = 1 / 1000;
const LARGEST_HOLE_SHARE = 1 / 200;
/** A facet that should hold a hole's worth of points and has less than this share of them was not seen. */
const UNSEEN_SHARE = 0.02;

export interface Coverage {
  /** The share of the surface that was missed. */
  readonly gap: number;
  /** The part of `gap` on each facet. */
  readonly gapByFacet: Float64Array;
}

/**
 * Judges by area, since most facets of a real girdle are slivers that get no point. A place was missed when no point
 * lies within a hole's radius of it, or when its whole facet was.
 */
export function measureCoverage(
  surface: Surface,
  placed: Placed,
  isKept: (index: number) => boolean,
  dentMm: number,
): Coverage {
  const count = placed.facets.length;
  const holeShare = Math.max(SMALLEST_HOLE_SHARE, Math.min(POINTS_PER_HOLE / count, LARGEST_HOLE_SHARE));
  const neighbours = new Neighbours(placed.positions, discRadiusMm(surface, holeShare) + dentMm, isKept);
  const seen = countByFacet(surface, placed, isKept);
  const isUnseen = (facet: number) => {
    const expected = (count * surface.planes[facet].areaMm2) / surface.areaMm2;
    return expected >= POINTS_PER_HOLE && seen[facet] < UNSEEN_SHARE * expected;
  };
  const { positions, facets } = surface.probes;
  const missed = facets.filter(
    (facet, probe) => isUnseen(facet) || neighbours.around(rowAt(positions, probe, 3), 1).length === 0,
  );
  const gapByFacet = new Float64Array(surface.planes.length);
  for (const facet of missed) gapByFacet[facet] += 1 / facets.length;
  return { gap: missed.length / facets.length, gapByFacet };
}
