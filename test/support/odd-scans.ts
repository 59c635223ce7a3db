/** Small scans that break the usual assumptions, each with the pose at which it was made. */
import { pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import type { Random } from "../../oracle/geometry/random.js";
import type { PointSet, Polytope, Pose } from "../../oracle/geometry/types.js";
import { addScaled, dot, largestMagnitude, scale, zeros } from "../../oracle/geometry/vector.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box, randomDirection, randomPolytope } from "../../oracle/simulation/shapes.js";
import { listOf } from "./annulus.js";
import { invertPose } from "./geometry.js";

export interface OddScan {
  readonly polytope: Polytope;
  readonly points: PointSet;
  /** Undoes the scanner's pose. It need not be admissible. */
  readonly made: Pose;
}

type Sampling = (surface: number[][], random: Random, polytope: Polytope) => number[][];

function alongRandomAxis(surface: number[][], random: Random): number[][] {
  const direction = randomDirection(random, surface[0].length);
  return surface.toSorted((a, b) => dot(a, direction) - dot(b, direction));
}

export const SAMPLINGS = {
  "an even scan": (surface) => surface,
  "a handful of points": (surface, random, { dimension }) => surface.slice(0, 2 * dimension + 3 + random.integer(8)),
  "a scan with one side missing": (surface, random) =>
    alongRandomAxis(surface, random).slice(0, Math.floor(surface.length * random.uniform(0.3, 0.8))),
  "two opposite caps": (surface, random) => alongRandomAxis(surface, random).toSpliced(15, surface.length - 30),
  "a belt": (surface, random) => alongRandomAxis(surface, random).slice(20, -20),
  "repeated clumps": (surface, random) =>
    surface.slice(0, 20).flatMap((point) => [point, point, scale(point, 1 + 1e-3 * random.normal())]),
  "a scan with a point far out": (surface, random) => surface.with(0, scale(surface[0], random.uniform(1.2, 4))),
  "a scan with a point inside": (surface, random) => surface.with(0, scale(surface[0], random.uniform(0, 0.8))),
  "a filled body": (surface, random) => surface.slice(0, 25).map((point) => scale(point, random.uniform())),
  "the corners alone": (_, random, { dimension, vertices }) =>
    listOf({ dimension, coordinates: vertices }).map((corner) => scale(corner, 1 + 0.01 * random.normal())),
  "another shape": (surface, random) => {
    const direction = randomDirection(random, surface[0].length);
    const stretch = random.uniform(-0.5, 0.5);
    return surface.map((point) => addScaled(point, stretch * dot(point, direction), direction));
  },
} satisfies Record<string, Sampling>;

export function oddScan(random: Random, dimension: number, sampling: Sampling, rotate: boolean): OddScan {
  const polytope = oddPolytope(random, dimension);
  const noiseMm = 10 ** random.uniform(-3, -1.3) / largestMagnitude(polytope.rows);
  const surface = listOf(simulateScan(polytope, random, { count: 80, noiseMm }));
  const size = 10 ** random.uniform(-2, 2);
  const placed = sampling(surface, random, polytope).map((point) => scale(point, size));
  const pose = randomPose(random, dimension, { rotate, shiftMm: 100 * size });
  return { polytope, points: applyPose(pose, pointSetOf(placed)), made: invertPose(pose) };
}

/** Exactly symmetric, nearly so, or not at all. Hulls of random points are too slow to sample in many dimensions. */
function oddPolytope(random: Random, dimension: number): Polytope {
  const kind = random.integer(dimension > 4 ? 2 : 4);
  if (kind === 0) return box(...zeros(dimension).map(() => 1 + random.integer(2)));
  if (kind === 1) return perturb(box(...zeros(dimension).fill(1)), random, { degrees: 3, shiftMm: 0.03 });
  return randomPolytope(random, dimension, dimension + (kind === 2 ? 2 : 8));
}
