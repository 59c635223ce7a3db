/** The δ of a δ-uniform sample (the paper's section 2). */
import { InputError } from "../../errors.js";
import { convexDistance } from "../../geometry/gauge.js";
import { boundsOf, pointCount } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { norm } from "../../geometry/vector.js";
import { type Cell, cellOf, halves, levelsOver } from "./cells.js";
import { checkScan } from "./distances.js";

const TOLERANCE = 0.01;
/** A gap below this share of the polytope's size is rounding. */
const SMALLEST_GAP = 1e-9;
const MAX_STEPS = 2e9;
const STEPS_PER_CELL = 100;

/**
 * A length δ, at most 1% above the least one, such that every point of the polytope's surface has a sample within δ.
 * The samples are given about the centroid: apply a match's pose first.
 */
export function deltaUniformity(polytope: Polytope, points: PointSet): number {
  checkScan(polytope, points);
  const whole = cellOf(boundsOf({ dimension: polytope.dimension, coordinates: polytope.vertices }));
  const pending = [{ cell: whole, nearby: Array.from({ length: pointCount(points) }, (_, point) => point) }];
  let widestGap = SMALLEST_GAP * norm(whole.halfSides);
  let steps = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { cell } = next;
    if (!mayMeetSurface(polytope, cell)) continue;
    steps += next.nearby.length + STEPS_PER_CELL * polytope.dimension;
    if (steps > MAX_STEPS) throw new InputError("Measuring δ would take too long. Use fewer points or dimensions.");
    const distances = next.nearby.map((point) => distanceTo(points, point, cell.centre));
    const gap = distances.reduce((least, distance) => Math.min(least, distance));
    // The distance to the nearest sample changes by no more than the distance moved.
    widestGap = Math.max(widestGap, gap - distanceToSurfaceAlongRay(polytope, cell.centre));
    const radius = norm(cell.halfSides);
    if (gap + radius <= widestGap * (1 + TOLERANCE)) continue;
    const nearby = next.nearby.filter((_, k) => distances[k] <= gap + 2 * radius);
    for (const half of halves(cell)) pending.push({ cell: half, nearby });
  }
  return widestGap * (1 + TOLERANCE);
}

function mayMeetSurface(polytope: Polytope, cell: Cell): boolean {
  const reachesInside = levelsOver(cell, polytope, -1).every((level) => level <= 1 + SMALLEST_GAP);
  return reachesInside && levelsOver(cell, polytope, 1).some((level) => level >= 1 - SMALLEST_GAP);
}

function distanceToSurfaceAlongRay(polytope: Polytope, point: number[]): number {
  const distance = convexDistance(polytope, point);
  return distance > 0 ? norm(point) * Math.abs(1 / distance - 1) : Infinity;
}

function distanceTo({ dimension, coordinates }: PointSet, point: number, other: readonly number[]): number {
  let square = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const difference = coordinates[point * dimension + axis] - other[axis];
    square += difference * difference;
  }
  return Math.sqrt(square);
}
