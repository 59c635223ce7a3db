// A proven limit on the inner radius, over all poses at once. With it, outer rows alone rule out most rotations.
//
// Let the polytope C hold the ball of radius ρ about z. At any pose the body r·C is empty of points, so there is a
// place x, the image of r·z, whose nearest point is at least r·ρ away. The annulus is centred in the scan's hull, so
// x lies within r·|z| <= k·nearest(x) of the hull, where k = |z|/ρ < 1. Hence
//
//   r <= max { nearest(x) : distance(x, hull) <= k·nearest(x) } / ρ.
//
// For a scan of the polytope's own shape this is tight, whatever the scale.

import { dotRow, norm, rowAt, scale } from "../../geometry/vector.js";
import { UNKNOWNS } from "../../kernel/layout.js";
import { Simplex } from "../../kernel/simplex.js";
import { ClearanceSearch, type Effort } from "./clearance.js";
import type { Wall } from "./envelope.js";
import type { Hull } from "./hull.js";
import type { Problem } from "./problem.js";

interface Ball {
  readonly radius: number;
  /** The k above. */
  readonly eccentricity: number;
}

const MAX_ECCENTRICITY = 0.85;
/** A ball this near to the largest is preferred if it is nearer to the origin. */
const NEARLY_LARGEST = 0.998;
const SHRINK = 0.85;
const SAFETY = 1 + 1e-9;

/** The centre and every point are within the bounds, and the polytope holds the ball of radius 1/steepness. */
export function plainCap({ diameter, steepness }: Problem): number {
  return SAFETY * diameter * steepness;
}

/** For a scan in space, and poses whose centre is also within the walls of `core`. */
export function ballCap(problem: Problem, hull: Hull, effort: Effort, core: readonly Wall[] = []): number {
  const { radius, eccentricity } = inscribedBall(problem);
  return (SAFETY * new ClearanceSearch(problem, hull, eccentricity, effort, core).run()) / radius;
}

function inscribedBall({ kernel, rows }: Problem): Ball {
  const lengths = Array.from({ length: rows.length / 3 }, (_, facet) => norm(rowAt(rows, facet, 3)));
  const simplex = new Simplex(kernel, lengths.length);
  lengths.forEach((length, facet) => {
    const start = simplex.addRow();
    simplex.rows.set(rowAt(rows, facet, 3), start);
    simplex.rows[start + 3] = length;
    simplex.rows[start + UNKNOWNS] = 1;
  });
  simplex.objective[3] = -1;
  simplex.setRange(3, -2, 2);

  // The simplex suggests the centre, and the radius is then measured from it.
  const ballWithin = (range: number): Ball => {
    for (let axis = 0; axis < 3; axis++) simplex.setRange(axis, -range, range);
    simplex.restart();
    simplex.solve(1e-9);
    const centre = scale(simplex.solution.subarray(0, 3), 1);
    let radius = Infinity;
    for (let i = 0; i < lengths.length; i++) radius = Math.min(radius, (1 - dotRow(rows, i, centre)) / lengths[i]);
    return { radius, eccentricity: radius > 0 ? (SAFETY * norm(centre)) / radius : Infinity };
  };
  const largest = ballWithin(1);
  let ball = largest;
  for (let range = largest.radius * Math.min(1, largest.eccentricity); range > largest.radius / 100; range *= SHRINK) {
    const nearer = ballWithin(range);
    if (ball.eccentricity <= MAX_ECCENTRICITY && nearer.radius < NEARLY_LARGEST * largest.radius) break;
    ball = nearer;
  }
  return ball.eccentricity <= MAX_ECCENTRICITY ? ball : ballWithin(0);
}
