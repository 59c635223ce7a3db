/**
 * The convex distance from a centre c to a point p is `max_i (a_i·p - a_i·c)`. So a centre enters only through its
 * levels `a_i·c`, and the least and greatest levels over a box of centres bound the radii at all of them.
 */
import { InputError } from "../../errors.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { dotRow, type Vector } from "../../geometry/vector.js";

export function checkScan(polytope: Polytope, { dimension, coordinates }: PointSet): void {
  if (dimension !== polytope.dimension) {
    const dimensions = `The scan has ${dimension} dimensions and the reference has ${polytope.dimension}`;
    throw new InputError(`${dimensions}. Give both in the same space.`);
  }
  if (coordinates.length === 0 || coordinates.length % dimension !== 0 || !coordinates.every(Number.isFinite)) {
    throw new InputError("The scan is empty, or has a coordinate that is missing or not finite. Give whole points.");
  }
}

export function levelsAt({ rows, facets }: Polytope, centre: Vector): Float64Array {
  const levels = new Float64Array(facets.length);
  for (let facet = 0; facet < levels.length; facet++) levels[facet] = dotRow(rows, facet, centre);
  return levels;
}

/** `max_p a_i·p` for each facet. The outer radius depends on the points through these alone. */
export function supportsOf({ rows, facets }: Polytope, points: PointSet): Float64Array {
  const supports = new Float64Array(facets.length).fill(-Infinity);
  for (let point = pointCount(points) - 1; point >= 0; point--) {
    for (let facet = 0; facet < supports.length; facet++) {
      supports[facet] = Math.max(supports[facet], heightOf(rows, facet, points, point));
    }
  }
  return supports;
}

export function outerRadius(supports: Float64Array, levels: Float64Array): number {
  let outer = -Infinity;
  for (let facet = 0; facet < supports.length; facet++) outer = Math.max(outer, supports[facet] - levels[facet]);
  return outer;
}

/** `a_i·p`. */
function heightOf(rows: Float64Array, facet: number, points: PointSet, point: number): number {
  const { dimension, coordinates } = points;
  let height = 0;
  for (let axis = 0; axis < dimension; axis++) {
    height += rows[facet * dimension + axis] * coordinates[point * dimension + axis];
  }
  return height;
}

/**
 * Finds the inner radius in one pass over the points. Each point remembers the facet that it last fell on, which
 * nearly always shows at once that it is not the nearest.
 */
export class InnerRadius {
  /** The work done so far, in points visited and facets tried. */
  steps = 0;
  readonly #rows: Float64Array;
  readonly #points: PointSet;
  readonly #lastFacet: Uint32Array;
  readonly #lastHeight: Float64Array;
  #nearest = 0;

  constructor(polytope: Polytope, points: PointSet) {
    this.#rows = polytope.rows;
    this.#points = points;
    this.#lastFacet = new Uint32Array(pointCount(points));
    this.#lastHeight = new Float64Array(pointCount(points)).fill(-Infinity);
  }

  /** The inner radius, or as soon as one is found, the distance of a point that is no farther than `enough`. */
  at(levels: Float64Array, enough = -Infinity): number {
    const lastFacet = this.#lastFacet;
    const lastHeight = this.#lastHeight;
    let inner = this.#distance(this.#nearest, levels);
    let point = 0;
    for (; point < lastFacet.length && inner > enough; point++) {
      if (lastHeight[point] - levels[lastFacet[point]] >= inner) continue;
      const distance = this.#distance(point, levels);
      if (distance >= inner) continue;
      inner = distance;
      this.#nearest = point;
    }
    this.steps += point;
    return inner;
  }

  #distance(point: number, levels: Float64Array): number {
    let distance = -Infinity;
    for (let facet = 0; facet < levels.length; facet++) {
      const height = heightOf(this.#rows, facet, this.#points, point);
      if (height - levels[facet] <= distance) continue;
      distance = height - levels[facet];
      this.#lastFacet[point] = facet;
      this.#lastHeight[point] = height;
    }
    this.steps += levels.length * this.#points.dimension;
    return distance;
  }
}
