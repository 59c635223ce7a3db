// A dual simplex for programs in eight boxed unknowns: minimise objective·z subject to row·z <= limit.
// Rows can be added between calls to `solve`. Nothing it returns is trusted: its multipliers only suggest
// a combination of rows, from which proof.ts derives a bound by itself.
// It is our own because the search solves thousands of these in a few milliseconds, adds rows between solves, and
// needs the multipliers.

import { BASIS, EDGES, MULTIPLIERS, OBJECTIVE, ROW_LENGTH, ROWS, SOLUTION, UNKNOWNS } from "../layout";
import { at, get, set, setInt, sumOfLanes } from "./memory";

const MAX_PIVOTS = 200;
const PIVOT_TOLERANCE: f64 = 1e-9;
/** How far along the ray of an infeasible program the multipliers are taken. */
const RAY_LENGTH: f64 = 1e6;

const rates = memory.data(64, 16);

function dot8(a: usize, b: usize): f64 {
  const low = f64x2.add(f64x2.mul(v128.load(a), v128.load(b)), f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  const high = f64x2.add(f64x2.mul(v128.load(a, 32), v128.load(b, 32)), f64x2.mul(v128.load(a, 48), v128.load(b, 48)));
  return sumOfLanes(f64x2.add(low, high));
}

function addMultiple(target: usize, source: usize, factor: f64): void {
  const pair = f64x2.splat(factor);
  v128.store(target, f64x2.add(v128.load(target), f64x2.mul(pair, v128.load(source))));
  v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(pair, v128.load(source, 16))), 16);
  v128.store(target, f64x2.add(v128.load(target, 32), f64x2.mul(pair, v128.load(source, 32))), 32);
  v128.store(target, f64x2.add(v128.load(target, 48), f64x2.mul(pair, v128.load(source, 48))), 48);
}

/** Starts from the corner of the box that is best for the objective. */
export function restart(program: usize): void {
  memory.fill(at(program, EDGES), 0, UNKNOWNS * UNKNOWNS * 8);
  for (let k = 0; k < UNKNOWNS; k++) {
    const cost = get(program, OBJECTIVE + k);
    const side = cost < 0 ? 2 * k : 2 * k + 1;
    const sign: f64 = cost < 0 ? 1 : -1;
    setInt(at(program, BASIS), k, side);
    set(program, SOLUTION + k, sign * get(program, ROWS + ROW_LENGTH * side + UNKNOWNS));
    // A slightly different cost for each free unknown breaks the ties that make the method stall.
    set(program, MULTIPLIERS + k, cost === 0 ? 1e-11 * f64(k + 9) : abs(cost));
    set(program, EDGES + UNKNOWNS * k + k, -sign);
  }
}

/** Pivots until no row is broken by more than `tolerance`. Returns false if the rows seem to have no solution. */
export function solve(program: usize, rowCount: i32, tolerance: f64): bool {
  set(program, MULTIPLIERS + UNKNOWNS, 0);
  for (let pivots = 0; pivots < MAX_PIVOTS; pivots++) {
    let entering = -1;
    let excess = tolerance;
    for (let i = 0; i < rowCount; i++) {
      const row = at(program, ROWS + ROW_LENGTH * i);
      const broken = dot8(row, at(program, SOLUTION)) - get(row, UNKNOWNS);
      if (broken > excess) {
        excess = broken;
        entering = i;
      }
    }
    if (entering < 0) break;
    const leaving = chooseLeaving(program, at(program, ROWS + ROW_LENGTH * entering));
    if (leaving < 0) {
      followRay(program, entering);
      return false;
    }
    pivot(program, entering, leaving, excess);
  }
  return true;
}

/** Fills `rates` with how fast each edge mends the row, and picks the edge that costs least for it. */
function chooseLeaving(program: usize, row: usize): i32 {
  let leaving = -1;
  let cheapest = Infinity;
  for (let k = 0; k < UNKNOWNS; k++) {
    const rate = -dot8(row, at(program, EDGES + UNKNOWNS * k));
    set(rates, k, rate);
    if (rate > PIVOT_TOLERANCE && get(program, MULTIPLIERS + k) < cheapest * rate) {
      cheapest = get(program, MULTIPLIERS + k) / rate;
      leaving = k;
    }
  }
  return leaving;
}

function pivot(program: usize, entering: i32, leaving: i32, excess: f64): void {
  const edge = at(program, EDGES + UNKNOWNS * leaving);
  const inverse = 1 / get(rates, leaving);
  const price = get(program, MULTIPLIERS + leaving) * inverse;
  for (let k = 0; k < UNKNOWNS; k += 2)
    v128.store(at(edge, k), f64x2.mul(v128.load(at(edge, k)), f64x2.splat(inverse)));
  addMultiple(at(program, SOLUTION), edge, excess);
  for (let k = 0; k < UNKNOWNS; k++) {
    if (k === leaving) continue;
    addMultiple(at(program, EDGES + UNKNOWNS * k), edge, -get(rates, k));
    set(program, MULTIPLIERS + k, max(0, get(program, MULTIPLIERS + k) - price * get(rates, k)));
  }
  set(program, MULTIPLIERS + leaving, price);
  setInt(at(program, BASIS), leaving, entering);
}

function followRay(program: usize, entering: i32): void {
  for (let k = 0; k < UNKNOWNS; k++) {
    set(program, MULTIPLIERS + k, max(0, get(program, MULTIPLIERS + k) - RAY_LENGTH * get(rates, k)));
  }
  set(program, MULTIPLIERS + UNKNOWNS, RAY_LENGTH);
  setInt(at(program, BASIS), UNKNOWNS, entering);
}
