/** The numbers that the paper's bounds are stated in. */
import { convexDistance, facetToward } from "../../geometry/gauge.js";
import { pointAt, pointCount } from "../../geometry/points.js";
import type { Annulus, PointSet, Polytope } from "../../geometry/types.js";
import { norm, rowAt, scale, subtract, type Vector } from "../../geometry/vector.js";
import { minBall } from "./balls.js";
import { checkScan } from "./distances.js";
import { maxBall } from "./max-ball.js";

/** F: the MinBall's radius over the MaxBall's. */
export function fatness(polytope: Polytope, points: PointSet): number {
  return minBall(polytope, points).radius / maxBall(polytope, points).radius;
}

/** F_c, when given the minimum-width annulus. */
export function concentricFatness({ inner, outer }: Annulus): number {
  return outer / inner;
}

/** f, when given the minimum-width annulus. */
export function slimness({ outer, width }: Annulus): number {
  return outer / width;
}

/** A: the greatest ratio of the convex distances one way and back. By convexity a vertex attains it. */
export function asymmetry(polytope: Polytope): number {
  const { dimension, vertices } = polytope;
  let greatest = 1;
  for (let vertex = 0; vertex < vertices.length / dimension; vertex++) {
    greatest = Math.max(greatest, convexDistance(polytope, scale(rowAt(vertices, vertex, dimension), -1)));
  }
  return greatest;
}

/** θ in radians: the least angle at which a ray from the centroid meets a facet. A corner attains it. */
export function bottleneckAngle({ dimension, rows, facets, vertices }: Polytope): number {
  let leastSine = 1;
  for (const [facet, { corners }] of facets.entries()) {
    const height = 1 / norm(rowAt(rows, facet, dimension));
    for (const corner of corners) leastSine = Math.min(leastSine, height / norm(rowAt(vertices, corner, dimension)));
  }
  return Math.asin(leastSine);
}

/** Remark 1: whether, seen from the centre, some point falls on each facet. */
export function hasPointOnEveryFacet(polytope: Polytope, points: PointSet, centre: Vector): boolean {
  checkScan(polytope, points);
  const met = new Set<number>();
  for (let point = 0; point < pointCount(points); point++) {
    met.add(facetToward(polytope, subtract(pointAt(points, point), centre)));
  }
  return met.size === polytope.facets.length;
}
