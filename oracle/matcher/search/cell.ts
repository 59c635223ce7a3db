import { norm, subtract } from "../../geometry/vector.js";
import { INNER } from "../../kernel/layout.js";
import type { CentredPose, Problem } from "./problem.js";

/**
 * An outer row says `a_facet·x <= R` of a point x, and an inner row `r <= a_facet·x + slack`: both hold at every
 * pose of the cell. An assumed row says `r <= a_facet·x`, and is part of what defines the cell.
 */
export type RowKind = "outer" | "inner" | "assumed";

export interface Row {
  readonly kind: RowKind;
  readonly point: number;
  readonly facet: number;
}

/**
 * A box of poses. Every rotation has a quaternion with one part equal to 1 and the others in [−1, 1]. The chart
 * says which part that is, and the first unknowns are the other parts.
 */
export interface Cell {
  readonly chart: number;
  readonly low: number[];
  readonly high: number[];
  /** The assumed rows, and the rows that served the parent well. */
  rows: readonly Row[];
  /** No pose in the cell has a smaller width, unless that width is also above the target. */
  bound: number;
}

const SPATIAL_PARTS = [
  [1, 2, 3],
  [0, 2, 3],
  [0, 1, 3],
  [0, 1, 2],
];
const PLANAR_PARTS = [[3], [], [], [0]];

/** The parts of the quaternion that vary in a chart. */
export function freeParts(turns: number, chart: number): readonly number[] {
  if (turns === 0) return [];
  return turns === 3 ? SPATIAL_PARTS[chart] : PLANAR_PARTS[chart];
}

/** Cells that together hold every rotation, and every centre in the scan's bounds. */
export function rootCells({ turns, bounds }: Problem, innerCap: number): Cell[] {
  const charts = [0, 3, 1, 2].slice(0, turns + 1);
  const side = (turn: number, centre: readonly number[], inner: number): number[] => {
    const unknowns = [...new Array<number>(turns).fill(turn), ...centre];
    return [...unknowns, ...new Array<number>(INNER - unknowns.length).fill(0), inner];
  };
  return charts.map((chart) => ({
    chart,
    low: side(-1, bounds.min, 0),
    high: side(1, bounds.max, innerCap),
    rows: [],
    bound: -Infinity,
  }));
}

/** The poses that move no point at unit distance by much more than `radius` from where the given pose puts it. */
export function cellAround(turns: number, { quaternion, centre }: CentredPose, radius: number, innerCap: number): Cell {
  const sizes = quaternion.map(Math.abs);
  const chart = sizes.indexOf(Math.max(...sizes));
  const middle = [...freeParts(turns, chart).map((part) => quaternion[part] / quaternion[chart]), ...centre];
  const side = (sign: number, inner: number): number[] => [
    ...middle.map((value, k) => value + sign * (k < turns ? radius / 2 : radius)),
    ...new Array<number>(INNER - middle.length).fill(0),
    inner,
  ];
  return { chart, low: side(-1, 0), high: side(1, innerCap), rows: [], bound: -Infinity };
}

export function copyOf({ chart, low, high, rows, bound }: Cell): Cell {
  return { chart, low: low.slice(), high: high.slice(), rows, bound };
}

/** How far a centre of the cell can be from the middle one. */
export function reachOf({ low, high }: Cell, { turns, dimension }: Problem): number {
  return norm(subtract(high, low).slice(turns, turns + dimension)) / 2;
}
