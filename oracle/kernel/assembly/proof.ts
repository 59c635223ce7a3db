// The rows of a cell's linear program, and the proof drawn from them.
//
// The unknowns are the turns y, the centre's shift, the inner radius r and the width w. Every row is true, up to
// the terms that sweep.ts leaves out, at each pose of the cell. So for any multipliers λ >= 0,
//
//   objective >= objective + Σ λ·(row − limit) + Σ λ·(terms left out),
//
// and the least of the right side over the cell is a bound. The simplex only suggests λ: if it were wrong, the
// bound would be weak, not false.

import {
  AXES,
  BASIS,
  BOX_ROWS,
  CHORD,
  CURVATURE_LOSS,
  DRIFT,
  HALVES,
  INNER,
  LEAST_NORM,
  MULTIPLIERS,
  NOTE_LENGTH,
  OBJECTIVE,
  RANGES,
  ROTATION,
  ROW_LENGTH,
  ROWS,
  STRIDE,
  UNKNOWNS,
  WIDTH,
} from "../layout";
import { dimension, row } from "./body";
import { at, get, getInt, set } from "./memory";
import { placeAtMiddle, turnsOf } from "./sweep";

const image = memory.data(48, 16);
/** The objective plus Σ λ·row, then Σ λ·limit. */
const combined = memory.data(72, 16);
/** Σ ±λ·a and Σ ±λ·a·uᵀ, over the rows' facets a and points u. */
const force = memory.data(24, 16);
const moment = memory.data(72, 16);

/** Writes `a·x <= r + w` if the sign is 1, or `r <= a·x + slack` if it is −1, and the row's note. */
export function writeRow(
  sweep: usize,
  line: usize,
  note: usize,
  point: usize,
  facet: i32,
  sign: f64,
  slack: f64,
): void {
  const turns = turnsOf(sweep);
  placeAtMiddle(sweep, point, image);
  for (let axis = 0; axis < 3; axis++) {
    set(note, axis, sign * row(facet, axis));
    set(note, 3 + axis, get(image, axis));
  }
  for (let k = 0; k < INNER; k++) set(line, k, 0);
  for (let k = 0; k < turns; k++) set(line, k, 2 * tripleProduct(at(sweep, AXES + STRIDE * k), image, note));
  let height: f64 = 0;
  for (let k = 0; k < dimension; k++) {
    let slope: f64 = 0;
    for (let axis = 0; axis < dimension; axis++) slope += row(facet, axis) * get(sweep, ROTATION + STRIDE * axis + k);
    set(line, turns + k, -sign * slope);
    height += row(facet, k) * get(image, k);
  }
  set(line, INNER, -sign);
  set(line, WIDTH, sign > 0 ? -1 : 0);
  set(line, UNKNOWNS, slack - sign * height);
}

/** (a × b)·c */
function tripleProduct(a: usize, b: usize, c: usize): f64 {
  const x = get(a, 1) * get(b, 2) - get(a, 2) * get(b, 1);
  const y = get(a, 2) * get(b, 0) - get(a, 0) * get(b, 2);
  const z = get(a, 0) * get(b, 1) - get(a, 1) * get(b, 0);
  return x * get(c, 0) + y * get(c, 1) + z * get(c, 2);
}

/**
 * From the program's present multipliers: at each pose of the cell with `r <= cap` and `w <= target`, the objective
 * is at least the result, less the sweep's drift times the distance of the pose's centre from the cell's.
 */
export function prove(sweep: usize, program: usize, notes: usize, cap: f64, target: f64, rounding: f64): f64 {
  const weight = combineRows(program, notes);
  let bound = min(0, get(combined, INNER) * cap) - get(combined, UNKNOWNS);
  bound += min(-get(combined, WIDTH) * cap, get(combined, WIDTH) * target);
  for (let k = 0; k < INNER; k++) bound -= abs(get(combined, k)) * get(sweep, RANGES + k);
  // force·(Q − Q0)·shift >= −|force|·chord·|shift|
  const squaredForce = get(force, 0) * get(force, 0) + get(force, 1) * get(force, 1) + get(force, 2) * get(force, 2);
  set(sweep, DRIFT, get(sweep, CHORD) * sqrt(squaredForce));
  set(sweep, CURVATURE_LOSS, curvatureLoss(sweep));
  return bound - get(sweep, CURVATURE_LOSS) - (1 + weight) * rounding;
}

/** Fills `combined`, `force` and `moment`, and returns Σ λ. The box's rows are left out: `prove` minimises over it. */
function combineRows(program: usize, notes: usize): f64 {
  for (let k = 0; k <= UNKNOWNS; k++) {
    set(combined, k, k < UNKNOWNS ? get(program, OBJECTIVE + k) : 0);
    set(moment, k, 0);
    set(force, k % 3, 0);
  }
  let weight: f64 = 0;
  for (let slot = 0; slot <= UNKNOWNS; slot++) {
    const index = getInt(at(program, BASIS), slot);
    const multiplier = get(program, MULTIPLIERS + slot);
    if (index < BOX_ROWS || !(multiplier > 0)) continue;
    weight += multiplier;
    for (let k = 0; k <= UNKNOWNS; k++) {
      set(combined, k, get(combined, k) + multiplier * get(program, ROWS + ROW_LENGTH * index + k));
    }
    const note = at(notes, NOTE_LENGTH * index);
    for (let i = 0; i < 3; i++) {
      const pull = multiplier * get(note, i);
      set(force, i, get(force, i) + pull);
      for (let j = 0; j < 3; j++) set(moment, 3 * i + j, get(moment, 3 * i + j) + pull * get(note, 3 + j));
    }
  }
  return weight;
}

/**
 * The second-order terms add up to (2/N)·(vᵀ·M·v − |v|²·trace M) for the moment M: a quadratic form in δ.
 * Bounding the sum, rather than each row, lets inner and outer rows cancel.
 */
function curvatureLoss(sweep: usize): f64 {
  const trace = get(moment, 0) + get(moment, 4) + get(moment, 8);
  let loss: f64 = 0;
  for (let k = 0; k < turnsOf(sweep); k++) {
    for (let l = 0; l <= k; l++) {
      const first = at(sweep, AXES + STRIDE * k);
      const second = at(sweep, AXES + STRIDE * l);
      let twice: f64 = 0;
      for (let i = 0; i < 3; i++) {
        twice -= 2 * trace * get(first, i) * get(second, i);
        for (let j = 0; j < 3; j++) {
          twice += get(first, i) * (get(moment, 3 * i + j) + get(moment, 3 * j + i)) * get(second, j);
        }
      }
      loss += (k === l ? max(0, -twice / 2) : abs(twice)) * get(sweep, HALVES + k) * get(sweep, HALVES + l);
    }
  }
  return (2 * loss) / get(sweep, LEAST_NORM);
}
