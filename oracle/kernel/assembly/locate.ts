// The pass that everything rests on: each point's convex distance and facet under an affine map.
// A map is its matrix, row by row, and then its translation.

import { chart, PAGE_BYTES, SIDE } from "./atlas";
import { dimension, facetCount, PAIR_BYTES, rowPairs } from "./body";
import { at, dot3, get, getInt, set, setInt, splat } from "./memory";

const image = memory.data(48, 16);

export function locate(points: usize, count: i32, map: usize, distances: usize, facets: usize): void {
  if (dimension === 3) locateByAtlas(points, count, map, distances, facets);
  else locateByAllFacets(points, count, map, distances, facets);
}

function locateByAtlas(points: usize, count: i32, map: usize, distances: usize, facets: usize): void {
  // Finding all the pages first lets the processor overlap the divisions and table reads of many points.
  const BATCH = 256;
  for (let start = 0; start < count; start += BATCH) {
    const size = min(BATCH, count - start);
    chartBatch(at(points, 3 * start), size, map);
    for (let i = 0; i < size; i++) readPages(i, at(distances, start + i), facets + usize(start + i) * 4);
  }
}

const batchX = memory.data(2048, 16);
const batchY = memory.data(2048, 16);
const batchZ = memory.data(2048, 16);
const batchSquares = memory.data(1024, 16);

/** Maps the points two at a time, and finds the square of the chart that each falls in. */
function chartBatch(points: usize, count: i32, map: usize): void {
  const last = f64x2.splat(SIDE - 1);
  for (let i = 0; i < count; i += 2) {
    const first = at(points, 3 * i);
    const second = i + 1 < count ? first + 24 : first;
    const px = v128.load64_lane(second, v128.load64_zero(first), 1);
    const py = v128.load64_lane(second + 8, v128.load64_zero(first + 8), 1);
    const pz = v128.load64_lane(second + 16, v128.load64_zero(first + 16), 1);
    const x = mapAxis(map, 0, px, py, pz);
    const y = mapAxis(map, 1, px, py, pz);
    const z = mapAxis(map, 2, px, py, pz);
    v128.store(at(batchX, i), x);
    v128.store(at(batchY, i), y);
    v128.store(at(batchZ, i), z);
    const length = f64x2.add(f64x2.add(f64x2.abs(x), f64x2.abs(y)), f64x2.abs(z));
    const scale = f64x2.div(f64x2.splat(SIDE), length);
    // A NaN, as at the origin, becomes step 0, so every square read is one that was filled.
    const u = f64x2.floor(f64x2.pmin(f64x2.mul(f64x2.abs(x), scale), last));
    const v = f64x2.floor(
      f64x2.pmin(f64x2.mul(f64x2.abs(y), scale), f64x2.pmin(last, f64x2.sub(f64x2.splat(SIDE), u))),
    );
    const octant = f64x2.add(f64x2.add(ifNegative(x, 1), ifNegative(y, 2)), ifNegative(z, 4));
    const square = f64x2.add(f64x2.mul(f64x2.add(f64x2.mul(octant, f64x2.splat(SIDE)), u), f64x2.splat(SIDE)), v);
    v128.store64_lane(batchSquares + usize(i) * 4, i32x4.trunc_sat_f64x2_s_zero(square), 0);
  }
}

function mapAxis(map: usize, axis: i32, x: v128, y: v128, z: v128): v128 {
  const xy = f64x2.add(f64x2.mul(splat(map, 3 * axis), x), f64x2.mul(splat(map, 3 * axis + 1), y));
  return f64x2.add(f64x2.add(xy, f64x2.mul(splat(map, 3 * axis + 2), z)), splat(map, 9 + axis));
}

function ifNegative(pair: v128, value: f64): v128 {
  return v128.and(f64x2.lt(pair, f64x2.splat(0)), f64x2.splat(value));
}

function readPages(i: i32, distance: usize, facet: usize): void {
  const x = splat(batchX, i);
  const y = splat(batchY, i);
  const z = splat(batchZ, i);
  let page = usize(getInt(chart, getInt(batchSquares, i)));
  let best = f64x2.splat(-Infinity);
  let winner = f64x2.splat(0);
  for (let more = true; more; page += PAGE_BYTES) {
    const first = dot3(page, x, y, z);
    const second = dot3(page + 48, x, y, z);
    winner = v128.bitselect(v128.load(page, 96), winner, f64x2.gt(first, best));
    best = f64x2.pmax(best, first);
    winner = v128.bitselect(v128.load(page, 112), winner, f64x2.gt(second, best));
    best = f64x2.pmax(best, second);
    more = load<i32>(page, 128) !== 0;
  }
  storeWinner(best, winner, distance, facet);
}

function storeWinner(best: v128, winner: v128, distance: usize, facet: usize): void {
  const swapped = v128.shuffle<f64>(best, best, 1, 0);
  const chosen = v128.bitselect(v128.shuffle<f64>(winner, winner, 1, 0), winner, f64x2.gt(swapped, best));
  v128.store64_lane(distance, f64x2.pmax(best, swapped), 0);
  setInt(facet, 0, i32(f64x2.extract_lane(chosen, 0)));
}

function locateByAllFacets(points: usize, count: i32, map: usize, distances: usize, facets: usize): void {
  memory.fill(image, 0, 48);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < dimension; axis++) {
      let sum = get(map, dimension * dimension + axis);
      for (let k = 0; k < dimension; k++) sum += get(map, axis * dimension + k) * get(points, i * dimension + k);
      set(image, axis, sum);
    }
    readAllFacets(at(distances, i), facets + usize(i) * 4);
  }
}

function readAllFacets(distance: usize, facet: usize): void {
  let best = f64x2.splat(-Infinity);
  let winner = f64x2.splat(0);
  let numbers = f64x2(0, 1);
  for (let pair = 0; 2 * pair < facetCount; pair++) {
    const block = rowPairs + usize(pair) * PAIR_BYTES;
    let height = dot3(block, splat(image, 0), splat(image, 1), splat(image, 2));
    if (dimension > 3) height = f64x2.add(height, dot3(block + 48, splat(image, 3), splat(image, 4), splat(image, 5)));
    winner = v128.bitselect(numbers, winner, f64x2.gt(height, best));
    best = f64x2.pmax(best, height);
    numbers = f64x2.add(numbers, f64x2.splat(2));
  }
  storeWinner(best, f64x2.pmin(winner, f64x2.splat(f64(facetCount - 1))), distance, facet);
}
