// Square matrices, row by row.

import type { Vector } from "../geometry/vector.js";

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
