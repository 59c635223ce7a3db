// Points in space as three 32-bit whole numbers each, the form in which a scan is committed to.

import { get, getInt, set, setInt } from "./memory";

const POINT_BYTES: usize = 12;
/** Fewer points than this are sorted by insertion. */
const SHORT_RUN = 48;
const starts = memory.data(1024, 16);

/** Widens `bounds`, three least and three greatest values, to hold the points. A NaN shows in both of its axis. */
export function widenBounds(points: usize, count: i32, bounds: usize): void {
  for (let axis = 0; axis < 3; axis++) {
    let least = get(bounds, axis);
    let greatest = get(bounds, 3 + axis);
    for (let i = axis; i < 3 * count; i += 3) {
      const value = get(points, i);
      if (value >= least && value <= greatest) continue;
      least = min(least, value);
      greatest = max(greatest, value);
    }
    set(bounds, axis, least);
    set(bounds, 3 + axis, greatest);
  }
}

/**
 * Writes one axis, times `factor`, rounded as `Math.round` does and less `origin`. Returns how many values had to be
 * pulled in to `limit` on either side.
 */
export function roundAxis(points: usize, count: i32, axis: i32, factor: f64, origin: f64, limit: f64, out: usize): i32 {
  let pulled = 0;
  for (let i = axis; i < 3 * count; i += 3) {
    const value = get(points, i) * factor;
    const above = ceil(value);
    let whole = above - f64(i32(above - 0.5 > value)) - origin;
    if (!(abs(whole) <= limit)) {
      whole = copysign(limit, whole);
      pulled++;
    }
    setInt(out, i, i32(whole));
  }
  return pulled;
}

export function divide(wholes: usize, length: i32, divisor: f64, out: usize): void {
  for (let i = 0; i < length; i++) set(out, i, f64(getInt(wholes, i)) / divisor);
}

/** Sorts by x, then y, then z, keeps each point once, and returns how many are left. `scratch` is as large. */
export function sortDistinct(points: usize, count: i32, scratch: usize): i32 {
  sortFrom(0, points, count, scratch);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const point = pointAt(points, i);
    if (kept === 0 || isBefore(pointAt(points, kept - 1), point)) copy(pointAt(points, kept++), point);
  }
  return kept;
}

/** Subtracts one axis's mean, rounded down, and returns it. */
export function centreAxis(points: usize, count: i32, axis: i32): i32 {
  let sum: i64 = 0;
  for (let i = axis; i < 3 * count; i += 3) sum += getInt(points, i);
  const mean = i32(sum / count) - i32(sum % count < 0);
  for (let i = axis; i < 3 * count; i += 3) setInt(points, i, getInt(points, i) - mean);
  return mean;
}

/** Sorts points that agree on the axes before `axis`. */
function sortFrom(axis: i32, points: usize, count: i32, scratch: usize): void {
  if (count < SHORT_RUN) {
    insertionSort(points, count, scratch);
    return;
  }
  radixSort(axis, points, count, scratch);
  if (axis === 2) return;
  for (let start = 0, end = 1; start < count; start = end++) {
    while (end < count && getInt(points, 3 * end + axis) === getInt(points, 3 * start + axis)) end++;
    if (end - start > 1) sortFrom(axis + 1, pointAt(points, start), end - start, scratch);
  }
}

/** A byte at a time, from the lowest, of each value's excess over the least. */
function radixSort(axis: i32, points: usize, count: i32, scratch: usize): void {
  let least = i32.MAX_VALUE;
  let greatest = i32.MIN_VALUE;
  for (let i = axis; i < 3 * count; i += 3) {
    least = min(least, getInt(points, i));
    greatest = max(greatest, getInt(points, i));
  }
  let from = points;
  for (let shift = 0; shift < 32 && (greatest - least) >>> shift !== 0; shift += 8) {
    const to = from === points ? scratch : points;
    distribute(from, to, count, axis, least, shift);
    from = to;
  }
  if (from !== points) memory.copy(points, from, usize(count) * POINT_BYTES);
}

function distribute(from: usize, to: usize, count: i32, axis: i32, least: i32, shift: i32): void {
  memory.fill(starts, 0, 1024);
  for (let i = axis; i < 3 * count; i += 3) {
    const digit = ((getInt(from, i) - least) >>> shift) & 255;
    setInt(starts, digit, getInt(starts, digit) + 1);
  }
  for (let digit = 0, start = 0; digit < 256; digit++) {
    const size = getInt(starts, digit);
    setInt(starts, digit, start);
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const digit = ((getInt(from, 3 * i + axis) - least) >>> shift) & 255;
    copy(pointAt(to, getInt(starts, digit)), pointAt(from, i));
    setInt(starts, digit, getInt(starts, digit) + 1);
  }
}

function insertionSort(points: usize, count: i32, held: usize): void {
  for (let i = 1; i < count; i++) {
    let gap = pointAt(points, i);
    copy(held, gap);
    for (; gap > points && isBefore(held, gap - POINT_BYTES); gap -= POINT_BYTES) copy(gap, gap - POINT_BYTES);
    copy(gap, held);
  }
}

function isBefore(a: usize, b: usize): bool {
  if (getInt(a, 0) !== getInt(b, 0)) return getInt(a, 0) < getInt(b, 0);
  return getInt(a, 1) !== getInt(b, 1) ? getInt(a, 1) < getInt(b, 1) : getInt(a, 2) < getInt(b, 2);
}

function copy(to: usize, from: usize): void {
  store<i64>(to, load<i64>(from));
  store<i32>(to, load<i32>(from, 8), 8);
}

function pointAt(points: usize, index: i32): usize {
  return points + usize(index) * POINT_BYTES;
}
