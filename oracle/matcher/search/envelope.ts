import { addScaled, dot, norm, rowAt, scale } from "../../geometry/vector.js";
import { BOX_ROWS, UNKNOWNS } from "../../kernel/layout.js";
import { Simplex } from "../../kernel/simplex.js";
import type { Problem } from "./problem.js";

/** Every point of the scan has `normal·p <= offset`. The normal has unit length. */
export interface Wall {
  readonly normal: readonly number[];
  readonly offset: number;
}

const SAFETY = 1 + 1e-12;

/**
 * The multiple of the polytope that holds the whole scan at the starting pose. It gives walls without a pass over
 * the scan: each of its rows holds for every point, and so does any sum of them.
 */
export class Envelope {
  private readonly simplex: Simplex;

  constructor(
    private readonly problem: Problem,
    readonly radius: number,
  ) {
    const { kernel, dimension, rows } = problem;
    this.simplex = new Simplex(kernel, rows.length / dimension);
    for (let axis = 0; axis < dimension; axis++) this.simplex.setRange(axis, -2, 2);
    for (let facet = 0; facet < rows.length / dimension; facet++) {
      const start = this.simplex.addRow();
      this.simplex.rows.set(rowAt(rows, facet, dimension), start);
      this.simplex.rows[start + UNKNOWNS] = 1;
    }
  }

  wallOf(facet: number): Wall {
    const row = rowAt(this.problem.rows, facet, this.problem.dimension);
    return { normal: scale(row, 1 / norm(row)), offset: (SAFETY * this.radius) / norm(row) };
  }

  /** A wall that faces in this direction, if the simplex finds the rows to sum. */
  wallFacing(direction: readonly number[]): Wall | undefined {
    const { simplex } = this;
    const { rows, dimension } = this.problem;
    for (let axis = 0; axis < dimension; axis++) simplex.objective[axis] = -direction[axis];
    simplex.restart();
    simplex.solve(1e-6);
    let [sum, weight] = [scale(direction, 0), 0];
    for (let slot = 0; slot < UNKNOWNS; slot++) {
      if (simplex.basis[slot] < BOX_ROWS) continue;
      sum = addScaled(sum, simplex.multipliers[slot], rowAt(rows, simplex.basis[slot] - BOX_ROWS, dimension));
      weight += simplex.multipliers[slot];
    }
    if (!(dot(sum, direction) > 0.5)) return undefined;
    return { normal: scale(sum, 1 / norm(sum)), offset: (SAFETY * this.radius * weight) / norm(sum) };
  }
}
