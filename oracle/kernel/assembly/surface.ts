// Points laid on a stone's facets, in millimetres. verdict/measure/placement.ts says what the steps are for.

import {
  ACROSS,
  ALONG,
  COUNT,
  CURVATURE,
  FIRST_SUM,
  HEIGHT,
  HIGHEST,
  LOWEST,
  MIDDLE,
  PLANE_LENGTH,
  SCALE,
  SUMS_LENGTH,
  TRANSLATION,
  WARP,
} from "../layout";
import { at, get, getInt, set, setInt } from "./memory";

/** In radii, squared. No point of a stone lies this far out. */
const FURTHEST_SQUARED: f64 = 16;
/** A point near the surface is a step or two from its nearest facet. For one far off, the facet matters little. */
const MOST_STEPS = 4;

let planes: usize = 0;
let neighbours: usize = 0;

/** In `links`, entries `f` and `f + 1` say where in the same array the list of facet f's neighbours starts and ends. */
export function setSurface(records: usize, links: usize): void {
  planes = records;
  neighbours = links;
}

/** Writes each point at a fit's pose, divided by its scale. */
export function position(points: usize, count: i32, fit: usize, positions: usize): void {
  const scale = get(fit, SCALE);
  for (let i = 0; i < 3 * count; i += 3) {
    const x = get(points, i);
    const y = get(points, i + 1);
    const z = get(points, i + 2);
    set(positions, i, (along(fit, x, y, z) + get(fit, TRANSLATION)) / scale);
    set(positions, i + 1, (along(at(fit, 3), x, y, z) + get(fit, TRANSLATION + 1)) / scale);
    set(positions, i + 2, (along(at(fit, 6), x, y, z) + get(fit, TRANSLATION + 2)) / scale);
  }
}

/** Divides located points' convex distances by the scale, and writes how far outside its facet's plane each lies. */
export function deviate(distances: usize, facets: usize, count: i32, scale: f64, deviations: usize): void {
  for (let i = 0; i < count; i++) {
    const distance = get(distances, i) / scale;
    set(distances, i, distance);
    set(deviations, i, (distance - 1) * get(planeOf(getInt(facets, i)), HEIGHT));
  }
}

/** Moves points in place by a stretch and a warp. */
export function undistort(positions: usize, count: i32, distortion: usize): void {
  const k = get(distortion, CURVATURE);
  for (let i = 0; i < 3 * count; i += 3) {
    const x = get(positions, i);
    const y = get(positions, i + 1);
    const z = get(positions, i + 2);
    // A phantom far from the stone is beyond what the fit knows, and its square would throw it anywhere.
    if (k * (x * x + y * y + z * z) > FURTHEST_SQUARED) continue;
    const xx = k * x * x - 1.0 / 3;
    const yy = k * y * y - 1.0 / 3;
    const zz = k * z * z - 1.0 / 3;
    for (let axis = 0; axis < 3; axis++) {
      const warp = at(distortion, WARP + axis);
      const move = along(at(distortion, 3 * axis), x, y, z) + get(warp, 0) * xx + get(warp, 3) * yy + get(warp, 6) * zz;
      const twist = k * (get(warp, 9) * x * y + get(warp, 12) * x * z + get(warp, 15) * y * z);
      set(positions, i + axis, get(positions, i + axis) + (move + twist));
    }
  }
}

/**
 * Moves each point on to the neighbouring plane that it lies furthest out of, and adds `lift` to its deviation.
 * If the points were moved since their deviations were written, those are measured again first.
 */
export function settle(
  positions: usize,
  facets: usize,
  deviations: usize,
  count: i32,
  wereMoved: bool,
  lift: f64,
): void {
  for (let i = 0; i < count; i++) {
    const x = get(positions, 3 * i);
    const y = get(positions, 3 * i + 1);
    const z = get(positions, 3 * i + 2);
    let facet = getInt(facets, i);
    let deviation = wereMoved ? heightOver(planeOf(facet), x, y, z) : get(deviations, i);
    for (let step = 0, from = -1; step < MOST_STEPS && facet !== from; step++) {
      from = facet;
      for (let link = getInt(neighbours, from), end = getInt(neighbours, from + 1); link < end; link++) {
        const height = heightOver(planeOf(getInt(neighbours, link)), x, y, z);
        if (height <= deviation) continue;
        deviation = height;
        facet = getInt(neighbours, link);
      }
    }
    setInt(facets, i, facet);
    set(deviations, i, deviation + lift);
  }
}

/** Adds each point to the sums of its group. A point of a negative group is left out. */
export function sumGroups(
  positions: usize,
  facets: usize,
  deviations: usize,
  groups: usize,
  count: i32,
  sums: usize,
): void {
  for (let i = 0; i < count; i++) {
    if (getInt(groups, i) < 0) continue;
    const plane = planeOf(getInt(facets, i));
    const x = get(positions, 3 * i) - get(plane, MIDDLE);
    const y = get(positions, 3 * i + 1) - get(plane, MIDDLE + 1);
    const z = get(positions, 3 * i + 2) - get(plane, MIDDLE + 2);
    const u = along(at(plane, ALONG), x, y, z);
    const v = along(at(plane, ACROSS), x, y, z);
    const d = get(deviations, i);
    const own = at(sums, SUMS_LENGTH * getInt(groups, i));
    add(own, COUNT, 1, u);
    add(own, FIRST_SUM + 1, v, d);
    add(own, FIRST_SUM + 3, u * u, u * v);
    add(own, FIRST_SUM + 5, v * v, u * d);
    add(own, FIRST_SUM + 7, v * d, d * d);
    if (d < get(own, LOWEST)) set(own, LOWEST, d);
    if (d > get(own, HIGHEST)) set(own, HIGHEST, d);
  }
}

function add(sums: usize, index: i32, first: f64, second: f64): void {
  v128.store(at(sums, index), f64x2.add(v128.load(at(sums, index)), f64x2(first, second)));
}

function planeOf(facet: i32): usize {
  return at(planes, PLANE_LENGTH * facet);
}

function heightOver(plane: usize, x: f64, y: f64, z: f64): f64 {
  return along(plane, x, y, z) - get(plane, HEIGHT);
}

function along(direction: usize, x: f64, y: f64, z: f64): f64 {
  return get(direction, 0) * x + get(direction, 1) * y + get(direction, 2) * z;
}
