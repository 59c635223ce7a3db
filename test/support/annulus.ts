/** Slow and plain ways to a narrow annulus, which share no reasoning with the matcher. */
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { minimise } from "../../oracle/geometry/linear-program.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose, composePoses, identityPose } from "../../oracle/geometry/pose.js";
import type { Random } from "../../oracle/geometry/random.js";
import type { Annulus, PointSet, Polytope, Pose } from "../../oracle/geometry/types.js";
import { addScaled, largestMagnitude, mean, scale, zeros } from "../../oracle/geometry/vector.js";

interface PosedAnnulus extends Annulus {
  readonly pose: Pose;
}

export function listOf(points: PointSet): number[][] {
  return Array.from({ length: pointCount(points) }, (_, index) => Array.from(pointAt(points, index)));
}

/** Whether the pose puts the origin in the points' hull, to `slack` of their size: no plane separates them. */
export function isAdmissible(points: PointSet, pose: Pose, slack = 1e-12): boolean {
  const placed = applyPose(pose, points);
  const { dimension } = placed;
  const size = largestMagnitude(placed.coordinates) || 1;
  const beyond = listOf(placed).map((point) => [...scale(point, -1 / size), 1]);
  const walls = zeros(dimension).flatMap((_, axis) => [1, -1].map((sign) => zeros(dimension + 1).with(axis, sign)));
  const solution = minimise([...zeros(dimension), -1], {
    dimension: dimension + 1,
    normals: pointSetOf([...beyond, ...walls]).coordinates,
    offsets: Float64Array.from([...beyond.map(() => 0), ...walls.map(() => 1)]),
  });
  return solution.status === "optimal" && -solution.value <= slack;
}

export function planeRotation(dimension: number, first: number, second: number, angle: number): Pose {
  const pose = identityPose(dimension);
  pose.rotation[first * dimension + first] = Math.cos(angle);
  pose.rotation[second * dimension + second] = Math.cos(angle);
  pose.rotation[first * dimension + second] = -Math.sin(angle);
  pose.rotation[second * dimension + first] = Math.sin(angle);
  return pose;
}

/** A pose with the given rotation whose centre is a random point of the hull. */
export function admissiblePose(points: PointSet, random: Random, rotation: Float64Array): Pose {
  const turned = listOf(applyPose({ rotation, translation: new Float64Array(points.dimension) }, points));
  const picked = zeros(1 + random.integer(points.dimension + 2)).map(() => turned[random.integer(turned.length)]);
  const share = random.uniform();
  const centre = addScaled(scale(mean(picked), share), 1 - share, mean(turned));
  return { rotation, translation: Float64Array.from(scale(centre, -1)) };
}

/** A random walk downhill from an admissible pose, through admissible poses. Its width is an upper bound on the least. */
export function descend(
  polytope: Polytope,
  points: PointSet,
  random: Random,
  { start, rotate, steps = 400 }: { start: Pose; rotate: boolean; steps?: number },
): PosedAnnulus {
  const { dimension } = polytope;
  const size = largestMagnitude(polytope.vertices);
  let best: PosedAnnulus = { ...annulusAt(polytope, points, start), pose: start };
  for (let step = 0; step < steps; step++) {
    const stride = best.width * 0.002 ** ((step / steps) * random.uniform(0.3, 1));
    const translation = Float64Array.from(zeros(dimension), () => random.normal() * stride * size * 0.3);
    let move: Pose = { ...identityPose(dimension), translation };
    for (let axis = 0; rotate && axis < (dimension * (dimension - 1)) / 2; axis++) {
      const angle = (random.normal() * stride * 0.3) / best.outer;
      move = composePoses(planeRotation(dimension, axis % dimension, (axis + 1) % dimension, angle), move);
    }
    const pose = composePoses(move, best.pose);
    const annulus = annulusAt(polytope, points, pose);
    if (annulus.width < best.width && isAdmissible(points, pose)) best = { ...annulus, pose };
  }
  return best;
}
