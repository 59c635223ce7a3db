import type { PointSet } from "../geometry/types.js";

const GOLDEN_PART = 0.618_033_988_749_894_9;

/** Up to `wanted` different indices below `count`, ordered so that every prefix is spread over the whole range. */
export function spreadIndices(count: number, wanted: number): number[] {
  let stride = Math.max(1, Math.round(count * GOLDEN_PART));
  while (commonDivisor(stride, count) > 1) stride++;
  return Array.from({ length: Math.min(count, wanted) }, (_, i) => (i * stride) % count);
}

export function spreadSample({ dimension, coordinates }: PointSet, wanted: number): PointSet {
  const indices = spreadIndices(coordinates.length / dimension, wanted);
  const sample = new Float64Array(indices.length * dimension);
  for (let i = 0; i < indices.length; i++) {
    for (let axis = 0; axis < dimension; axis++)
      sample[i * dimension + axis] = coordinates[indices[i] * dimension + axis];
  }
  return { dimension, coordinates: sample };
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}
