import type { Shape } from "../formats/shape.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet } from "../geometry/types.js";
import { withoutZeros } from "./clean-up/zeros.js";
import { type Removal, removalsOf } from "./removals.js";

export interface FoundPoints {
  /** The very points that were given, if nothing was removed. */
  readonly points: PointSet;
  readonly removed: readonly Removal[];
}

export interface FoundShape {
  readonly shape: Shape;
  readonly removed: readonly Removal[];
}

/** The stone among what a file holds, in any units and any pose. It never sees a reference. */
export function findStone(shape: Shape): FoundShape {
  if (shape.kind !== "points") return { shape, removed: [] };
  const { points, removed } = findStoneInPoints(shape.points);
  return { shape: { ...shape, points }, removed };
}

export function findStoneInPoints(given: PointSet): FoundPoints {
  if (given.dimension !== 3) return { points: given, removed: [] };
  const points = withoutZeros(given);
  return { points, removed: removalsOf({ zeros: pointCount(given) - pointCount(points) }, "points") };
}
