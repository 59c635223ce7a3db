import { dot, rowAt } from "../../geometry/vector.js";
import { Neighbours } from "./neighbours.js";
import type { Placed } from "./placement.js";
import { countByFacet } from "./placement.js";
import { sum } from "./statistics.js";
import { discRadiusMm, type Surface } from "./surface.js";

/** A hole is a disc that should hold this many points, so that a scan several times thinner in places has none. */
const POINTS_PER_HOLE = 24;
const SMALLEST_HOLE_SHARE = 1 / 1000;
const LARGEST_HOLE_SHARE = 1 / 200;
/** A facet that should hold a hole's worth of points and has less than this share of them was not seen. */
const UNSEEN_SHARE = 0.02;
const MISSED_WHOLE = 0.7;
/** A shadow scanner's outlines end about 0.035 mm above its stage. */
const HIDDEN_MM = 0.06;
/** The table of a shallow step cut is a third of its surface. */
const LARGEST_STAND = 0.36;
/** Chance alone leaves smaller holes. */
const SMALLEST_STAND = 0.003;

/** The facet that a stone stood on, and the share of the whole surface that was not seen for it. */
export interface Stand {
  readonly facet: number;
  readonly share: number;
}

export interface Coverage {
  /** The share of the surface that was missed. */
  readonly gap: number;
  /** The part of `gap` on each facet. */
  readonly gapByFacet: Float64Array;
  /** The surface's probes that were missed. */
  readonly missed: readonly number[];
}

/** The share of the surface in the least disc that counts as a hole, in a scan of `count` points. */
export function holeShareOf(count: number): number {
  return Math.max(SMALLEST_HOLE_SHARE, Math.min(POINTS_PER_HOLE / count, LARGEST_HOLE_SHARE));
}

/**
 * Judges by area, since most facets of a real girdle are slivers that get no point. A place was missed when no point
 * lies within a hole's radius of it, or when its whole facet was. With `counts`, the points on each facet in a larger
 * scan that `placed` is drawn from, holes are as small as that scan's, so the gap is if anything too large.
 */
export function measureCoverage(
  surface: Surface,
  placed: Placed,
  isKept: (index: number) => boolean,
  dentMm: number,
  counts?: readonly number[],
): Coverage {
  const count = counts ? sum(counts) : placed.facets.length;
  const neighbours = new Neighbours(placed.positions, discRadiusMm(surface, holeShareOf(count)) + dentMm, isKept);
  const seen = counts ?? countByFacet(surface, placed, isKept);
  const isUnseen = (facet: number) => {
    const expected = (count * surface.planes[facet].areaMm2) / surface.areaMm2;
    return expected >= POINTS_PER_HOLE && seen[facet] < UNSEEN_SHARE * expected;
  };
  const { positions, facets } = surface.probes;
  const missed = [...facets.keys()].filter((probe) => isUnseen(facets[probe]) || !neighbours.hasAny(positions, probe));
  return coverageOf(surface, missed);
}

/**
 * Sets aside the face that the stone stood on, with what lies too near the stage to be seen. That face is the facet
 * that was missed most, if it was missed nearly whole, or is the largest and so may have been held by its middle.
 */
export function apartFromStand(surface: Surface, coverage: Coverage): Coverage & { readonly stand?: Stand } {
  const { planes, probes } = surface;
  const facet = coverage.gapByFacet.indexOf(Math.max(...coverage.gapByFacet));
  const { normal, heightMm, areaMm2 } = planes[facet];
  const isLargest = planes.every((plane) => plane.areaMm2 <= areaMm2);
  const isMissedWhole = coverage.gapByFacet[facet] * surface.areaMm2 >= MISSED_WHOLE * areaMm2;
  const isHidden = (probe: number) => dot(normal, rowAt(probes.positions, probe, 3)) > heightMm - HIDDEN_MM;
  const rest = coverageOf(
    surface,
    coverage.missed.filter((probe) => !isHidden(probe)),
  );
  const share = coverage.gap - rest.gap;
  const isStand = share > SMALLEST_STAND && share <= LARGEST_STAND && (isLargest || isMissedWhole);
  return isStand ? { ...rest, stand: { facet, share } } : coverage;
}

function coverageOf({ planes, probes: { facets } }: Surface, missed: readonly number[]): Coverage {
  const gapByFacet = new Float64Array(planes.length);
  for (const probe of missed) gapByFacet[facets[probe]] += 1 / facets.length;
  return { gap: missed.length / facets.length, gapByFacet, missed };
}
