/** How far a placed hull can grow about its centroid before it meets its parent's hull, or another child's. */
import { minimise } from "../../geometry/linear-program.js";
import { applied } from "../../geometry/matrix.js";
import type { Polytope, Pose } from "../../geometry/types.js";
import { dot, type Vector } from "../../geometry/vector.js";
import { furthestAlong, type Placed, pointsIn } from "../body.js";

export interface HullContact {
  /** Negative when the child's centre is outside. */
  readonly scale: number;
  /** The way from the child's centre to the corner that touches, at the child's own size. */
  readonly corner: Vector;
}

/** A hollow child's hull is a little loose, so the caller says which corners count. */
export function contactWithHull(parent: Polytope, childCorners: Float64Array, pose: Pose): HullContact {
  const corners = applied(pose.rotation, childCorners, 3);
  let least: HullContact = { scale: Infinity, corner: [0, 0, 0] };
  for (const row of pointsIn(parent.rows)) {
    const at = furthestAlong(corners, row[0], row[1], row[2]);
    const corner = corners.subarray(at, at + 3);
    const scale = (1 - dot(row, pose.translation)) / dot(row, corner);
    if (scale < least.scale) least = { scale, corner };
  }
  return least;
}

/**
 * The least scale at which two hulls share a point, and the point: a linear program in those four numbers.
 * `sizes` scales each hull beforehand.
 */
export function contactBetween(
  first: Placed,
  second: Placed,
  sizes: readonly number[] = [1, 1],
): { scale: number; point: Vector } {
  const walls = [first, second].flatMap(({ body, pose }, which) =>
    pointsIn(applied(pose.rotation, body.hull.rows, 3, 1 / sizes[which])).map((row) => ({
      row,
      offset: dot(row, pose.translation),
    })),
  );
  const solution = minimise([0, 0, 0, 1], {
    dimension: 4,
    normals: Float64Array.from(walls.flatMap(({ row }) => [row[0], row[1], row[2], -1])),
    offsets: Float64Array.from(walls, ({ offset }) => offset),
  });
  if (solution.status !== "optimal") throw new Error(`Two bounded hulls gave an ${solution.status} program.`);
  return { scale: solution.value, point: solution.point.slice(0, 3) };
}
