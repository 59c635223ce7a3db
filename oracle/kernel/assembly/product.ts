// Products of matrices that lie row by row. Every sum is taken in the order of its terms.

import { at, get, set } from "./memory";

/** Adds `left·right` to `out`, which is `rows` by `columns`. */
export function multiply(left: usize, right: usize, out: usize, rows: i32, inner: i32, columns: i32): void {
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++)
      addScaled(at(out, i * columns), get(left, i * inner + k), at(right, k * columns), columns);
  }
}

/** Adds `matrixᵀ·diag(weights)·matrix` to `out`, which is `columns` square. */
export function gram(matrix: usize, weights: usize, out: usize, rows: i32, columns: i32): void {
  for (let k = 0; k < rows; k++) {
    const row = at(matrix, k * columns);
    for (let i = 0; i < columns; i++) addScaled(at(out, i * columns), get(weights, k) * get(row, i), row, columns);
  }
}

/** Writes the dot product of each row of `left` with the row of `right` that lies `stride` places after the last. */
export function dotRows(left: usize, right: usize, stride: i32, out: usize, rows: i32, columns: i32): void {
  for (let i = 0; i < rows; i++) {
    let sum: f64 = 0;
    for (let k = 0; k < columns; k++) sum += get(left, i * columns + k) * get(right, i * stride + k);
    set(out, i, sum);
  }
}

function addScaled(sums: usize, factor: f64, row: usize, length: i32): void {
  const factors = f64x2.splat(factor);
  const end = usize(length & ~1) << 3;
  for (let byte: usize = 0; byte < end; byte += 16) {
    v128.store(sums + byte, f64x2.add(v128.load(sums + byte), f64x2.mul(factors, v128.load(row + byte))));
  }
  if (length & 1) set(sums, length - 1, get(sums, length - 1) + factor * get(row, length - 1));
}
