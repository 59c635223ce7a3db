// One robust Gauss-Newton step that brings points in space onto the surface of the scaled polytope.

import { MISFIT, SCALE, TRANSLATION } from "../layout";
import { row } from "./body";
import { locate } from "./locate";
import { at, get, getInt, set } from "./memory";

/** Three turns, three shifts and the scale. The eighth column of the equations is their right side. */
const UNKNOWNS = 7;
/** A point this many misfits from the surface counts half. */
const HALF_WEIGHT: f64 = 4;

const equations = memory.data(448, 16);
const slopes = memory.data(64, 16);

/** Records the fit's misfit, counting no point as further than `clip`, and then improves the fit. */
export function stepFit(points: usize, count: i32, fit: usize, clip: f64, distances: usize, facets: usize): void {
  locate(points, count, fit, distances, facets);
  let total: f64 = 0;
  for (let i = 0; i < count; i++) {
    const facet = getInt(facets, i);
    const height =
      1 / sqrt(row(facet, 0) * row(facet, 0) + row(facet, 1) * row(facet, 1) + row(facet, 2) * row(facet, 2));
    total += min(clip, abs(get(distances, i) - get(fit, SCALE)) * height);
  }
  set(fit, MISFIT, total / f64(count));
  if (total === 0) return;
  memory.fill(equations, 0, 448);
  for (let i = 0; i < count; i++) addPoint(at(points, 3 * i), getInt(facets, i), get(distances, i), fit);
  solveEquations();
  applyStep(fit);
}

function mapped(fit: usize, axis: i32, point: usize): f64 {
  const sum = get(fit, 3 * axis) * get(point, 0) + get(fit, 3 * axis + 1) * get(point, 1);
  return sum + get(fit, 3 * axis + 2) * get(point, 2) + get(fit, TRANSLATION + axis);
}

function addPoint(point: usize, facet: i32, distance: f64, fit: usize): void {
  const x = mapped(fit, 0, point);
  const y = mapped(fit, 1, point);
  const z = mapped(fit, 2, point);
  const a = row(facet, 0);
  const b = row(facet, 1);
  const c = row(facet, 2);
  const gap = get(fit, SCALE) - distance;
  const first = f64x2(y * c - z * b, z * a - x * c);
  const second = f64x2(x * b - y * a, a);
  const third = f64x2(b, c);
  const fourth = f64x2(-1, gap);
  v128.store(slopes, first);
  v128.store(slopes, second, 16);
  v128.store(slopes, third, 32);
  v128.store(slopes, fourth, 48);
  // Cauchy's weight of the distance gap/|row|, times the 1/|row|² that turns the squared gap into a length.
  const half = HALF_WEIGHT * get(fit, MISFIT);
  const weight = 1 / (a * a + b * b + c * c + (gap * gap) / (half * half));
  for (let k = 0; k < UNKNOWNS; k++) {
    const factor = f64x2.splat(weight * get(slopes, k));
    const line = at(equations, 8 * k);
    v128.store(line, f64x2.add(v128.load(line), f64x2.mul(factor, first)));
    v128.store(line, f64x2.add(v128.load(line, 16), f64x2.mul(factor, second)), 16);
    v128.store(line, f64x2.add(v128.load(line, 32), f64x2.mul(factor, third)), 32);
    v128.store(line, f64x2.add(v128.load(line, 48), f64x2.mul(factor, fourth)), 48);
  }
}

/** Gauss-Jordan elimination. The damping holds still whatever the points leave undetermined. */
function solveEquations(): void {
  const damping = 1e-6 * (get(equations, 27) + get(equations, 36) + get(equations, 45));
  for (let k = 0; k < UNKNOWNS; k++) set(equations, 9 * k, get(equations, 9 * k) + damping);
  for (let k = 0; k < UNKNOWNS; k++) {
    for (let i = 0; i < UNKNOWNS; i++) {
      if (i === k) continue;
      const factor = get(equations, 8 * i + k) / get(equations, 9 * k);
      for (let j = k; j < 8; j++)
        set(equations, 8 * i + j, get(equations, 8 * i + j) - factor * get(equations, 8 * k + j));
    }
  }
  for (let k = 0; k < UNKNOWNS; k++) set(slopes, k, get(equations, 8 * k + 7) / get(equations, 9 * k));
}

/** Turns the map by Cayley's formula, which needs no sine, and then shifts and scales it. */
function applyStep(fit: usize): void {
  const u = get(slopes, 0) / 2;
  const v = get(slopes, 1) / 2;
  const w = get(slopes, 2) / 2;
  const factor = 2 / (1 + u * u + v * v + w * w);
  if (!(factor > 0)) return;
  for (let column = 0; column < 4; column++) {
    const first = column < 3 ? column : TRANSLATION;
    const stride = column < 3 ? 3 : 1;
    const x = get(fit, first);
    const y = get(fit, first + stride);
    const z = get(fit, first + 2 * stride);
    const crossX = v * z - w * y;
    const crossY = w * x - u * z;
    const crossZ = u * y - v * x;
    set(fit, first, x + factor * (crossX + v * crossZ - w * crossY));
    set(fit, first + stride, y + factor * (crossY + w * crossX - u * crossZ));
    set(fit, first + 2 * stride, z + factor * (crossZ + u * crossY - v * crossX));
  }
  for (let k = 0; k < 4; k++) set(fit, TRANSLATION + k, get(fit, TRANSLATION + k) + get(slopes, 3 + k));
}
