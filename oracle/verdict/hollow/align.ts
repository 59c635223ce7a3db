/** Finds how a scan lies on a hollow stone, from any start, by iterated closest points from some hundreds of turns. */
import { applied, product, transposed } from "../../geometry/matrix.js";
import { boundsOf, pointCount } from "../../geometry/points.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { dot, largestMagnitude, subtract } from "../../geometry/vector.js";
import { pointMoments } from "../../matcher/align/moments.js";
import { startingRotations } from "../../matcher/align/starts.js";
import { spreadSample } from "../../matcher/spread.js";
import { ballPoses, isBall } from "../ball/poses.js";
import { stepped } from "../examine/fit.js";
import { GROWTH, UNKNOWNS } from "../instrument/solve.js";
import type { Placement } from "../measure/placement.js";
import type { Skin } from "./skin.js";

/** Each round fits fewer candidates to more points, and keeps those within `lag` times the best misfit. */
const ROUNDS = [
  { isExact: false, points: 64, steps: 5, keep: 80, lag: Infinity },
  { isExact: false, points: 256, steps: 4, keep: 32, lag: 1.6 },
  { isExact: true, points: 256, steps: 4, keep: 32, lag: 1.6 },
  { isExact: true, points: 2500, steps: 2, keep: 1, lag: 1 },
];
/** A ball's few marks are lost among remembered planes. */
const BALL_ROUNDS = [
  { isExact: true, points: 500, steps: 2, keep: 5, lag: 1.6 },
  { isExact: true, points: 2500, steps: 3, keep: 1, lag: 1 },
];
const BALL_POSES = 16;
const LAST_ROUND = { points: 1000, steps: 12 };
/** In the stone's radii: the side of a cell of remembered planes, and the most that one point adds to a misfit. */
const CELL = 1 / 6;
const CLIP = 0.15;
const MOST_CELLS_ACROSS = 48;
/** A point's weight falls to a quarter at this many times the RMS of the step before, or at this share of the radius. */
const KNEE_SPREADS = 3;
const LEAST_KNEE = 0.001;
/** The knee narrows by degrees. A ball fits in any turn, and its marks would lose their say before they had turned it. */
const KNEE_KEPT = 0.3;
/** With its size free, a scan of another stone would shrink on to one corner of this one. */
const MOST_GROWTH = 0.15;
const LARGEST_TURN = 0.4;
const RIDGE = 1e-5;
/** Two rotations within about three degrees have a dot product above this. */
const SAME_BASIN = 2.997;

export interface Alignment extends Placement {
  /** The mean distance of the points from the surface. */
  readonly misfitMm: number;
  readonly kneeMm: number;
}

/**
 * Reads a place from `PLACE`, and leaves the unit normal of the surface near it in `RESPONSE` and its height in
 * `PLACE[HEIGHT]`. Numbers that were passed as arguments would each be boxed, some hundred thousand times.
 */
type Gauge = () => void;
const PLACE = new Float64Array(4);
const HEIGHT = 3;
const RESPONSE = new Float64Array(UNKNOWNS);

export function align(skin: Skin, points: PointSet): Alignment {
  const sample = spreadSample(points, Math.max(...ROUNDS.map((round) => round.points)));
  const [scan, stone] = [sample, spreadSample(skin.sites, pointCount(sample))].map(({ coordinates }) =>
    pointMoments(coordinates),
  );
  const poses = startingRotations(false).map((turn): Pose => {
    const rotation = product(transposed(stone.axes, 3), product(turn, scan.axes, 3), 3);
    return { rotation, translation: Float64Array.from(subtract(stone.mean, applied(rotation, scan.mean, 3))) };
  });
  const usual = bestOf(skin, sample, poses, ROUNDS);
  if (!isBall(skin.sites)) return usual;
  return bestOf(skin, sample, [usual.pose, ...ballPoses(skin.sites, points, BALL_POSES)], BALL_ROUNDS);
}

function bestOf(skin: Skin, sample: PointSet, poses: readonly Pose[], rounds: typeof ROUNDS): Alignment {
  const exact = exactGauge(skin);
  const remembered = rememberedGauge(skin, exact);
  let candidates: Alignment[] = poses.map((pose) => ({ pose, scale: 1, misfitMm: 0, kneeMm: skin.radiusMm }));
  const improved = (start: Alignment, isExact: boolean, round: typeof LAST_ROUND) => {
    const coordinates = sample.coordinates.subarray(0, 3 * round.points);
    let fit = start;
    for (let left = round.steps; left > 0; left--)
      fit = step(skin, isExact ? exact : remembered, coordinates, fit, isExact);
    return fit;
  };
  for (const round of rounds) {
    if (candidates.length === 1) break;
    const ranked = candidates
      .map((start) => improved(start, round.isExact, round))
      .sort((a, b) => a.misfitMm - b.misfitMm);
    candidates = [];
    for (const fit of ranked) {
      if (candidates.length === round.keep || fit.misfitMm > round.lag * ranked[0].misfitMm) break;
      if (candidates.every(({ pose }) => dot(pose.rotation, fit.pose.rotation) < SAME_BASIN)) candidates.push(fit);
    }
  }
  return improved(candidates[0], true, LAST_ROUND);
}

function exactGauge({ tree }: Skin): Gauge {
  return () => {
    const { distance, foot, normal } = tree.nearest(PLACE[0], PLACE[1], PLACE[2]);
    const isOn = Math.abs(distance) < 1e-9;
    for (let axis = 0; axis < 3; axis++) RESPONSE[axis] = isOn ? normal[axis] : (PLACE[axis] - foot[axis]) / distance;
    PLACE[HEIGHT] = distance;
  };
}

/** Measures from the tangent plane nearest to the middle of a place's cell, which is looked up once. */
function rememberedGauge({ sites, radiusMm }: Skin, exact: Gauge): Gauge {
  const { min, max } = boundsOf(sites);
  const cellMm = Math.max(CELL * radiusMm, largestMagnitude(subtract(max, min)) / MOST_CELLS_ACROSS);
  const [x0, y0, z0] = min.map((low) => low - 2 * cellMm);
  const [nx, ny, nz] = subtract(max, min).map((extent) => Math.ceil(extent / cellMm) + 4);
  const planes = new Float64Array(4 * nx * ny * nz).fill(Number.NaN);
  const lookUp = (at: number, middle: readonly number[]) => {
    PLACE.set(middle);
    exact();
    planes.set(RESPONSE.subarray(0, 3), at);
    planes[at + 3] = PLACE[HEIGHT] - dot(middle, RESPONSE);
  };
  return () => {
    const x = PLACE[0];
    const y = PLACE[1];
    const z = PLACE[2];
    const i = Math.max(0, Math.min(Math.floor((x - x0) / cellMm), nx - 1));
    const j = Math.max(0, Math.min(Math.floor((y - y0) / cellMm), ny - 1));
    const k = Math.max(0, Math.min(Math.floor((z - z0) / cellMm), nz - 1));
    const at = 4 * (i + nx * (j + ny * k));
    if (Number.isNaN(planes[at]))
      lookUp(at, [x0 + (i + 0.5) * cellMm, y0 + (j + 0.5) * cellMm, z0 + (k + 0.5) * cellMm]);
    for (let axis = 0; axis < 3; axis++) RESPONSE[axis] = planes[at + axis];
    PLACE[HEIGHT] = planes[at] * x + planes[at + 1] * y + planes[at + 2] * z + planes[at + 3];
  };
}

/** One Gauss-Newton step on the points' heights. The misfit is that before the step. */
function step(
  { radiusMm }: Skin,
  gauge: Gauge,
  coordinates: Float64Array,
  fit: Alignment,
  mayGrow: boolean,
): Alignment {
  const { rotation: r, translation: t } = fit.pose;
  const size = mayGrow ? UNKNOWNS : GROWTH;
  const sums = new Float64Array(size * size);
  const target = new Float64Array(size);
  let misfitMm = 0;
  let squares = 0;
  let weights = 0;
  for (let at = 0; at < coordinates.length; at += 3) {
    const x = (r[0] * coordinates[at] + r[1] * coordinates[at + 1] + r[2] * coordinates[at + 2] + t[0]) / fit.scale;
    const y = (r[3] * coordinates[at] + r[4] * coordinates[at + 1] + r[5] * coordinates[at + 2] + t[1]) / fit.scale;
    const z = (r[6] * coordinates[at] + r[7] * coordinates[at + 1] + r[8] * coordinates[at + 2] + t[2]) / fit.scale;
    PLACE[0] = x;
    PLACE[1] = y;
    PLACE[2] = z;
    gauge();
    const heightMm = PLACE[HEIGHT];
    RESPONSE[3] = y * RESPONSE[2] - z * RESPONSE[1];
    RESPONSE[4] = z * RESPONSE[0] - x * RESPONSE[2];
    RESPONSE[5] = x * RESPONSE[1] - y * RESPONSE[0];
    RESPONSE[GROWTH] = x * RESPONSE[0] + y * RESPONSE[1] + z * RESPONSE[2];
    const falloff = 1 + (heightMm * heightMm) / (fit.kneeMm * fit.kneeMm);
    const weight = 1 / (falloff * falloff);
    misfitMm += Math.min(Math.abs(heightMm), CLIP * radiusMm);
    squares += weight * heightMm * heightMm;
    weights += weight;
    for (let row = 0; row < size; row++) {
      const factor = weight * RESPONSE[row];
      target[row] -= factor * heightMm;
      for (let column = 0; column <= row; column++) sums[row * size + column] += factor * RESPONSE[column];
    }
  }
  const change = solved(sums, target, weights, radiusMm);
  const damping = Math.min(1, LARGEST_TURN / largestMagnitude(change.slice(3, GROWTH)));
  const scale = Math.max(1 - MOST_GROWTH, Math.min(fit.scale / (1 + (change[GROWTH] ?? 0)), 1 + MOST_GROWTH));
  const moves = [...change.slice(0, GROWTH).map((value) => damping * value), fit.scale / scale - 1];
  return {
    ...stepped(fit, moves),
    misfitMm: (3 * misfitMm) / coordinates.length,
    kneeMm: Math.max(KNEE_SPREADS * Math.sqrt(squares / weights), LEAST_KNEE * radiusMm, KNEE_KEPT * fit.kneeMm),
  };
}

/**
 * Eliminates in place, from the lower half of the matrix, since it runs thousands of times. A ridge holds still what no
 * point sees, such as the turn of a ball.
 */
function solved(sums: Float64Array, target: Float64Array, weights: number, radiusMm: number): number[] {
  const size = target.length;
  for (let pivot = 0; pivot < size; pivot++) {
    sums[pivot * size + pivot] += RIDGE * weights * (pivot < 3 ? 1 : radiusMm * radiusMm);
    for (let row = pivot + 1; row < size; row++) {
      const factor = sums[row * size + pivot] / sums[pivot * size + pivot];
      target[row] -= factor * target[pivot];
      for (let column = pivot + 1; column <= row; column++)
        sums[row * size + column] -= factor * sums[column * size + pivot];
    }
  }
  for (let pivot = size - 1; pivot >= 0; pivot--) {
    for (let row = pivot + 1; row < size; row++) target[pivot] -= sums[row * size + pivot] * target[row];
    target[pivot] /= sums[pivot * size + pivot];
  }
  return [...target];
}
