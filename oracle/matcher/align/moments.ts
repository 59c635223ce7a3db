import { identityMatrix } from "../../geometry/matrix.js";
import type { Polytope } from "../../geometry/types.js";
import { addScaled, cross, norm, rowAt } from "../../geometry/vector.js";

/** The first and second moments of a surface in space, or of points spread over one. */
export interface Moments {
  readonly mean: number[];
  /** The root mean square distance from the mean. */
  readonly radius: number;
  /** A rotation whose rows are the principal axes. The last is the one most unlike the other two. */
  readonly axes: Float64Array;
  /** The variance along the last axis, as a part of that along all three. A third says nothing of the axes. */
  readonly lastShare: number;
}

/** Points this many times further out than nearly all the others are phantoms. */
const PHANTOM_REACH = 1.5;
const NEARLY_ALL = 0.97;
const POINTS_RANKED = 512;
const POINTS_WEIGHED = 2048;
const JACOBI_SWEEPS = 8;

/** Running sums of weight, and of weight times each coordinate and each product of two. */
class Sums {
  private readonly sums = new Float64Array(10);

  add(weight: number, x: number, y: number, z: number): void {
    const { sums } = this;
    sums[0] += weight;
    sums[1] += weight * x;
    sums[2] += weight * y;
    sums[3] += weight * z;
    sums[4] += weight * x * x;
    sums[5] += weight * x * y;
    sums[6] += weight * x * z;
    sums[7] += weight * y * y;
    sums[8] += weight * y * z;
    sums[9] += weight * z * z;
  }

  /** The places were measured from `origin`, which must be among them for no digits to be lost. */
  moments(origin: readonly number[]): Moments {
    const [, x, y, z, xx, xy, xz, yy, yz, zz] = this.sums.map((sum) => sum / this.sums[0]);
    const mean = [x, y, z];
    const scatter = Float64Array.of(xx, xy, xz, xy, yy, yz, xz, yz, zz).map(
      (product, at) => product - mean[at % 3] * mean[Math.floor(at / 3)],
    );
    const radius = Math.sqrt(Math.max(0, scatter[0] + scatter[4] + scatter[8]));
    const { axes, lastVariance } = principalAxes(scatter);
    return { mean: addScaled(origin, 1, mean), radius, axes, lastShare: lastVariance / (radius * radius) };
  }
}

/** Each facet is a fan of triangles, and each triangle is weighed at the middles of its edges, which is exact. */
export function surfaceMoments({ facets, vertices }: Polytope): Moments {
  const sums = new Sums();
  const addEdge = (weight: number, a: number, b: number): void => {
    const x = (vertices[a] + vertices[b]) / 2;
    sums.add(weight, x, (vertices[a + 1] + vertices[b + 1]) / 2, (vertices[a + 2] + vertices[b + 2]) / 2);
  };
  for (const { corners } of facets) {
    for (let k = 2; k < corners.length; k++) {
      const a = 3 * corners[0];
      const b = 3 * corners[k - 1];
      const c = 3 * corners[k];
      const weight = doubleArea(vertices, a, b, c);
      addEdge(weight, a, b);
      addEdge(weight, b, c);
      addEdge(weight, c, a);
    }
  }
  return sums.moments([0, 0, 0]);
}

function doubleArea(vertices: Float64Array, a: number, b: number, c: number): number {
  const from = (to: number): number[] => [
    vertices[to] - vertices[a],
    vertices[to + 1] - vertices[a + 1],
    vertices[to + 2] - vertices[a + 2],
  ];
  return norm(cross(from(b), from(c)));
}

/** Far phantom points are left out. The points come in spread order, so the first few stand for all. */
export function pointMoments(coordinates: Float64Array): Moments {
  const count = Math.min(coordinates.length / 3, POINTS_WEIGHED);
  const few = Math.min(count, POINTS_RANKED);
  const middle = [0, 1, 2].map((axis) => quantile(few, (i) => coordinates[3 * i + axis], 0.5));
  const offset = (i: number, axis: number): number => coordinates[3 * i + axis] - middle[axis];
  const limit = PHANTOM_REACH * quantile(few, (i) => norm([offset(i, 0), offset(i, 1), offset(i, 2)]), NEARLY_ALL);
  const sums = new Sums();
  for (let i = 0; i < count; i++) {
    const x = offset(i, 0);
    const y = offset(i, 1);
    const z = offset(i, 2);
    if (Math.sqrt(x * x + y * y + z * z) <= limit) sums.add(1, x, y, z);
  }
  return sums.moments(middle);
}

function quantile(count: number, valueAt: (index: number) => number, part: number): number {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = valueAt(i);
  return values.sort()[Math.floor(part * count)];
}

/** Jacobi's method, in the form that needs square roots only. */
function principalAxes(scatter: Float64Array): { axes: Float64Array; lastVariance: number } {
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
  const odd = flattened ? least : most;
  const [first, last] = [rowAt(vectors, middle, 3), rowAt(vectors, odd, 3)];
  return { axes: Float64Array.of(...first, ...cross(last, first), ...last), lastVariance: scatter[4 * odd] };
}
