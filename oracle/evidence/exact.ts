import { quaternionOfRotation, rotationOfQuaternion } from "../geometry/pose.js";
import type { Annulus, Pose } from "../geometry/types.js";
import { largestMagnitude } from "../geometry/vector.js";
import { locate } from "../matcher/locate.js";
import { type PointProof, provePoint } from "./commitment.js";
import { ExactGauge } from "./exact-gauge.js";
import { dropBudget, type Policy, RADIUS_UNIT } from "./policy.js";
import type { CanonicalReference } from "./reference.js";
import { type Finding, type IntegerPose, MAX_INT48, MAX_UINT48 } from "./report.js";
import { type CanonicalScan, pointsOf } from "./scan.js";
import { NM_PER_MM, PM_PER_MM } from "./units.js";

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

/** The annulus of the kept points as the contract would compute it, in parts of `RADIUS_UNIT`, capped at 48 bits. */
export function exactRadii(
  reference: CanonicalReference,
  scan: CanonicalScan,
  pose: IntegerPose,
  dropped: readonly number[],
): Annulus {
  const [inner, outer] = extremes(reference, scan, pose, dropped).map(({ distance }) =>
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
): [Extreme, Extreme] {
  const { distances, facets } = locate(reference.polytope, pointsOf(scan), poseOf(pose));
  // No comparison below holds for NaN.
  for (const index of dropped) distances[index] = Number.NaN;
  const gauge = new ExactGauge(reference, scan, pose);
  const exactly = (index: number): Extreme => ({ index, distance: gauge.distance(index) });
  const error = floatError(reference, scan, pose);
  let [nearest, furthest] = floatExtremes(distances).map(exactly);
  let [below, above] = [Number(nearest.distance) + error, Number(furthest.distance + 1n) - error];
  for (let index = 0; index < scan.count; index++) {
    const estimate = distances[index] * RADIUS_UNIT;
    const mayBeNearer = estimate < below && gauge.distanceToward(index, facets[index]) < nearest.distance;
    if (!(mayBeNearer || estimate >= above)) continue;
    const point = exactly(index);
    if (point.distance < nearest.distance) nearest = point;
    if (point.distance > furthest.distance) furthest = point;
    [below, above] = [Number(nearest.distance) + error, Number(furthest.distance + 1n) - error];
  }
  return [nearest, furthest];
}

function floatExtremes(distances: Float64Array): number[] {
  let least = distances.findIndex((distance) => !Number.isNaN(distance));
  let greatest = least;
  for (let index = least; index < distances.length; index++) {
    if (distances[index] < distances[least]) least = index;
    if (distances[index] > distances[greatest]) greatest = index;
  }
  return [least, greatest];
}

/** The most that a float distance can be off, in parts of `RADIUS_UNIT`. A length is under twice its largest entry. */
function floatError(reference: CanonicalReference, scan: CanonicalScan, pose: IntegerPose): number {
  const reachMm = 2 * (largestCoordinateNm(scan) / NM_PER_MM + largestMagnitude(pose.translationPm) / PM_PER_MM);
  return FLOAT_ERROR * 2 * largestMagnitude(reference.rows) * reachMm;
}

/** `largestMagnitude` sees too many kinds of array to be compiled for this one, and takes ten times as long. */
function largestCoordinateNm({ nanometres }: CanonicalScan): number {
  let largest = 0;
  for (let at = 0; at < nanometres.length; at++) largest = Math.max(largest, Math.abs(nanometres[at]));
  return largest;
}

/** Adding zero turns -0 into 0, which is how it comes back from the chain. */
function whole(value: number): number {
  return Math.round(value) + 0;
}
