// Least-squares poses in space. They prove nothing: the search starts from one, and the facet test uses one.

import { InputError } from "../errors.js";
import { applied, identityMatrix, product, transposed } from "../geometry/matrix.js";
import { pointCount } from "../geometry/points.js";
import type { PointSet, Polytope, Pose } from "../geometry/types.js";
import { addScaled, dot } from "../geometry/vector.js";
import { Cloud } from "../kernel/cloud.js";
import { Kernel } from "../kernel/kernel.js";
import { MISFIT, SCALE, TRANSLATION } from "../kernel/layout.js";
import { type Moments, pointMoments, surfaceMoments } from "./align/moments.js";
import { startingRotations } from "./align/starts.js";
import { spreadSample } from "./spread.js";

/** Each round fits fewer candidates to more points, and keeps those within `lag` times the best misfit. */
const ROUNDS = [
  { points: 48, steps: 4, keep: 72, lag: Infinity },
  { points: 192, steps: 4, keep: 40, lag: 3 },
  { points: 768, steps: 3, keep: 24, lag: 1.3 },
  { points: 4096, steps: 3, keep: 1, lag: 1 },
] as const;
const RIVALS = { keep: 16, lag: 2 };
const SAMPLE_SIZE = 4096;
const REFINING_STEPS = 4;
/** In multiples of the scan's radius. No stray point adds more than this to a misfit. */
const CLIP = 0.1;
/** Two rotations within about one degree have a dot product above this. */
const SAME_BASIN = 2.9997;

interface RoughOptions {
  readonly inHaste?: boolean;
  readonly surface?: Moments;
  /** Poses to try beside the usual ones. */
  readonly guesses?: readonly Pose[];
}

/** The best pose of all, wherever the scan starts and whatever its scale. It is fitted to every point. */
export function align(polytope: Polytope, points: PointSet): Pose {
  return refine(polytope, points, roughPose(polytope, points));
}

/**
 * As `align`, but fitted to a few thousand of the points. In haste, it trusts the principal axes wherever the scan's
 * moments agree with the surface's and single out one axis.
 */
export function roughPose(polytope: Polytope, points: PointSet, options: RoughOptions = {}): Pose {
  return roughPoses(polytope, points, options)[0];
}

/** The pose of `roughPose`, and then its rivals: the other turns of a nearly symmetric shape, best first. */
export function roughPoses(
  polytope: Polytope,
  points: PointSet,
  { inHaste = false, surface = surfaceMoments(polytope), guesses = [] }: RoughOptions = {},
): Pose[] {
  const sample = sampleOf(points);
  const moments = pointMoments(sample);
  const rows = applied(surface.axes, polytope.rows, 3, surface.radius);
  const radius = moments.radius || 1;
  const trustAxes =
    inHaste && Math.abs(moments.lastShare - surface.lastShare) < Math.abs(surface.lastShare - 1 / 3) / 4;
  const found = Kernel.with(3, rows, (kernel) => {
    const cloud = cloudAbout(kernel, sample, moments.axes, moments.mean, radius);
    const mean = applied(surface.axes, surface.mean, 3, 1 / surface.radius);
    const startAt = (rotation: Float64Array, translation: Float64Array) =>
      kernel.copyOf([...rotation, ...translation, 1, 0]);
    let fits = [
      ...startingRotations(trustAxes).map((rotation) => startAt(rotation, mean)),
      ...guesses.map(({ rotation, translation }) =>
        startAt(
          product(surface.axes, product(rotation, transposed(moments.axes, 3), 3), 3),
          applied(surface.axes, addScaled(translation, 1, applied(rotation, moments.mean, 3)), 3, 1 / radius),
        ),
      ),
    ];
    let rivals: Float64Array[] = [];
    for (const round of ROUNDS) {
      for (const candidate of fits) improve(kernel, cloud, candidate, round.points, round.steps);
      if (round.keep > 1) rivals = survivors(fits, RIVALS.keep, RIVALS.lag);
      fits = survivors(fits, round.keep, round.lag);
    }
    return [fits[0], ...rivals.filter((rival) => rival !== fits[0])].map((fit) => fit.slice());
  });
  const back = transposed(surface.axes, 3);
  return found.map((fit) => {
    const rotation = product(back, product(fit, moments.axes, 3), 3);
    return poseAbout(rotation, applied(back, fit.subarray(TRANSLATION, SCALE), 3, radius), moments.mean);
  });
}

/** The nearest least-squares pose. The scale is free, and points far from the surface count for little. */
function refine(polytope: Polytope, points: PointSet, pose: Pose): Pose {
  const { mean, radius: spread } = pointMoments(sampleOf(points));
  const radius = spread || 1;
  const rows = polytope.rows.map((value) => value * radius);
  const shift = applied(pose.rotation, mean, 3).map((value, axis) => (value + pose.translation[axis]) / radius);
  const fit = Kernel.with(3, rows, (kernel) => {
    const cloud = cloudAbout(kernel, points.coordinates, identityMatrix(3), mean, radius);
    const candidate = kernel.copyOf([...pose.rotation, ...shift, 1, 0]);
    cloud.locate(candidate);
    const distances = spreadSample({ dimension: 1, coordinates: cloud.distances }, 511).coordinates.sort();
    candidate[SCALE] = distances[distances.length >> 1];
    improve(kernel, cloud, candidate, cloud.count, REFINING_STEPS);
    return candidate.slice();
  });
  const shifted = fit.subarray(TRANSLATION, SCALE).map((value) => value * radius);
  return poseAbout(fit.slice(0, TRANSLATION), shifted, mean);
}

function sampleOf(points: PointSet): Float64Array {
  if (pointCount(points) === 0) throw new InputError("The scan has no points.");
  return spreadSample(points, SAMPLE_SIZE).coordinates;
}

function cloudAbout(
  kernel: Kernel,
  points: Float64Array,
  axes: ArrayLike<number>,
  origin: number[],
  unit: number,
): Cloud {
  const cloud = new Cloud(kernel, 3, kernel.copyOf(points));
  const matrix = kernel.copyOf(Array.from(axes, (value) => value / unit));
  kernel.run.reframe(cloud.addressOf(0), cloud.count, matrix.byteOffset, kernel.copyOf(origin).byteOffset);
  return cloud;
}

function improve(kernel: Kernel, cloud: Cloud, fit: Float64Array, wanted: number, steps: number): void {
  const count = Math.min(wanted, cloud.count);
  const { distances, facets } = cloud;
  for (let step = 0; step < steps; step++) {
    kernel.run.stepFit(cloud.addressOf(0), count, fit.byteOffset, CLIP, distances.byteOffset, facets.byteOffset);
  }
}

/** The best fits, one from each basin. */
function survivors(fits: Float64Array[], keep: number, lag: number): Float64Array[] {
  const ranked = fits.toSorted((a, b) => a[MISFIT] - b[MISFIT]);
  const kept: Float64Array[] = [];
  const rotations: Float64Array[] = [];
  for (const fit of ranked) {
    if (kept.length === keep || fit[MISFIT] > lag * ranked[0][MISFIT]) break;
    const rotation = fit.subarray(0, TRANSLATION);
    if (rotations.some((other) => dot(other, rotation) > SAME_BASIN)) continue;
    kept.push(fit);
    rotations.push(rotation);
  }
  return kept;
}

/** The pose that takes `origin` to `image`. */
function poseAbout(rotation: Float64Array, image: Float64Array, origin: number[]): Pose {
  const turned = applied(rotation, origin, 3);
  return { rotation, translation: image.map((value, axis) => value - turned[axis]) };
}
