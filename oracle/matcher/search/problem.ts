// The search works in a frame of its own, where the polytope and the scan are both about one unit across and
// the starting pose is the identity. On a round stone the frame's last axis is the stone's, so that the poses
// that are hard to rule out lie along one edge of the cells.

import { InputError } from "../../errors.js";
import { applied, identityMatrix, product, transposed } from "../../geometry/matrix.js";
import { rotationOfQuaternion } from "../../geometry/pose.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { dot, largestMagnitude, norm, rowAt } from "../../geometry/vector.js";
import { Cloud } from "../../kernel/cloud.js";
import type { Kernel } from "../../kernel/kernel.js";

/** A pose as the search holds it: a point p goes to `Q(quaternion)·(p − centre)`. */
export interface CentredPose {
  readonly quaternion: readonly number[];
  readonly centre: readonly number[];
}

export interface Problem {
  readonly kernel: Kernel;
  readonly dimension: number;
  /** How many parameters the rotation has: 0, 1 or 3. */
  readonly turns: number;
  readonly rows: Float64Array;
  /** The greatest length of a row: one over the distance of the nearest facet. */
  readonly steepness: number;
  readonly scan: Cloud;
  readonly bounds: { readonly min: readonly number[]; readonly max: readonly number[] };
  /** No point of the bounds is further than this from another. */
  readonly diameter: number;
}

/** How the search's frame lies in the caller's. */
export interface Frame {
  /** Turns the polytope. */
  readonly axes: Float64Array;
  /** Turns the scan, after `origin` is subtracted. */
  readonly rotation: Float64Array;
  readonly origin: readonly number[];
}

/** Returns the problem, and the length in the scan that became its unit. */
export function frameProblem(
  kernel: Kernel,
  rows: Float64Array,
  points: PointSet,
  frame: Frame,
  turns: number,
): { problem: Problem; unit: number } {
  const { dimension } = points;
  const scan = new Cloud(kernel, dimension, kernel.copyOf(points.coordinates));
  const unit = largestMagnitude(sidesOf(scan.bounds())) / 2 || 1;
  const matrix = kernel.copyOf(frame.rotation.map((value) => value / unit));
  kernel.run.reframe(scan.addressOf(0), scan.count, matrix.byteOffset, kernel.copyOf(frame.origin).byteOffset);
  const bounds = scan.bounds();
  const diameter = norm(sidesOf(bounds));
  if (!Number.isFinite(diameter)) {
    throw new InputError("The scan has a coordinate that is not a finite number. Remove that point.");
  }
  let steepness = 0;
  for (let facet = 0; facet < rows.length / dimension; facet++) {
    steepness = Math.max(steepness, norm(rowAt(rows, facet, dimension)));
  }
  return { problem: { kernel, dimension, turns, rows, steepness, scan, bounds, diameter }, unit };
}

function sidesOf({ min, max }: Problem["bounds"]): number[] {
  return max.map((value, axis) => value - min[axis]);
}

/** In the plane only the quaternion's first and last parts are used. Above three dimensions it is always one. */
export function rotationOf(quaternion: readonly number[], dimension: number): Float64Array {
  const spatial = rotationOfQuaternion(quaternion);
  if (dimension === 3) return spatial;
  const rotation = identityMatrix(dimension);
  if (dimension === 2) rotation.set([spatial[0], spatial[1], spatial[3], spatial[4]]);
  return rotation;
}

/** Writes a pose as a map for the kernel: the rotation, then the translation. */
export function writeMap({ quaternion, centre }: CentredPose, map: Float64Array): void {
  const dimension = centre.length;
  const rotation = rotationOf(quaternion, dimension);
  map.set(rotation);
  for (let axis = 0; axis < dimension; axis++)
    map[rotation.length + axis] = -dot(centre, rowAt(rotation, axis, dimension));
}

/** A pose in the search's frame as a pose in the caller's. */
export function callerPose({ quaternion, centre }: CentredPose, frame: Frame, unit: number): Pose {
  const size = centre.length;
  const turn = product(transposed(frame.axes, size), rotationOf(quaternion, size), size);
  const rotation = product(turn, frame.rotation, size);
  const far = applied(rotation, frame.origin, size);
  return { rotation, translation: applied(turn, centre, size, -unit).map((value, axis) => value - far[axis]) };
}
