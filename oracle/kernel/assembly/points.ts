// Passes over points that need no polytope.

import { dimension } from "./body";
import { at, get, set, splat } from "./memory";

const offset = memory.data(48, 16);

/** Replaces each point p by matrix·(p − origin). Subtracting first keeps far-off coordinates exact. */
export function reframe(points: usize, count: i32, matrix: usize, origin: usize): void {
  for (let i = 0; i < count; i++) {
    const point = at(points, i * dimension);
    for (let k = 0; k < dimension; k++) set(offset, k, get(point, k) - get(origin, k));
    for (let axis = 0; axis < dimension; axis++) {
      let sum: f64 = 0;
      for (let k = 0; k < dimension; k++) sum += get(matrix, axis * dimension + k) * get(offset, k);
      set(point, axis, sum);
    }
  }
}

/** Writes the least and then the greatest coordinate on each axis. A NaN among the points shows in both. */
export function measureBounds(points: usize, count: i32, bounds: usize): void {
  for (let axis = 0; axis < dimension; axis++) {
    let reach = f64x2.splat(-Infinity);
    let poison: f64 = 0;
    for (let i = 0; i < count; i++) {
      const value = get(points, i * dimension + axis);
      reach = f64x2.pmax(reach, f64x2.mul(f64x2.splat(value), f64x2(-1, 1)));
      poison += value - value;
    }
    set(bounds, axis, poison - f64x2.extract_lane(reach, 0));
    set(bounds, dimension + axis, poison + f64x2.extract_lane(reach, 1));
  }
}

/** The point that lies furthest along a direction. */
export function furthestAlong(points: usize, count: i32, direction: usize): i32 {
  let found = 0;
  let furthest = -Infinity;
  for (let i = 0; i < count; i++) {
    const point = at(points, i * dimension);
    let height: f64 = 0;
    if (dimension === 3) {
      height =
        get(point, 0) * get(direction, 0) + get(point, 1) * get(direction, 1) + get(point, 2) * get(direction, 2);
    } else {
      for (let k = 0; k < dimension; k++) height += get(point, k) * get(direction, k);
    }
    if (height > furthest) {
      furthest = height;
      found = i;
    }
  }
  return found;
}

/**
 * The point nearest to a target.
 * The points are in space, interleaved two by two: x x y y z z.
 */
export function nearest(pairs: usize, pairCount: i32, target: usize): i32 {
  const x = splat(target, 0);
  const y = splat(target, 1);
  const z = splat(target, 2);
  let found = 0;
  let least = Infinity;
  for (let pair = 0; pair < pairCount; pair++) {
    const block = at(pairs, 6 * pair);
    const dx = f64x2.sub(v128.load(block), x);
    const dy = f64x2.sub(v128.load(block, 16), y);
    const dz = f64x2.sub(v128.load(block, 32), z);
    const squared = f64x2.add(f64x2.add(f64x2.mul(dx, dx), f64x2.mul(dy, dy)), f64x2.mul(dz, dz));
    if (!v128.any_true(f64x2.lt(squared, f64x2.splat(least)))) continue;
    const first = f64x2.extract_lane(squared, 0);
    const second = f64x2.extract_lane(squared, 1);
    found = second < first ? 2 * pair + 1 : 2 * pair;
    least = min(first, second);
  }
  return found;
}
