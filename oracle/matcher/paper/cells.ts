/** Boxes of centres, for the searches that halve them. */
import type { Bounds } from "../../geometry/points.js";
import type { Polytope } from "../../geometry/types.js";
import type { Vector } from "../../geometry/vector.js";

export interface Cell {
  readonly centre: number[];
  readonly halfSides: number[];
}

export function cellOf({ min, max }: Bounds): Cell {
  return {
    centre: min.map((low, axis) => (low + max[axis]) / 2),
    halfSides: min.map((low, axis) => (max[axis] - low) / 2),
  };
}

/** Splits across the longest side. */
export function halves({ centre, halfSides }: Cell): Cell[] {
  const axis = halfSides.indexOf(Math.max(...halfSides));
  const quarter = halfSides[axis] / 2;
  return [-quarter, quarter].map((shift) => ({
    centre: centre.with(axis, centre[axis] + shift),
    halfSides: halfSides.with(axis, quarter),
  }));
}

export function holds(outer: Cell, { centre, halfSides }: Cell): boolean {
  return centre.every((value, axis) => Math.abs(value - outer.centre[axis]) + halfSides[axis] <= outer.halfSides[axis]);
}

export function pointCell(centre: number[]): Cell {
  return { centre, halfSides: centre.map(() => 0) };
}

/** The least (`side` -1) or greatest (`side` 1) value over a cell of the dot product with a row. */
export function extremeOver({ centre, halfSides }: Cell, rows: Vector, row: number, side: -1 | 1): number {
  let value = 0;
  for (let axis = 0; axis < centre.length; axis++) {
    const entry = rows[row * centre.length + axis];
    value += entry * centre[axis] + side * Math.abs(entry) * halfSides[axis];
  }
  return value;
}

/** For each facet, the least or greatest level of a centre in the cell. */
export function levelsOver(cell: Cell, { rows, facets }: Polytope, side: -1 | 1): Float64Array {
  const levels = new Float64Array(facets.length);
  for (let facet = 0; facet < levels.length; facet++) levels[facet] = extremeOver(cell, rows, facet, side);
  return levels;
}
