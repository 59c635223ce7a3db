// The search for two points that lie one behind the other. matcher/search/core.ts says what it proves.

import { at, get, set } from "./memory";

/** The middle of the stone, as far as the search knows it. */
const origin = memory.data(24, 16);

/**
 * Replaces a place c by its distance from the nearest point, and a low value of `|y − c| + t·thickness`. Any pair is
 * valid, so p is taken on the way to the furthest point, which may be a stray, and on the way to the origin.
 */
export function limitByChords(points: usize, count: i32, place: usize, thickness: f64): void {
  const end = at(points, 3 * count);
  let nearest = Infinity;
  let furthest: f64 = 0;
  let q = points;
  for (let point = points; point < end; point += 24) {
    const x = get(point, 0) - get(place, 0);
    const y = get(point, 1) - get(place, 1);
    const z = get(point, 2) - get(place, 2);
    const squared = x * x + y * y + z * z;
    if (squared < nearest) nearest = squared;
    if (squared <= furthest) continue;
    furthest = squared;
    q = point;
  }
  const outer = bestFor(bestBefore(q, points, end, place, thickness), points, end, place, thickness);
  const central = bestFor(bestBefore(origin, points, end, place, 0), points, end, place, thickness);
  set(place, 0, sqrt(nearest));
  set(place, 1, min(outer, central));
}

/** The best p for a place q, which need not be a point. */
function bestBefore(q: usize, points: usize, end: usize, place: usize, thickness: f64): usize {
  let least = Infinity;
  let p = points;
  for (let point = points; point < end; point += 24) {
    const limit = limitOf(point, q, place, thickness, least);
    if (limit >= least) continue;
    least = limit;
    p = point;
  }
  return p;
}

/** The least limit that p gives with any point as q. */
function bestFor(p: usize, points: usize, end: usize, place: usize, thickness: f64): f64 {
  let least = Infinity;
  for (let point = points; point < end; point += 24) least = min(least, limitOf(p, point, place, thickness, least));
  return least;
}

/** With y at the foot of the place on the line. Infinite as soon as it is known to reach `bar`. */
function limitOf(p: usize, q: usize, place: usize, thickness: f64, bar: f64): f64 {
  const x = get(p, 0) - get(q, 0);
  const y = get(p, 1) - get(q, 1);
  const z = get(p, 2) - get(q, 2);
  const u = get(place, 0) - get(p, 0);
  const v = get(place, 1) - get(p, 1);
  const w = get(place, 2) - get(p, 2);
  const t = (x * u + y * v + z * w) / (x * x + y * y + z * z);
  if (!(t > 0 && t * thickness < bar)) return Infinity;
  return sqrt((t * x - u) * (t * x - u) + (t * y - v) * (t * y - v) + (t * z - w) * (t * z - w)) + t * thickness;
}
