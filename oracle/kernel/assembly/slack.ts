// How far a point's convex distance can exceed one facet's row anywhere in a cell of poses.
//
// The cell is given by its sweep (see sweep.ts). In the cell, a point p lies at
//   u + Σ α_k (spin_k × u) + Σ β_k shift_k + rest,   u = rotation·(p − centre),   |α_k|, |β_k| <= 1,
// with |rest| <= chord²/2·|u| + chord·reach, and never further than chord·|u| + reach from u.

import { CHORD, REACH, SHIFTS, SPINS, STRIDE } from "../layout";
import { dimension, facetCount, PAIR_BYTES, row, rowPairs } from "./body";
import { at, get, getInt, set, setInt, splat } from "./memory";
import { bar, barFor, enter, openShortlist, size } from "./shortlist";
import { placeAtMiddle, turnsOf } from "./sweep";

/** Stands for the zero row, whose slack is the most that the convex distance itself can be. */
const NO_FACET = -1;
const REMEMBERED = 4;

let sweep: usize = 0;
/** For each facet, the rivals that last beat it. Trying those first ends most hopeless points early. */
let culprits: usize = 0;
let turn: i32 = 0;
const image = memory.data(48, 16);
const spun = memory.data(72, 16);
const own = memory.data(48, 16);
const difference = memory.data(48, 16);
let rest: f64 = 0;
let travel: f64 = 0;

export function setSweep(sweepAddress: usize, culpritsAddress: usize): void {
  sweep = sweepAddress;
  culprits = culpritsAddress;
  turn = 0;
}

function place(point: usize, facet: i32): void {
  placeAtMiddle(sweep, point, image);
  let squared: f64 = 0;
  for (let axis = 0; axis < dimension; axis++) squared += get(image, axis) * get(image, axis);
  for (let axis = 0; axis < 6; axis++) set(own, axis, facet === NO_FACET ? 0 : row(facet, axis));
  for (let k = 0; k < turnsOf(sweep); k++) {
    const spin = at(sweep, SPINS + STRIDE * k);
    set(spun, 3 * k, get(spin, 1) * get(image, 2) - get(spin, 2) * get(image, 1));
    set(spun, 3 * k + 1, get(spin, 2) * get(image, 0) - get(spin, 0) * get(image, 2));
    set(spun, 3 * k + 2, get(spin, 0) * get(image, 1) - get(spin, 1) * get(image, 0));
  }
  const chord = get(sweep, CHORD);
  rest = chord * (0.5 * chord * sqrt(squared) + get(sweep, REACH));
  travel = chord * sqrt(squared) + get(sweep, REACH);
}

function alongDifference(vector: usize, length: i32): f64 {
  let sum: f64 = 0;
  for (let axis = 0; axis < length; axis++) sum += get(difference, axis) * get(vector, axis);
  return sum;
}

/** The most that (rival's row − own row)·x can be for the placed point. */
function gain(rival: i32): f64 {
  for (let axis = 0; axis < max(dimension, 3); axis++) set(difference, axis, row(rival, axis) - get(own, axis));
  const length = sqrt(alongDifference(difference, dimension));
  let spread = length * rest;
  for (let k = 0; k < turnsOf(sweep); k++) spread += abs(alongDifference(at(spun, 3 * k), 3));
  for (let k = 0; k < dimension; k++) spread += abs(alongDifference(at(sweep, SHIFTS + STRIDE * k), dimension));
  return alongDifference(image, dimension) + min(spread, length * travel);
}

/** Whether either facet of a pair might gain more than `slack`, judged by the point's travel alone. */
function mayGain(pair: i32, slack: f64): bool {
  const block = rowPairs + usize(pair) * PAIR_BYTES;
  let lead = f64x2.splat(slack);
  let squared = f64x2.splat(0);
  for (let first = 0; first < dimension; first += 3) {
    const part = block + usize(first) * 16;
    const x = f64x2.sub(v128.load(part), splat(own, first));
    const y = f64x2.sub(v128.load(part, 16), splat(own, first + 1));
    const z = f64x2.sub(v128.load(part, 32), splat(own, first + 2));
    const xy = f64x2.add(f64x2.mul(x, splat(image, first)), f64x2.mul(y, splat(image, first + 1)));
    lead = f64x2.sub(lead, f64x2.add(xy, f64x2.mul(z, splat(image, first + 2))));
    squared = f64x2.add(squared, f64x2.add(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), f64x2.mul(z, z)));
  }
  return v128.any_true(f64x2.lt(f64x2.mul(lead, f64x2.abs(lead)), f64x2.mul(squared, f64x2.splat(travel * travel))));
}

/** The slack of the point at this address on a facet, or Infinity as soon as it is known to reach `limit`. */
export function slackOf(point: usize, facet: i32, limit: f64): f64 {
  place(point, facet);
  const remembered = culprits + usize((facet + 1) * REMEMBERED) * 4;
  let slack: f64 = 0;
  for (let k = 0; k < REMEMBERED; k++) {
    slack = max(slack, gain(getInt(remembered, k)));
    if (slack >= limit) return Infinity;
  }
  for (let pair = 0; 2 * pair < facetCount; pair++) {
    if (!mayGain(pair, slack)) continue;
    for (let rival = 2 * pair; rival < min(2 * pair + 2, facetCount); rival++) {
      slack = max(slack, gain(rival));
      if (slack < limit) continue;
      setInt(remembered, turn++ & (REMEMBERED - 1), rival);
      return Infinity;
    }
  }
  return slack;
}

/** Counts the facets that can beat `facet` for this point, and lists the first `room` of them. */
export function listRivals(point: usize, facet: i32, list: usize, room: i32): i32 {
  place(point, facet);
  let count = 0;
  for (let rival = 0; rival < facetCount && count <= room; rival++) {
    if (gain(rival) <= 0) continue;
    if (count < room) setInt(list, count, rival);
    count++;
  }
  return count;
}

/** Lists the located points whose distance plus slack is lowest and below `most`, and returns how many. */
export function listLowest(
  points: usize,
  distances: usize,
  facets: usize,
  count: i32,
  most: f64,
  list: usize,
  room: i32,
): i32 {
  openShortlist(list, room, -most);
  for (let i = 0; i < count; i++) {
    const score = -get(distances, i);
    if (score <= bar) continue;
    const facet = getInt(facets, i);
    const limit = score - barFor(facet);
    if (limit <= 0) continue;
    const slack = slackOf(at(points, i * dimension), facet, limit);
    if (slack < limit) enter(score - slack, i, facet, slack);
  }
  return size;
}

/** The least, over the points, of the most that a point's convex distance can be in the cell; at most `most`. */
export function lowestCeiling(points: usize, count: i32, most: f64): f64 {
  let ceiling = most;
  for (let i = 0; i < count; i++) ceiling = min(ceiling, slackOf(at(points, i * dimension), NO_FACET, ceiling));
  return ceiling;
}
