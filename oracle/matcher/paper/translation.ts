/** The (1+ε)-approximation under translation (the paper's Theorem 5, with its footnote's coarse grid first). */
import type { PointSet, Polytope } from "../../geometry/types.js";
import { zeros } from "../../geometry/vector.js";
import { NEGLIGIBLE_WIDTH } from "../match.js";
import { constantFactorAnnulus, type PlacedAnnulus } from "./balls.js";
import type { Cell } from "./cells.js";
import { levelsAt, outerRadius, supportsOf } from "./distances.js";
import { centreAt, centreCount, type Grid, gridOver, type Scheme, searchRegion } from "./grid.js";

export interface Translation {
  readonly polytope: Polytope;
  readonly scheme: Scheme;
  readonly eps: number;
  /** The bound must also hold for nearby orientations, at which a distance differs by up to this factor. */
  readonly growth: number;
}

export interface Translated {
  readonly best: PlacedAnnulus;
  /** The centres that the grids covered. */
  readonly region: Cell;
  /** No centre in the region has a smaller width, at this orientation or a nearby one. */
  readonly bound: number;
}

/** The coarse grid misses the best width by at most this share of the width that it starts from. */
const COARSE_SLACK = 1 / 3;
/** The fine grid starts once this share of the width is proven. */
const PROVEN_SHARE = 1 / 2;
/** Keeps rounding from deciding whether a result is certified. */
const SAFETY = 0.999;

/** The centres in the coarse grid, and at most those in the fine one. Region and step both scale with the width. */
export function gridSizes(polytope: Polytope, eps: number): number[] {
  const region = searchRegion(polytope, zeros(polytope.dimension), 1);
  const slacks = [COARSE_SLACK, SAFETY * eps * PROVEN_SHARE];
  return slacks.map((slack) => centreCount(gridOver(polytope, region, slack / 2)));
}

/**
 * By Lemma 2 a grid of closeness t misses the best width by at most the slack 2t. Given a proven L, a slack of εL
 * gives a width w with `max(L, w - εL) >= w/(1+ε)`. The regions only shrink, so each grid's bound holds in the last.
 */
export function translate(translation: Translation, points: PointSet): Translated {
  const { polytope, eps } = translation;
  const start = constantFactorAnnulus(polytope, points);
  let best = start;
  let region = searchRegion(polytope, start.centre, start.width);
  let proven = 0;
  let bound = 0;
  while (best.width > (1 + SAFETY * eps) * proven && best.width > NEGLIGIBLE_WIDTH * best.outer) {
    const fine = proven >= PROVEN_SHARE * best.width;
    const slack = fine ? SAFETY * eps * proven : COARSE_SLACK * best.width;
    region = searchRegion(polytope, start.centre, best.width);
    const found = searchGrid(translation, points, gridOver(polytope, region, slack / 2), slack / 2);
    if (found.best.width < best.width) best = found.best;
    proven = Math.max(proven, found.best.width - slack);
    bound = Math.max(bound, found.bound);
    if (fine) break;
  }
  return { best, region, bound };
}

function searchGrid({ polytope, scheme, growth }: Translation, points: PointSet, grid: Grid, closeness: number) {
  const supports = supportsOf(polytope, points);
  const innerRadii = scheme.innerRadii(polytope, points, grid);
  let best: PlacedAnnulus = { inner: 0, outer: Infinity, width: Infinity, centre: [] };
  let bound = Infinity;
  for (let index = 0; index < innerRadii.length; index++) {
    const centre = centreAt(grid, index);
    const inner = innerRadii[index];
    const outer = outerRadius(supports, levelsAt(polytope, centre));
    if (outer - inner < best.width) best = { inner, outer, width: outer - inner, centre };
    // Moving changes each radius by at most the closeness (Lemma 2), and turning by at most the growth (Lemma 9).
    bound = Math.min(bound, (outer - closeness) / growth - (inner + closeness) * growth);
  }
  return { best, bound };
}
