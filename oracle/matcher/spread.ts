import { pointCount, pointsAt } from "../geometry/points.js";
import { GOLDEN_STEP } from "../geometry/random.js";
import type { PointSet } from "../geometry/types.js";

/** Up to `wanted` different indices below `count`, ordered so that every prefix is spread over the whole range. */
export function spreadIndices(count: number, wanted: number): number[] {
  let stride = Math.max(1, Math.round(count * GOLDEN_STEP));
  while (commonDivisor(stride, count) > 1) stride++;
  return Array.from({ length: Math.min(count, wanted) }, (_, i) => (i * stride) % count);
}

export function spreadSample(points: PointSet, wanted: number): PointSet {
  return pointsAt(points, spreadIndices(pointCount(points), wanted));
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}
