/** The paper's placements under translation (its section 2), and the constant-factor approximation (Lemma 3). */
import { FacetproofError } from "../../errors.js";
import { annulusAt } from "../../geometry/gauge.js";
import { minimise } from "../../geometry/linear-program.js";
import { pointSetOf } from "../../geometry/points.js";
import { identityPose } from "../../geometry/pose.js";
import type { Annulus, PointSet, Polytope } from "../../geometry/types.js";
import { axisVector, largestMagnitude, rowAt, scale, type Vector } from "../../geometry/vector.js";
import { checkScan, levelsAt, outerRadius, supportsOf } from "./distances.js";

/** The polytope scaled by `radius`, with its centroid at `centre` in the points' coordinates. */
export interface Ball {
  readonly centre: number[];
  readonly radius: number;
}

export interface PlacedAnnulus extends Annulus {
  readonly centre: number[];
}

/** MWA(c): its outer radius is that of MinBall(c), and its inner radius that of MaxBall(c). */
export function annulusAtCentre(polytope: Polytope, points: PointSet, centre: Vector): PlacedAnnulus {
  checkScan(polytope, points);
  const pose = { ...identityPose(polytope.dimension), translation: Float64Array.from(scale(centre, -1)) };
  return { ...annulusAt(polytope, points, pose), centre: Array.from(centre) };
}

/** The smallest placement that holds every point: one pass over them, then a linear program with a row a facet. */
export function minBall(polytope: Polytope, points: PointSet): Ball {
  checkScan(polytope, points);
  const { dimension, rows, facets } = polytope;
  const supports = supportsOf(polytope, points);
  // The centre is sought in units of the polytope's size, so that it and the radius are alike in scale.
  const size = largestMagnitude(polytope.vertices);
  const normals = facets.map((_, facet) => [...scale(rowAt(rows, facet, dimension), -size), -1]);
  const solution = minimise(axisVector(dimension + 1, dimension), {
    dimension: dimension + 1,
    normals: pointSetOf(normals).coordinates,
    offsets: supports.map((support) => -support),
  });
  if (solution.status !== "optimal") throw new FacetproofError("The reference is not a bounded solid.");
  const centre = scale(solution.point.slice(0, dimension), size);
  return { centre, radius: outerRadius(supports, levelsAt(polytope, centre)) };
}

/**
 * The annulus about the MinBall's centre. If the best annulus has a point on every facet, this one is at most
 * `asymmetry + 1` times as wide. Without that, nothing is known.
 */
export function constantFactorAnnulus(polytope: Polytope, points: PointSet): PlacedAnnulus {
  return annulusAtCentre(polytope, points, minBall(polytope, points).centre);
}
