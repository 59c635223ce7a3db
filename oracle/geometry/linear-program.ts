import { FacetproofError } from "../errors.js";
import { invertMatrix } from "./matrix.js";
import type { Halfspaces } from "./types.js";
import { addScaled, axisVector, dot, dotRow, largestMagnitude, rowAt, type Vector } from "./vector.js";

type Solution =
  | { readonly status: "optimal"; readonly point: number[]; readonly value: number }
  | { readonly status: "infeasible" | "unbounded" };

/** The constraint `normal·x <= offset + far·M`, where M is larger than any number in the problem. */
interface Wall {
  readonly normal: Vector;
  readonly offset: number;
  readonly far: number;
  /** The row of the problem, or a negative number for a side of the box at M. */
  readonly row: number;
}

/** The point `near + far·M`. */
interface Corner {
  readonly near: number[];
  readonly far: number[];
}

const ROUNDING = 1e-14;
const SMALLEST_PIVOT = 1e-11;
const STEPS_BEFORE_BLAND = 200;
const MAX_STEPS = 20_000;

/**
 * Minimises `objective·x` over an intersection of halfspaces, for few unknowns and any number of rows.
 * It is the dual simplex method, started from a corner of a box whose size M stays symbolic, so no scale is assumed.
 */
export function minimise(objective: Vector, halfspaces: Halfspaces): Solution {
  const problem = withUnitNormals(halfspaces);
  const basis = Array.from(objective, (cost, axis): Wall => {
    return { normal: axisVector(objective.length, axis, cost > 0 ? -1 : 1), offset: 0, far: 1, row: -1 - axis };
  });
  for (let step = 0; step < MAX_STEPS; step++) {
    const inverse = invertMatrix(basis.map((wall) => wall.normal));
    const corner = cornerOf(basis, inverse);
    // Bland's rule, the lowest row on every choice, is slow but cannot cycle.
    const bland = step >= STEPS_BEFORE_BLAND;
    const row = violatedRow(problem, corner, bland);
    if (row < 0) return solutionAt(corner, objective, problem);
    const normal = rowAt(problem.normals, row, problem.dimension);
    const leaving = leavingWall(basis, inBasis(inverse, objective), inBasis(inverse, normal), bland);
    if (leaving < 0) return { status: "infeasible" };
    basis[leaving] = { normal, offset: problem.offsets[row], far: 0, row };
  }
  throw new FacetproofError("A linear program did not settle. Check the shape for planes that nearly coincide.");
}

/** The same halfspaces with normals of length 1. A zero normal stays as it is. */
export function withUnitNormals(halfspaces: Halfspaces): Halfspaces {
  const { dimension } = halfspaces;
  const normals = halfspaces.normals.slice();
  const offsets = halfspaces.offsets.slice();
  for (let row = 0; row < offsets.length; row++) {
    const start = row * dimension;
    let largest = 0;
    for (let i = start; i < start + dimension; i++) largest = Math.max(largest, Math.abs(normals[i]));
    if (largest === 0) continue;
    // Dividing first keeps the squares from overflowing or vanishing.
    let square = 0;
    for (let i = start; i < start + dimension; i++) square += (normals[i] / largest) * (normals[i] / largest);
    const length = largest * Math.sqrt(square);
    for (let i = start; i < start + dimension; i++) normals[i] /= length;
    offsets[row] /= length;
  }
  return { dimension, normals, offsets };
}

/** One round of refinement puts the corner on its own walls to rounding, even where they are nearly parallel. */
function cornerOf(basis: readonly Wall[], inverse: readonly number[][]): Corner {
  const times = (vector: Vector) => inverse.map((row) => dot(row, vector));
  const solve = (sides: number[]) => {
    const rough = times(sides);
    return addScaled(rough, 1, times(basis.map((wall, k) => sides[k] - dot(wall.normal, rough))));
  };
  return { near: solve(basis.map((wall) => wall.offset)), far: solve(basis.map((wall) => wall.far)) };
}

/** The row that the corner breaks most, or the first that it breaks, or -1. */
function violatedRow({ normals, offsets }: Halfspaces, { near, far }: Corner, first: boolean): number {
  const farTolerance = SMALLEST_PIVOT * largestMagnitude(far);
  const nearTolerance = ROUNDING * near.length * largestMagnitude(near);
  let worst = -1;
  let worstFar = 0;
  let worstNear = nearTolerance;
  for (let row = 0; row < offsets.length; row++) {
    const slope = farTolerance === 0 ? 0 : dotRow(normals, row, far);
    const farExcess = Math.abs(slope) > farTolerance ? slope : 0;
    if (farExcess < worstFar) continue;
    const nearExcess = dotRow(normals, row, near) - offsets[row];
    if (farExcess === worstFar && nearExcess <= worstNear) continue;
    if (first) return row;
    worst = row;
    worstFar = farExcess;
    worstNear = nearExcess;
  }
  return worst;
}

/** The weights that write `vector` as a sum of the basis's normals. */
function inBasis(inverse: readonly number[][], vector: Vector): number[] {
  return inverse.map((_, wall) => inverse.reduce((sum, row, axis) => sum + row[wall] * vector[axis], 0));
}

/** The ratio test: the wall whose multiplier reaches zero first. Among ties the largest pivot is the most stable. */
function leavingWall(basis: readonly Wall[], costs: number[], pivots: number[], bland: boolean): number {
  const smallest = SMALLEST_PIVOT * largestMagnitude(pivots);
  const slack = ROUNDING * largestMagnitude(costs);
  const candidates = [...basis.keys()].filter((wall) => pivots[wall] > smallest);
  const multiplier = (wall: number) => Math.max(0, -costs[wall]);
  const reach = Math.min(...candidates.map((wall) => (multiplier(wall) + slack) / pivots[wall]));
  const tied = candidates.filter((wall) => multiplier(wall) / pivots[wall] <= reach);
  tied.sort((a, b) => (bland ? basis[a].row - basis[b].row : pivots[b] - pivots[a]));
  return tied[0] ?? -1;
}

function solutionAt({ near, far }: Corner, objective: Vector, { normals, offsets }: Halfspaces): Solution {
  const farTolerance = SMALLEST_PIVOT * largestMagnitude(far);
  if (dot(objective, far) < -farTolerance * largestMagnitude(objective)) return { status: "unbounded" };
  // Where a whole ray is optimal, go only as far along it as the rows demand.
  let reach = 0;
  for (let row = 0; farTolerance > 0 && row < offsets.length; row++) {
    const slope = dotRow(normals, row, far);
    if (slope < -farTolerance) reach = Math.max(reach, (offsets[row] - dotRow(normals, row, near)) / slope);
  }
  const point = addScaled(near, reach, far);
  return { status: "optimal", point, value: dot(objective, point) };
}
