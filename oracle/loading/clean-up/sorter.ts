import { pointCount, pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import type { Vector } from "../../geometry/vector.js";
import type { Foreign } from "../removals.js";

/** What a place is, if it is not the stone. It is learnt from a sample, and answers for any point or triangle. */
export type Sorter = (coordinates: Vector, point: number) => Foreign | undefined;

export function pointsWhere(points: PointSet, isKept: (point: number) => boolean): PointSet {
  const kept = new Uint32Array(pointCount(points));
  let count = 0;
  for (let point = 0; point < kept.length; point++) if (isKept(point)) kept[count++] = point;
  return count === kept.length ? points : pointsAt(points, kept.subarray(0, count));
}

export function shareOf<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

export function indicesOf(points: PointSet): number[] {
  return Array.from({ length: pointCount(points) }, (_, point) => point);
}
