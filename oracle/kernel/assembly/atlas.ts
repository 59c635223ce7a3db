// For each direction in space, the few facets that can give the convex distance there.
//
// A direction is charted by its octant and by (u, v) = (|x|, |y|) / (|x| + |y| + |z|). A square of the chart
// is the cone of its four corner rays, so a facet that another beats on all four is beaten in the whole square.
// A square is quartered until at most four facets are left, or it is one step of the chart wide.

import { facetCount, row } from "./body";
import { at, get, getInt, set, setInt } from "./memory";

export const SIDE: i32 = 64;
/** A page is two pairs of rows, their four facet numbers, and whether the list goes on in the next page. */
export const PAGE_BYTES: usize = 144;
/** Squares overlap by this much, so that rounding cannot put a direction in a square that does not cover it. */
const OVERLAP: f64 = 1e-9;

/** The address of the first page of each square. */
export let chart: usize = 0;
let nextPage: usize = 0;
let heights: usize = 0;
const leaders = memory.data(16);

/** Writes pages from `pages` on, and returns their end. `scratch` holds 64 bytes a facet. */
export function buildAtlas(chartAddress: usize, scratch: usize, pages: usize): usize {
  chart = chartAddress;
  nextPage = pages;
  heights = scratch;
  const all = at(scratch, 4 * facetCount);
  for (let facet = 0; facet < facetCount; facet++) setInt(all, facet, facet);
  for (let octant = 0; octant < 8; octant++) divide(octant, 0, 0, SIDE, all, facetCount);
  return nextPage;
}

function divide(octant: i32, u: i32, v: i32, side: i32, facets: usize, count: i32): void {
  if (u + v > SIDE) return;
  for (let corner = 0; corner < 4; corner++) {
    const cornerU = corner & 1 ? f64(u + side) / SIDE + OVERLAP : f64(u) / SIDE - OVERLAP;
    const cornerV = corner & 2 ? f64(v + side) / SIDE + OVERLAP : f64(v) / SIDE - OVERLAP;
    measureCorner(octant, corner, cornerU, cornerV, facets, count);
  }
  const kept = facets + usize(count) * 4;
  let keptCount = 0;
  for (let i = 0; i < count; i++) {
    if (!isBeaten(i)) setInt(kept, keptCount++, getInt(facets, i));
  }
  if (keptCount <= 4 || side === 1) {
    fillSquare(octant, u, v, side, writePages(kept, keptCount));
    return;
  }
  const half = side >> 1;
  for (let part = 0; part < 4; part++) {
    divide(octant, u + (part & 1) * half, v + (part >> 1) * half, half, kept, keptCount);
  }
}

function measureCorner(octant: i32, corner: i32, u: f64, v: f64, facets: usize, count: i32): void {
  const x = octant & 1 ? -u : u;
  const y = octant & 2 ? -v : v;
  const z = octant & 4 ? u + v - 1 : 1 - u - v;
  let highest = -Infinity;
  for (let i = 0; i < count; i++) {
    const facet = getInt(facets, i);
    const height = row(facet, 0) * x + row(facet, 1) * y + row(facet, 2) * z;
    set(heights, 4 * i + corner, height);
    if (height > highest) {
      highest = height;
      setInt(leaders, corner, i);
    }
  }
}

function isBeaten(i: i32): bool {
  for (let corner = 0; corner < 4; corner++) {
    const leader = getInt(leaders, corner);
    let beaten = true;
    for (let k = 0; k < 4 && beaten; k++) beaten = get(heights, 4 * leader + k) > get(heights, 4 * i + k);
    if (beaten) return true;
  }
  return false;
}

function writePages(facets: usize, count: i32): usize {
  const first = nextPage;
  for (let start = 0; start < count; start += 4) {
    if (nextPage + PAGE_BYTES > usize(memory.size()) << 16) memory.grow(4);
    for (let slot = 0; slot < 4; slot++) {
      const facet = getInt(facets, min(start + slot, count - 1));
      for (let axis = 0; axis < 3; axis++) set(nextPage, 6 * (slot >> 1) + 2 * axis + (slot & 1), row(facet, axis));
      set(nextPage, 12 + slot, f64(facet));
    }
    store<i32>(nextPage, i32(start + 4 < count), 128);
    nextPage += PAGE_BYTES;
  }
  return first;
}

function fillSquare(octant: i32, u: i32, v: i32, side: i32, page: usize): void {
  for (let i = u; i < u + side; i++) {
    for (let j = v; j < v + side; j++) setInt(chart, (octant * SIDE + i) * SIDE + j, i32(page));
  }
}
