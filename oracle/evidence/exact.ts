import { quaternionOfRotation, rotationOfQuaternion } from "../geometry/pose.js";
import type { Annulus, PointSet, Pose } from "../geometry/types.js";
import { largestMagnitude } from "../geometry/vector.js";
import { Cloud } from "../kernel/cloud.js";
import { Kernel } from "../kernel/kernel.js";
import { type PointProof, provePoint } from "./commitment.js";
import { ExactGauge } from "./exact-gauge.js";
import { dropBudget, type Policy, RADIUS_UNIT } from "./policy.js";
import type { CanonicalReference } from "./reference.js";
import { type Finding, type IntegerPose, MAX_INT48, MAX_UINT48 } from "./report.js";
import { type CanonicalScan, pointsOf } from "./scan.js";
import { PM_PER_MM } from "./units.js";

/** A distance takes a few dozen roundings of 2^-53 each, relative to |row|·(|point| + |translation|). */
const FLOAT_ERROR = 1e-13;

interface Extreme {
  readonly index: number;
  readonly distance: bigint;
}

/** Rounding a unit quaternion at this length turns a point 10 mm out by under 0.02 nm. */
const QUATERNION_LENGTH = 1 << 30;

export function integerPose({ rotation, translation }: Pose): IntegerPose {
  const [w, x, y, z] = quaternionOfRotation(rotation).map((part) => whole(part * QUATERNION_LENGTH));
  const [xPm, yPm, zPm] = translation.map((mm) => whole(Math.max(-MAX_INT48, Math.min(mm * PM_PER_MM, MAX_INT48))));
  return { quaternion: [w, x, y, z], translationPm: [xPm, yPm, zPm] };
}

/** In millimetres. */
export function poseOf({ quaternion, translationPm }: IntegerPose): Pose {
  return {
    rotation: rotationOfQuaternion(quaternion),
    translation: Float64Array.from(translationPm, (pm) => pm / PM_PER_MM),
  };
}

/**
 * The annulus of the kept points as the contract would compute it, in parts of `RADIUS_UNIT`, capped at 48 bits.
 * A caller that has the scan's `points` may pass them.
 */
export function exactRadii(
  reference: CanonicalReference,
  scan: CanonicalScan,
  pose: IntegerPose,
  dropped: readonly number[],
  points?: PointSet,
): Annulus {
  const [inner, outer] = extremes(reference, scan, pose, dropped, points).map(({ distance }) =>
    Math.min(Number(distance), MAX_UINT48),
  );
  return { inner, outer, width: outer - inner };
}

/** A kept point outside the finding's annulus, if there is one. Only an accepted report can be refuted on chain. */
export function findRefutation(
  reference: CanonicalReference,
  scan: CanonicalScan,
  finding: Pick<Finding, "pose" | "dropped" | "inner" | "outer">,
): PointProof | undefined {
  const [nearest, furthest] = extremes(reference, scan, finding.pose, finding.dropped);
  if (furthest.distance > finding.outer) return provePoint(scan, furthest.index);
  return nearest.distance < finding.inner ? provePoint(scan, nearest.index) : undefined;
}

/** Whether the contract would refuse to accept a scan on these radii and dropped points. */
export function breaksPolicy(
  { inner, outer, dropped }: Pick<Finding, "inner" | "outer" | "dropped">,
  policy: Policy,
  pointCount: number,
): boolean {
  const withinCaps = outer - inner <= policy.maxWidth && inner >= policy.minInner && outer <= policy.maxOuter;
  return !withinCaps || dropped.length > dropBudget(policy, pointCount);
}

/** The kept points of least and greatest distance. Floats only choose which few points are computed exactly. */
function extremes(
  reference: CanonicalReference,
  scan: CanonicalScan,
  pose: IntegerPose,
  dropped: readonly number[],
  points = pointsOf(scan),
): [Extreme, Extreme] {
  const gauge = new ExactGauge(reference, scan, pose);
  const exactly = (index: number): Extreme => ({ index, distance: gauge.distance(index) });
  const { rotation, translation } = poseOf(pose);
  return Kernel.with(3, reference.polytope.rows, (kernel) => {
    const cloud = new Cloud(kernel, 3, kernel.copyOf(points.coordinates));
    const { distances, facets } = cloud;
    cloud.locate(kernel.copyOf([...rotation, ...translation]));
    // No comparison below holds for NaN.
    for (const index of dropped) distances[index] = Number.NaN;
    const error = floatError(reference, cloud, pose);
    let [nearest, furthest] = [cloud.below(Infinity, 1), cloud.above(-Infinity, 1)].map(([{ index }]) =>
      exactly(index),
    );
    const limits = () => [Number(nearest.distance) + error, Number(furthest.distance + 1n) - error];
    let [below, above] = limits();
    // One part more on either side covers the division.
    for (const index of cloud.beyond(
      (below + 1) / RADIUS_UNIT,
      (above - 1) / RADIUS_UNIT,
      reference.polytope.facets.length,
    )) {
      const estimate = distances[index] * RADIUS_UNIT;
      const mayBeNearer = estimate < below && gauge.distanceToward(index, facets[index]) < nearest.distance;
      if (!(mayBeNearer || estimate >= above)) continue;
      const point = exactly(index);
      if (point.distance < nearest.distance) nearest = point;
      if (point.distance > furthest.distance) furthest = point;
      [below, above] = limits();
    }
    return [nearest, furthest];
  });
}

/** The most that a float distance can be off, in parts of `RADIUS_UNIT`. A length is under twice its largest entry. */
function floatError(reference: CanonicalReference, cloud: Cloud, pose: IntegerPose): number {
  const { min, max } = cloud.bounds();
  const reachMm = 2 * (largestMagnitude([...min, ...max]) + largestMagnitude(pose.translationPm) / PM_PER_MM);
  return FLOAT_ERROR * 2 * largestMagnitude(reference.rows) * reachMm;
}

/** Adding zero turns -0 into 0, which is how it comes back from the chain. */
function whole(value: number): number {
  return Math.round(value) + 0;
}
