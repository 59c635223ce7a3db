// The few points that score highest, at most one a facet, so that the rows they give point different ways.
// An entry is four doubles: score, point, facet, slack.

import { get, getInt, set, setInt } from "./memory";

let entries: usize = 0;
let capacity: i32 = 0;
export let size: i32 = 0;
/** What a point must score to enter. */
export let bar: f64 = 0;

export function openShortlist(address: usize, room: i32, least: f64): void {
  entries = address;
  capacity = room;
  size = 0;
  bar = least;
}

/** What a point of this facet must score to enter. */
export function barFor(facet: i32): f64 {
  const slot = slotOf(facet);
  return slot < size ? get(entries, 4 * slot) : bar;
}

export function enter(score: f64, point: i32, facet: i32, slack: f64): void {
  let slot = slotOf(facet);
  if (slot === capacity) slot = weakest();
  else if (slot === size) size++;
  set(entries, 4 * slot, score);
  set(entries, 4 * slot + 1, f64(point));
  set(entries, 4 * slot + 2, f64(facet));
  set(entries, 4 * slot + 3, slack);
  if (size === capacity) bar = get(entries, 4 * weakest());
}

function slotOf(facet: i32): i32 {
  let slot = 0;
  while (slot < size && get(entries, 4 * slot + 2) !== f64(facet)) slot++;
  return slot;
}

function weakest(): i32 {
  let found = 0;
  for (let slot = 1; slot < size; slot++) {
    if (get(entries, 4 * slot) < get(entries, 4 * found)) found = slot;
  }
  return found;
}

/** Lists the located points whose `sign·distance` is highest and above `least`, and returns how many. */
export function listExtremes(
  distances: usize,
  facets: usize,
  count: i32,
  sign: f64,
  least: f64,
  list: usize,
  room: i32,
): i32 {
  openShortlist(list, room, least);
  for (let i = 0; i < count; i++) {
    const score = sign * get(distances, i);
    if (score > bar && score > barFor(getInt(facets, i))) enter(score, i, getInt(facets, i), 0);
  }
  return size;
}

/** Lists every point whose value is below its facet's entry of `lows` or above that of `highs`, and returns how many. */
export function listBeyond(values: usize, facets: usize, count: i32, lows: usize, highs: usize, list: usize): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) {
    const value = get(values, i);
    if (value < get(lows, getInt(facets, i)) || value > get(highs, getInt(facets, i))) setInt(list, found++, i);
  }
  return found;
}
