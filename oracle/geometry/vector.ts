export type Vector = ArrayLike<number>;

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += a[axis] * b[axis];
  return sum;
}

/** The dot product of `vector` with one of the rows laid end to end in `rows`, with no view made of the row. */
export function dotRow(rows: Float64Array, row: number, vector: Vector): number {
  const start = row * vector.length;
  let sum = 0;
  for (let axis = 0; axis < vector.length; axis++) sum += rows[start + axis] * vector[axis];
  return sum;
}

export function rowAt(rows: Float64Array, row: number, dimension: number): Float64Array {
  return rows.subarray(row * dimension, (row + 1) * dimension);
}

export function norm(vector: Vector): number {
  return Math.sqrt(dot(vector, vector));
}

export function largestMagnitude(values: Vector): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** `a + factor·b`. */
export function addScaled(a: Vector, factor: number, b: Vector): number[] {
  const sum: number[] = [];
  for (let axis = 0; axis < a.length; axis++) sum.push(a[axis] + factor * b[axis]);
  return sum;
}

export function subtract(a: Vector, b: Vector): number[] {
  return addScaled(a, -1, b);
}

export function scale(vector: Vector, factor: number): number[] {
  const product: number[] = [];
  for (let axis = 0; axis < vector.length; axis++) product.push(vector[axis] * factor);
  return product;
}

export function unit(vector: Vector): number[] {
  return scale(vector, 1 / norm(vector));
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function zeros(dimension: number): number[] {
  return new Array<number>(dimension).fill(0);
}

export function axisVector(dimension: number, axis: number, length = 1): number[] {
  const vector = zeros(dimension);
  vector[axis] = length;
  return vector;
}

export function mean(vectors: readonly Vector[]): number[] {
  const sum = zeros(vectors[0].length);
  for (const vector of vectors) {
    for (let axis = 0; axis < sum.length; axis++) sum[axis] += vector[axis];
  }
  return scale(sum, 1 / vectors.length);
}

/** The part of `vector` that is perpendicular to an orthonormal basis. */
export function perpendicularPart(vector: Vector, basis: readonly Vector[]): number[] {
  let rest = Array.from(vector);
  for (const direction of basis) rest = addScaled(rest, -dot(rest, direction), direction);
  return rest;
}

/** Orders two rows by their first coordinate, then their second, and so on. */
export function compareRows(rows: Float64Array, first: number, second: number, dimension: number): number {
  for (let axis = 0; axis < dimension; axis++) {
    const difference = rows[first * dimension + axis] - rows[second * dimension + axis];
    if (difference !== 0) return difference;
  }
  return 0;
}

/** In space, two unit vectors at right angles to each other and to `normal`. */
export function tangentsOf(normal: Vector): [number[], number[]] {
  const along = unit(perpendicularPart(Math.abs(normal[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0], [normal]));
  return [along, cross(normal, along)];
}
