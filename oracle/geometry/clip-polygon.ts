import { addScaled, dot, subtract, type Vector } from "./vector.js";

/** The part of a convex polygon where `normal·x <= offset`. It has no corner when there is none. */
export function clipPolygon(polygon: readonly Vector[], normal: Vector, offset: number): Vector[] {
  const heights = polygon.map((corner) => dot(normal, corner) - offset);
  const kept: Vector[] = [];
  for (const [at, corner] of polygon.entries()) {
    const next = (at + 1) % polygon.length;
    if (heights[at] <= 0) kept.push(corner);
    if (heights[at] * heights[next] < 0) {
      kept.push(addScaled(corner, heights[at] / (heights[at] - heights[next]), subtract(polygon[next], corner)));
    }
  }
  return kept;
}
