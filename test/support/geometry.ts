import { transposed } from "../../oracle/geometry/matrix.js";
import type { Mesh, Pose } from "../../oracle/geometry/types.js";
import { cross, dot, dotRow, rowAt, subtract } from "../../oracle/geometry/vector.js";

export function invertPose(pose: Pose): Pose {
  const rotation = transposed(pose.rotation, pose.translation.length);
  return { rotation, translation: pose.translation.map((_, row) => -dotRow(rotation, row, pose.translation)) };
}

/** The volume that a closed mesh holds. Its triangles must all be wound the same way, in or out. */
export function meshVolume({ vertices, triangles }: Mesh): number {
  // Cones from a vertex of the mesh, not from the origin, lose nothing to large coordinates.
  const apex = rowAt(vertices, triangles[0], 3);
  const corner = (index: number) => subtract(rowAt(vertices, triangles[index], 3), apex);
  let volume = 0;
  for (let start = 0; start < triangles.length; start += 3) {
    volume += dot(corner(start), cross(corner(start + 1), corner(start + 2))) / 6;
  }
  return Math.abs(volume);
}
