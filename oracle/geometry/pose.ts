import { identityMatrix, product } from "./matrix.js";
import type { PointSet, Pose } from "./types.js";
import { dotRow, norm, type Vector } from "./vector.js";

/** `[w, x, y, z]`, the real part first. */
type Quaternion = [number, number, number, number];

export function identityPose(dimension: number): Pose {
  return { rotation: identityMatrix(dimension), translation: new Float64Array(dimension) };
}

export function applyPose({ rotation, translation }: Pose, { dimension, coordinates }: PointSet): PointSet {
  const moved = new Float64Array(coordinates.length);
  for (let start = 0; start < moved.length; start += dimension) {
    for (let row = 0; row < dimension; row++) {
      let sum = 0;
      for (let axis = 0; axis < dimension; axis++) sum += rotation[row * dimension + axis] * coordinates[start + axis];
      moved[start + row] = sum + translation[row];
    }
  }
  return { dimension, coordinates: moved };
}

/** The pose that applies `first`, then `second`. */
export function composePoses(second: Pose, first: Pose): Pose {
  const rotation = product(second.rotation, first.rotation, first.translation.length);
  const translation = second.translation.map((shift, row) => dotRow(second.rotation, row, first.translation) + shift);
  return { rotation, translation };
}

/** The rotation in space of a quaternion `[w, x, y, z]` of any length but zero. */
export function rotationOfQuaternion(quaternion: Vector): Float64Array {
  const w = quaternion[0];
  const x = quaternion[1];
  const y = quaternion[2];
  const z = quaternion[3];
  const square = w * w + x * x + y * y + z * z;
  const rotation = new Float64Array(9);
  rotation[0] = (w * w + x * x - y * y - z * z) / square;
  rotation[1] = (2 * (x * y - w * z)) / square;
  rotation[2] = (2 * (x * z + w * y)) / square;
  rotation[3] = (2 * (x * y + w * z)) / square;
  rotation[4] = (w * w - x * x + y * y - z * z) / square;
  rotation[5] = (2 * (y * z - w * x)) / square;
  rotation[6] = (2 * (x * z - w * y)) / square;
  rotation[7] = (2 * (y * z + w * x)) / square;
  rotation[8] = (w * w - x * x - y * y + z * z) / square;
  return rotation;
}

/** The unit quaternion of a rotation in space, with `w >= 0`. */
export function quaternionOfRotation(rotation: Vector): Quaternion {
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = Array.from(rotation);
  // Row k is the quaternion times four times its own component k, so the longest row is the most accurate.
  const multiples = [
    [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
    [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
    [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
    [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
  ];
  const longest = multiples.reduce((best, row) => (norm(row) > norm(best) ? row : best));
  const length = longest[0] < 0 ? -norm(longest) : norm(longest);
  return [longest[0] / length, longest[1] / length, longest[2] / length, longest[3] / length];
}
