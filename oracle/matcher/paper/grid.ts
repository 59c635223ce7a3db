/** The grid of centres of the paper's Theorem 5, and the scheme that passes over every point at each of them. */
import { boundsOf } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { addScaled, rowAt, scale } from "../../geometry/vector.js";
import { type Cell, cellOf } from "./cells.js";
import { InnerRadius, levelsAt } from "./distances.js";

/** Centre `(i, j, ...)` is `origin + step·(i, j, ...)`. In a flat index the first axis runs fastest. */
export interface Grid {
  readonly origin: readonly number[];
  readonly step: number;
  readonly counts: readonly number[];
}

/** A way to find the inner radius at every centre of a grid. The outer radius needs no scheme. */
export interface Scheme {
  readonly name: string;
  innerRadii(polytope: Polytope, points: PointSet, grid: Grid): Float64Array;
  /** The work of one grid, in steps that each take about as long as comparing two distances. */
  steps(size: { readonly points: number; readonly facets: number; readonly centres: number }): number;
}

export const GRID_SCHEME: Scheme = {
  name: "grid",
  innerRadii(polytope, points, grid) {
    const inner = new InnerRadius(polytope, points);
    const radii = new Float64Array(centreCount(grid));
    for (let index = 0; index < radii.length; index++)
      radii[index] = inner.at(levelsAt(polytope, centreAt(grid, index)));
    return radii;
  },
  steps: ({ points, facets, centres }) => centres * (points + 40 * facets + 100),
};

/** The box about `centre + width·C`, where Lemma 1 puts the best centre. */
export function searchRegion(polytope: Polytope, centre: readonly number[], width: number): Cell {
  const body = cellOf(boundsOf({ dimension: polytope.dimension, coordinates: polytope.vertices }));
  return { centre: addScaled(centre, width, body.centre), halfSides: scale(body.halfSides, width) };
}

/** The coarsest grid with a centre that is `closeness`-close to each point of the region. */
export function gridOver(polytope: Polytope, region: Cell, closeness: number): Grid {
  const step = 2 * closeness * inscribedHalfSide(polytope);
  const counts = region.halfSides.map((halfSide) => Math.max(1, Math.ceil((2 * halfSide) / step)));
  return { origin: region.centre.map((middle, axis) => middle - (step * (counts[axis] - 1)) / 2), step, counts };
}

export function centreCount({ counts }: Grid): number {
  return counts.reduce((product, count) => product * count, 1);
}

export function centreAt({ origin, step, counts }: Grid, index: number): number[] {
  const centre: number[] = [];
  for (let axis = 0, rest = index; axis < counts.length; rest = Math.floor(rest / counts[axis++])) {
    centre.push(origin[axis] + step * (rest % counts[axis]));
  }
  return centre;
}

/** Half the side of the largest upright cube about the centroid that fits inside. */
function inscribedHalfSide({ dimension, rows, facets }: Polytope): number {
  const cornerLevel = (facet: number) => rowAt(rows, facet, dimension).reduce((sum, entry) => sum + Math.abs(entry), 0);
  return 1 / facets.reduce((most, _, facet) => Math.max(most, cornerLevel(facet)), 0);
}
