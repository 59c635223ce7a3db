import type { Shape } from "../formats/shape.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet } from "../geometry/types.js";
import { stoneInMesh } from "./clean-up/mesh.js";
import { sorterOf } from "./clean-up/scene.js";
import { pointsWhere } from "./clean-up/sorter.js";
import { withoutZeros } from "./clean-up/zeros.js";
import { type Counts, type Removal, removalsOf } from "./removals.js";

/** Half the share that a verdict may drop by default. So few strays are left in, for the verdict to list. */
const FEW = 0.0005;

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
  if (shape.kind === "mesh") {
    const { mesh, counts } = stoneInMesh(shape.mesh);
    return { shape: { ...shape, mesh }, removed: removalsOf(counts, "triangles") };
  }
  // A shadow scanner's outlines were sorted as they were read.
  if (shape.kind === "planes" || shape.solid) return { shape, removed: [] };
  const { points, removed } = findStoneInPoints(shape.points);
  return { shape: { ...shape, points }, removed };
}

export function findStoneInPoints(given: PointSet): FoundPoints {
  if (given.dimension !== 3) return { points: given, removed: [] };
  const measured = withoutZeros(given);
  const zeros = pointCount(given) - pointCount(measured);
  const sorter = sorterOf(measured);
  const counts: Counts = {};
  const isStone = (point: number) => {
    const kind = sorter?.(measured.coordinates, point);
    if (kind) counts[kind] = (counts[kind] ?? 0) + 1;
    return kind === undefined;
  };
  const stone = sorter ? pointsWhere(measured, isStone) : measured;
  const isFew = pointCount(measured) - pointCount(stone) <= FEW * pointCount(measured);
  return { points: isFew ? measured : stone, removed: removalsOf({ ...(isFew ? {} : counts), zeros }, "points") };
}
