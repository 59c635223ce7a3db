import { UM_PER_MM } from "../evidence/units.js";
import type { Polytope } from "../geometry/types.js";
import { meanHeightMm } from "../verdict/measure/surface.js";
import type { Thresholds } from "../wording/details.js";
import type { Histogram } from "./model.js";

const BINS = 90;
const MARGIN = 0.12;

/** Counts convex distances over a range that holds them all, and the policy's limits too. */
export function histogramOf(polytope: Polytope, distances: Float64Array, limits: Thresholds): Histogram {
  const inner = distances.reduce((least, distance) => Math.min(least, distance));
  const outer = distances.reduce((most, distance) => Math.max(most, distance));
  const middle = (inner + outer) / 2;
  const low = Math.min(inner, limits.inner, middle - limits.width / 2);
  const high = Math.max(outer, limits.outer, middle + limits.width / 2);
  const margin = Math.max(MARGIN * (high - low), Number.EPSILON ** 0.5);
  const [from, to] = [low - margin, high + margin];
  const counts = new Array<number>(BINS).fill(0);
  for (const distance of distances) counts[Math.floor((BINS * (distance - from)) / (to - from))]++;
  const caps = { minInner: limits.inner, maxOuter: limits.outer, maxWidth: limits.width };
  return { from, to, counts, inner, outer, ...caps, sizeUm: UM_PER_MM * meanHeightMm(polytope) };
}
