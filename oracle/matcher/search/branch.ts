// How a cell that could not be ruled out is divided. Any choice is sound: the parts always cover the cell.

import { norm, rowAt } from "../../geometry/vector.js";
import { BOX_ROWS, UNKNOWNS } from "../kernel/simplex.js";
import { type Cell, copyOf, type Row, WIDTH } from "./cell.js";
import type { Problem } from "./problem.js";
import type { Relaxation } from "./relaxation.js";

const MAX_RIVALS = 2;
const MAX_ROWS = 40;
/** A point's facet is branched on when its slack is at least this part of what the cell lacks. */
const SLACK_SHARE = 0.3;
/** A shift of the centre counts for less than a turn, as the program is exact in it but for slack. */
const CENTRE_RATE = 0.4;

export class Brancher {
  private readonly rivals: Int32Array;

  constructor(private readonly problem: Problem) {
    this.rivals = problem.kernel.ints(MAX_RIVALS);
  }

  /**
   * If one point's slack is most of what the cell lacks, the facets that can give its distance, as assumed rows.
   * At each pose the point's distance is that of one of them, and the inner radius is no greater.
   */
  alternatives(cell: Cell, relaxation: Relaxation, target: number): Row[] {
    const { simplex, rows, slacks } = relaxation;
    let loss = Math.max(relaxation.curvatureLoss, SLACK_SHARE * (target - simplex.solution[WIDTH]));
    let culprit: Row | undefined;
    for (let slot = 0; slot < UNKNOWNS; slot++) {
      const index = simplex.basis[slot];
      if (index < BOX_ROWS || rows[index]?.kind !== "inner") continue;
      const cost = simplex.multipliers[slot] * slacks[index];
      if (cost > loss) [culprit, loss] = [rows[index], cost];
    }
    if (culprit === undefined || cell.rows.length > MAX_ROWS) return [];
    const { kernel, scan } = this.problem;
    const { point, facet: own } = culprit;
    const count = kernel.run.listRivals(scan.addressOf(point), own, this.rivals.byteOffset, MAX_RIVALS);
    if (count > MAX_RIVALS) return [];
    return [own, ...this.rivals.subarray(0, count)].map((facet) => ({ kind: "assumed", point, facet }));
  }

  assume(cell: Cell, alternatives: readonly Row[]): Cell[] {
    const others = cell.rows.filter(({ kind, point }) => kind !== "inner" || point !== alternatives[0].point);
    return alternatives.map((row) => ({ ...copyOf(cell), rows: [row, ...others] }));
  }

  /** Cuts the cell across the unknown that moves the points most. */
  cut(cell: Cell, relaxation: Relaxation, turnsOnly: boolean): Cell[] {
    const { turns, dimension } = this.problem;
    const { axes } = relaxation.sweep;
    let [widest, travel] = [0, -1];
    for (let k = 0; k < (turnsOnly ? turns : turns + dimension); k++) {
      const rate = k < turns ? 2 * norm(rowAt(axes, k, 3)) : CENTRE_RATE;
      const moved = rate * (cell.high[k] - cell.low[k]);
      if (moved > travel) [widest, travel] = [k, moved];
    }
    const [low, high] = [cell.low[widest], cell.high[widest]];
    // The hardest poses have a turn of zero. Thirds keep them inside one part, where halves would put them in both.
    const pieces = widest < turns && low === -high ? 3 : 2;
    const edges = pieces === 3 ? [low, low / 3, high / 3, high] : [low, (low + high) / 2, high];
    return edges.slice(1).map((edge, piece) => {
      const part = copyOf(cell);
      part.low[widest] = edges[piece];
      part.high[widest] = edge;
      return part;
    });
  }
}
