// Square matrices, row by row.

import { addScaled, axisVector, scale, type Vector } from "./vector.js";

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
  const work = rows.map((row, index) => Array.from(row).concat(axisVector(size, index)));
  for (let column = 0; column < size; column++) {
    let pivot = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(work[row][column]) > Math.abs(work[pivot][column])) pivot = row;
    }
    const leading = scale(work[pivot], 1 / work[pivot][column]);
    work[pivot] = work[column];
    work[column] = leading;
    for (let row = 0; row < size; row++) {
      if (row !== column) work[row] = addScaled(work[row], -work[row][column], leading);
    }
  }
  return work.map((row) => row.slice(size));
}
