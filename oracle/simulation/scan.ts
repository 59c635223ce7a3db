import { facetToward } from "../geometry/gauge.js";
import { identityMatrix } from "../geometry/matrix.js";
import { meshOf, pointInTriangle, triangleAreas } from "../geometry/mesh.js";
import { boundsOf } from "../geometry/points.js";
import { halfspacesOf } from "../geometry/polytope.js";
import { applyPose } from "../geometry/pose.js";
import type { Random } from "../geometry/random.js";
import type { PointSet, Polytope, Pose } from "../geometry/types.js";
import { dot, dotRow, norm, perpendicularPart, rowAt, scale, subtract, unit } from "../geometry/vector.js";
import { perturb } from "./alter.js";
import { randomDirection } from "./shapes.js";

export interface ScanOptions {
  readonly count: number;
  /** The standard deviation of a point along its facet's normal. Default 0, as are all other faults. */
  readonly noiseMm?: number;
  /** The standard deviation of the scanner's error in each facet's tilt. */
  readonly facetDegrees?: number;
  /** The standard deviation of the scanner's error in each facet's position. */
  readonly facetShiftMm?: number;
  /** The scanner's calibration error: 1e-4 makes every length 0.01% too long. */
  readonly scaleError?: number;
  /** How many points, the first ones, are dust: 2% to 20% too far from the centroid. */
  readonly strayPoints?: number;
  /** Moves the points from the polytope's frame into the scanner's. Without it they lie about the centroid. */
  readonly pose?: Pose;
}

type SurfaceSampler = () => { readonly point: number[]; readonly facet: number };

/** Simulated points, uniform by area over the surface of a body in any dimension. */
export function simulateScan(polytope: Polytope, random: Random, options: ScanOptions): PointSet {
  const { count, noiseMm = 0, facetDegrees = 0, facetShiftMm = 0, scaleError = 0, strayPoints = 0, pose } = options;
  const { dimension } = polytope;
  const biased = facetDegrees > 0 || facetShiftMm > 0;
  const seen = biased ? perturb(polytope, random, { degrees: facetDegrees, shiftMm: facetShiftMm }) : polytope;
  const drift = subtract(seen.centroid, polytope.centroid);
  const { normals } = halfspacesOf(seen);
  const sample = dimension === 3 ? triangleSampler(seen, random) : raySampler(seen, random);
  const coordinates = new Float64Array(count * dimension);
  for (let index = 0; index < count; index++) {
    const { point, facet } = sample();
    const error = noiseMm * random.normal();
    const factor = (1 + scaleError) * (index < strayPoints ? random.uniform(1.02, 1.2) : 1);
    for (let axis = 0; axis < dimension; axis++) {
      const measured = point[axis] + drift[axis] + error * normals[facet * dimension + axis];
      coordinates[index * dimension + axis] = factor * measured;
    }
  }
  return pose ? applyPose(pose, { dimension, coordinates }) : { dimension, coordinates };
}

/** A uniformly random rotation, never a reflection, and a shift of up to `shiftMm` along each axis. */
export function randomPose(
  random: Random,
  dimension: number,
  { shiftMm = 20, rotate = true }: { readonly shiftMm?: number; readonly rotate?: boolean } = {},
): Pose {
  return {
    rotation: rotate ? randomRotation(random, dimension) : identityMatrix(dimension),
    translation: Float64Array.from({ length: dimension }, () => random.uniform(-shiftMm, shiftMm)),
  };
}

function randomRotation(random: Random, dimension: number): Float64Array {
  const rows: number[][] = [];
  while (rows.length < dimension) {
    const rest = perpendicularPart(randomDirection(random, dimension), rows);
    rows.push(unit(perpendicularPart(rest, rows)));
  }
  if (determinant(rows) < 0) rows[0] = scale(rows[0], -1);
  return Float64Array.from(rows.flat());
}

function determinant([first, ...others]: readonly number[][]): number {
  if (others.length === 0) return first[0];
  const minor = (column: number) => determinant(others.map((row) => row.toSpliced(column, 1)));
  const cofactors = first.map((_, column) => (column % 2 === 0 ? minor(column) : -minor(column)));
  return dot(first, cofactors);
}

function triangleSampler(polytope: Polytope, random: Random): SurfaceSampler {
  const mesh = meshOf(polytope);
  const facetOf = polytope.facets.flatMap(({ corners }, facet) => corners.slice(2).map(() => facet));
  const areaUpTo = triangleAreas(mesh);
  for (let triangle = 1; triangle < areaUpTo.length; triangle++) areaUpTo[triangle] += areaUpTo[triangle - 1];
  return () => {
    const position = random.uniform(0, areaUpTo[areaUpTo.length - 1]);
    let [low, high] = [0, areaUpTo.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (areaUpTo[middle] <= position) low = middle + 1;
      else high = middle;
    }
    return { point: pointInTriangle(mesh, low, random.uniform(), random.uniform()), facet: facetOf[low] };
  };
}

/** A ray through a uniform point of the body meets a facet in proportion to area times height. Thinning undoes the height. */
function raySampler(polytope: Polytope, random: Random): SurfaceSampler {
  const { dimension, rows, facets, vertices } = polytope;
  const { min, max } = boundsOf({ dimension, coordinates: vertices });
  const nearness = facets.map((_, facet) => norm(rowAt(rows, facet, dimension)));
  const nearest = Math.max(...nearness);
  return () => {
    for (;;) {
      const point = min.map((low, axis) => random.uniform(low, max[axis]));
      if (facets.some((_, facet) => dotRow(rows, facet, point) > 1)) continue;
      const facet = facetToward(polytope, point);
      if (random.uniform(0, nearest) < nearness[facet]) {
        return { point: scale(point, 1 / dotRow(rows, facet, point)), facet };
      }
    }
  };
}
