import { identityMatrix } from "../../geometry/matrix.js";
import type { Polytope } from "../../geometry/types.js";
import { cross, norm, rowAt, subtract } from "../../geometry/vector.js";

/** The first and second moments of a surface in space, or of points spread over one. */
export interface Moments {
  readonly mean: number[];
  /** The root mean square distance from the mean. */
  readonly radius: number;
  /** A rotation whose rows are the principal axes. The last is the one most unlike the other two. */
  readonly axes: Float64Array;
}

/** Points this many times further out than nearly all the others are phantoms. */
const PHANTOM_REACH = 1.5;
const NEARLY_ALL = 0.97;
const JACOBI_SWEEPS = 8;

/** Each triangle is weighed at the middles of its edges, which is exact for second moments. */
export function surfaceMoments({ facets, vertices }: Polytope): Moments {
  const places: number[] = [];
  const weights: number[] = [];
  for (const { corners } of facets) {
    const a = rowAt(vertices, corners[0], 3);
    for (let k = 2; k < corners.length; k++) {
      const [b, c] = [rowAt(vertices, corners[k - 1], 3), rowAt(vertices, corners[k], 3)];
      const weight = norm(cross(subtract(b, a), subtract(c, a)));
      for (let axis = 0; axis < 3; axis++) places.push((a[axis] + b[axis]) / 2);
      for (let axis = 0; axis < 3; axis++) places.push((b[axis] + c[axis]) / 2);
      for (let axis = 0; axis < 3; axis++) places.push((c[axis] + a[axis]) / 2);
      weights.push(weight, weight, weight);
    }
  }
  return weightedMoments(Float64Array.from(places), Float64Array.from(weights));
}

/** Far phantom points are given no weight. The points come in spread order, so the first few stand for all. */
export function pointMoments(coordinates: Float64Array): Moments {
  const count = coordinates.length / 3;
  const few = Math.min(count, 512);
  const middle = [0, 1, 2].map((axis) => quantile(few, (i) => coordinates[3 * i + axis], 0.5));
  const squaredReach = (i: number): number => {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const offset = coordinates[3 * i + axis] - middle[axis];
      sum += offset * offset;
    }
    return sum;
  };
  const limit = PHANTOM_REACH * PHANTOM_REACH * quantile(few, squaredReach, NEARLY_ALL);
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) weights[i] = squaredReach(i) <= limit ? 1 : 0;
  return weightedMoments(coordinates, weights);
}

function quantile(count: number, valueAt: (index: number) => number, part: number): number {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = valueAt(i);
  return values.sort()[Math.floor(part * count)];
}

function weightedMoments(places: Float64Array, weights: Float64Array): Moments {
  const mean = [0, 0, 0];
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    total += weights[i];
    for (let axis = 0; axis < 3; axis++) mean[axis] += weights[i] * places[3 * i + axis];
  }
  for (let axis = 0; axis < 3; axis++) mean[axis] /= total;
  const scatter = new Float64Array(9);
  for (let i = 0; i < weights.length; i++) {
    for (let row = 0; row < 3; row++) {
      const moment = (weights[i] / total) * (places[3 * i + row] - mean[row]);
      for (let k = 0; k < 3; k++) scatter[3 * row + k] += moment * (places[3 * i + k] - mean[k]);
    }
  }
  return { mean, radius: Math.sqrt(scatter[0] + scatter[4] + scatter[8]), axes: principalAxes(scatter) };
}

/** Jacobi's method, in the form that needs square roots only. */
function principalAxes(scatter: Float64Array): Float64Array {
  const vectors = identityMatrix(3);
  for (let step = 0; step < 3 * JACOBI_SWEEPS; step++) {
    const [p, q] = [step % 3, (step + 1) % 3];
    if (scatter[3 * p + q] === 0) continue;
    const ratio = (scatter[4 * q] - scatter[4 * p]) / (2 * scatter[3 * p + q]);
    const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
    const cosine = 1 / Math.sqrt(tangent * tangent + 1);
    const mix = (matrix: Float64Array, first: number, second: number): void => {
      const [a, b] = [matrix[first], matrix[second]];
      matrix[first] = cosine * (a - tangent * b);
      matrix[second] = cosine * (b + tangent * a);
    };
    for (let k = 0; k < 3; k++) mix(scatter, 3 * k + p, 3 * k + q);
    for (let k = 0; k < 3; k++) mix(scatter, 3 * p + k, 3 * q + k);
    for (let k = 0; k < 3; k++) mix(vectors, 3 * p + k, 3 * q + k);
  }
  const [least, middle, most] = [0, 1, 2].sort((i, j) => scatter[4 * i] - scatter[4 * j]);
  const flattened = scatter[4 * middle] * scatter[4 * middle] > scatter[4 * least] * scatter[4 * most];
  const [first, last] = [rowAt(vectors, middle, 3), rowAt(vectors, flattened ? least : most, 3)];
  return Float64Array.of(...first, ...cross(last, first), ...last);
}
