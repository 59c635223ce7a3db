// Square matrices, row by row.

import type { Vector } from "./vector.js";

export function product(left: Vector, right: Vector, size: number): Float64Array {
  const result = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < size; k++) result[i * size + j] += left[i * size + k] * right[k * size + j];
    }
  }
  return result;
}

export function transposed(matrix: Vector, size: number): Float64Array {
  return Float64Array.from({ length: size * size }, (_, at) => matrix[(at % size) * size + Math.floor(at / size)]);
}

/** `factor·matrix·v` for each of the vectors laid end to end. */
export function applied(matrix: Vector, vectors: Vector, size: number, factor = 1): Float64Array {
  const result = new Float64Array(vectors.length);
  for (let start = 0; start < vectors.length; start += size) {
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += matrix[i * size + k] * vectors[start + k];
      result[start + i] = factor * sum;
    }
  }
  return result;
}

export function identityMatrix(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let axis = 0; axis < size; axis++) matrix[axis * size + axis] = 1;
  return matrix;
}

/** The inverse of a list of rows, by Gauss-Jordan elimination with row pivoting. The matrix must be regular. */
export function invertMatrix(rows: readonly Vector[]): number[][] {
  const size = rows.length;
  const work = rows.map((row, index) => {
    const both = new Float64Array(2 * size);
    both.set(row);
    both[size + index] = 1;
    return both;
  });
  for (let column = 0; column < size; column++) {
    let pivot = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(work[row][column]) > Math.abs(work[pivot][column])) pivot = row;
    }
    const leading = work[pivot];
    const inverse = 1 / leading[column];
    // The columns before this one are done, and are not read again.
    for (let at = column; at < 2 * size; at++) leading[at] *= inverse;
    work[pivot] = work[column];
    work[column] = leading;
    for (const row of work) {
      const factor = -row[column];
      if (row !== leading) for (let at = column; at < 2 * size; at++) row[at] += factor * leading[at];
    }
  }
  return work.map((row) => Array.from(row.subarray(size)));
}
