/**
 * The grid of orientations of the paper's Lemma 12, over the whole rotation group. A rotation is the exponential of a
 * skew matrix, with one angle for each of the d(d-1)/2 pairs of axes. Moving those angles by a Euclidean distance α
 * moves any direction along an arc of at most α, so a cubic lattice of them covers the group.
 */
import { composePoses, identityPose } from "../../geometry/pose.js";
import type { Pose } from "../../geometry/types.js";
import { norm } from "../../geometry/vector.js";

const TAYLOR_TERMS = 16;

/** Rotations such that any other is within `angle` of one: no direction differs by more. */
export function* orientations(dimension: number, angle: number): Generator<Pose> {
  const { freedoms, step, radius } = latticeOf(dimension, angle);
  for (const angles of latticeBall(freedoms, step, radius * radius)) yield exponential(dimension, angles);
}

/** About how many orientations there are: the ball's volume over a lattice cube's. */
export function orientationCount(dimension: number, angle: number): number {
  const { freedoms, step, radius } = latticeOf(dimension, angle);
  return Math.ceil(unitBallVolume(freedoms) * (radius / step) ** freedoms);
}

/** A rotation turns at most ⌊d/2⌋ perpendicular planes, each by up to π. Half a cube's diagonal is `angle`. */
function latticeOf(dimension: number, angle: number) {
  const freedoms = (dimension * (dimension - 1)) / 2;
  const radius = Math.PI * Math.sqrt(Math.floor(dimension / 2)) + angle;
  return { freedoms, step: (2 * angle) / Math.sqrt(freedoms), radius };
}

function unitBallVolume(dimension: number): number {
  return dimension < 2 ? 1 + dimension : ((2 * Math.PI) / dimension) * unitBallVolume(dimension - 2);
}

function* latticeBall(freedoms: number, step: number, squaredRadius: number): Generator<number[]> {
  if (freedoms === 0) return yield [];
  const reach = Math.floor(Math.sqrt(Math.max(0, squaredRadius)) / step);
  for (let index = -reach; index <= reach; index++) {
    const first = index * step;
    for (const rest of latticeBall(freedoms - 1, step, squaredRadius - first * first)) yield [first, ...rest];
  }
}

/** By scaling and squaring. */
function exponential(dimension: number, angles: readonly number[]): Pose {
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * norm(angles))));
  const identity = identityPose(dimension);
  const skew = new Float64Array(dimension * dimension);
  for (let row = 1, pair = 0; row < dimension; row++) {
    for (let column = 0; column < row; column++, pair++) {
      skew[row * dimension + column] = angles[pair] / 2 ** squarings;
      skew[column * dimension + row] = -skew[row * dimension + column];
    }
  }
  let pose = identity;
  for (let term = TAYLOR_TERMS; term > 0; term--) {
    const { rotation } = composePoses({ ...identity, rotation: skew }, pose);
    pose = { ...identity, rotation: rotation.map((entry, i) => identity.rotation[i] + entry / term) };
  }
  for (let squaring = 0; squaring < squarings; squaring++) pose = composePoses(pose, pose);
  return pose;
}
