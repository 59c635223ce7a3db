// How the poses of a cell move a point, to first order, with limits on what the first order leaves out.
//
// Let q0 be the quaternion at the middle of the cell, and q = q0 + δ any other. Then q·q0⁻¹ = (1 + s, v), where s and
// v = Σ δ_k·axis_k are linear in δ. With N = |q|²/|q0|², the rotation from q0 to q takes u to exactly
//
//   u + 2·(Σ y_k·axis_k) × u + (2/N)·v × (v × u),   where y = κ·δ and κ = (1 + s)/N.
//
// As (1 + s)² <= N, |κ| <= 1/√N. The linear programs have y and the centre's shift as their unknowns.

import {
  AXES,
  CENTRE,
  CHORD,
  HALVES,
  HIGH,
  LEAST_NORM,
  LEAST_STRETCH,
  LOW,
  QUATERNION,
  RANGES,
  REACH,
  ROTATION,
  SHIFTS,
  SPINS,
  STRIDE,
  TURNS,
} from "../layout";
import { dimension } from "./body";
import { at, get, set } from "./memory";

export function turnsOf(sweep: usize): i32 {
  return i32(get(sweep, TURNS));
}

/** Fills in a sweep from its cell. Part `chart` of the quaternion is 1, and the turns are its other parts. */
export function cover(sweep: usize, chart: i32): void {
  const turns = turnsOf(sweep);
  for (let k = 0; k < turns + dimension; k++) {
    const half = (get(sweep, HIGH + k) - get(sweep, LOW + k)) / 2;
    set(sweep, HALVES + k, half);
    set(sweep, RANGES + k, half);
  }
  coverTurns(sweep, chart, turns);
  let squared: f64 = 0;
  for (let k = 0; k < dimension; k++) {
    const half = get(sweep, HALVES + turns + k);
    set(sweep, CENTRE + k, get(sweep, LOW + turns + k) + half);
    squared += half * half;
    for (let axis = 0; axis < dimension; axis++) {
      set(sweep, SHIFTS + STRIDE * k + axis, get(sweep, ROTATION + STRIDE * axis + k) * half);
    }
  }
  set(sweep, REACH, sqrt(squared));
}

/** In the plane only the quaternion's first and last parts are used. */
function partOf(turn: i32, chart: i32, turns: i32): i32 {
  return turns === 1 ? 3 - chart : turn + i32(turn >= chart);
}

function coverTurns(sweep: usize, chart: i32, turns: i32): void {
  const quaternion = at(sweep, QUATERNION);
  for (let part = 0; part < 4; part++) set(quaternion, part, f64(part === chart));
  // |q0|², the least and greatest |q|², and the most that |δ·q0| can be.
  let middle: f64 = 1;
  let least: f64 = 1;
  let most: f64 = 1;
  let spread: f64 = 0;
  for (let k = 0; k < turns; k++) {
    const half = get(sweep, HALVES + k);
    const value = get(sweep, LOW + k) + half;
    const near = max(abs(value) - half, 0);
    set(quaternion, partOf(k, chart, turns), value);
    middle += value * value;
    least += near * near;
    most += (abs(value) + half) * (abs(value) + half);
    spread += abs(value) * half;
  }
  set(sweep, LEAST_NORM, least / middle);
  // 1 + s = q·q0/|q0|² >= 1 − spread/|q0|², and N <= most/|q0|².
  set(sweep, LEAST_STRETCH, (middle - spread) / most);
  const stretch = sqrt(middle / least);
  for (let k = 0; k < turns; k++) {
    set(sweep, RANGES + k, get(sweep, HALVES + k) * stretch);
    for (let axis = 0; axis < 3; axis++) {
      const value = vectorPart(partOf(k, chart, turns), quaternion, axis) / middle;
      set(sweep, AXES + STRIDE * k + axis, value);
      set(sweep, SPINS + STRIDE * k + axis, 2 * get(sweep, RANGES + k) * value);
    }
  }
  // The chord is 2·sin(θ/2) = 2·|v|/√N.
  set(sweep, CHORD, min(2, 2 * longestVectorPart(sweep, turns) * stretch));
  writeRotation(quaternion, middle, at(sweep, ROTATION));
}

/** One coordinate of the vector part of `e·conjugate(q)`, where e is the unit quaternion of this part. */
function vectorPart(part: i32, q: usize, axis: i32): f64 {
  if (part === 0) return -get(q, axis + 1);
  const own = part - 1;
  if (own === axis) return get(q, 0);
  const third = get(q, 4 - own - axis);
  return (axis - own + 3) % 3 === 1 ? third : -third;
}

/** The greatest |v|, which is reached at a corner. Opposite corners have the same. */
function longestVectorPart(sweep: usize, turns: i32): f64 {
  let longest: f64 = 0;
  for (let corner = 0; 2 * corner < 1 << turns; corner++) {
    let squared: f64 = 0;
    for (let axis = 0; axis < 3; axis++) {
      let sum: f64 = 0;
      for (let k = 0; k < turns; k++) {
        const step = get(sweep, HALVES + k) * get(sweep, AXES + STRIDE * k + axis);
        sum += (corner >> k) & 1 ? -step : step;
      }
      squared += sum * sum;
    }
    longest = max(longest, squared);
  }
  return sqrt(longest);
}

/** For q = (w, v): |q|²·Q = (2w² − |q|²)·I + 2·v·vᵀ + 2w·[v]×. Axes past the third stay as they are. */
function writeRotation(q: usize, squared: f64, rotation: usize): void {
  const w = get(q, 0);
  for (let i = 0; i < 3; i++) {
    const next = (i + 1) % 3;
    const along = 2 * get(q, i + 1) * get(q, next + 1);
    const across = 2 * w * get(q, ((i + 2) % 3) + 1);
    set(rotation, (STRIDE + 1) * i, (2 * (w * w + get(q, i + 1) * get(q, i + 1)) - squared) / squared);
    set(rotation, STRIDE * i + next, (along - across) / squared);
    set(rotation, STRIDE * next + i, (along + across) / squared);
    set(rotation, (STRIDE + 1) * (i + 3), 1);
  }
}

/** Writes where the middle pose of the cell puts a point. */
export function placeAtMiddle(sweep: usize, point: usize, image: usize): void {
  for (let axis = 0; axis < STRIDE; axis++) {
    let sum: f64 = 0;
    for (let k = 0; k < dimension && axis < dimension; k++) {
      sum += get(sweep, ROTATION + STRIDE * axis + k) * (get(point, k) - get(sweep, CENTRE + k));
    }
    set(image, axis, sum);
  }
}

/** One coordinate of Σ y_k·axis_k at a solution of the linear program. */
export function spinAt(sweep: usize, solution: usize, axis: i32): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < turnsOf(sweep); k++) sum += get(solution, k) * get(sweep, AXES + STRIDE * k + axis);
  return sum;
}

/** Writes the first-order map at a solution of the linear program. */
export function writeLinearMap(sweep: usize, solution: usize, map: usize): void {
  const rotation = at(sweep, ROTATION);
  for (let axis = 0; axis < dimension; axis++) {
    const next = (axis + 1) % 3;
    const last = (axis + 2) % 3;
    const nextSpin = 2 * spinAt(sweep, solution, next);
    const lastSpin = 2 * spinAt(sweep, solution, last);
    let shift: f64 = 0;
    for (let k = 0; k < dimension; k++) {
      const middle = get(rotation, STRIDE * axis + k);
      const entry = middle + nextSpin * get(rotation, STRIDE * last + k) - lastSpin * get(rotation, STRIDE * next + k);
      set(map, dimension * axis + k, entry);
      shift -= entry * get(sweep, CENTRE + k) + middle * get(solution, turnsOf(sweep) + k);
    }
    set(map, dimension * dimension + axis, shift);
  }
}
