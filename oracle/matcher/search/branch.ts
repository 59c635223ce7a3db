// How a cell that could not be ruled out is divided. Any choice is sound: the parts always cover the cell.

import { norm } from "../../geometry/vector.js";
import { WIDTH } from "../../kernel/layout.js";
import { type Cell, copyOf, type Row } from "./cell.js";
import type { Knowledge } from "./knowledge.js";
import type { Relaxation } from "./relaxation.js";
import { FOR_THIN, type Tactics } from "./tactics.js";

const MAX_RIVALS = 2;
const MAX_ROWS = 40;
/** A point is branched on when it lies this part of what the cell lacks inside the inner radius. */
const SLACK_SHARE = 0.5;

export class Brancher {
  private readonly rivals: Int32Array;

  constructor(private readonly knowledge: Knowledge) {
    this.rivals = knowledge.problem.kernel.ints(MAX_RIVALS);
  }

  /**
   * If a point's slack is what lets the relaxation's solution through, the facets that can give its distance, as
   * assumed rows. At each pose the point's distance is that of one of them, and the inner radius is no greater.
   */
  alternatives(cell: Cell, relaxation: Relaxation, target: number): Row[] {
    if (cell.rows.length > MAX_ROWS) return [];
    const { kernel, scan } = this.knowledge.problem;
    const lack = Math.max(relaxation.curvatureLoss, SLACK_SHARE * (target - relaxation.simplex.solution[WIDTH]));
    for (const { point, facet: own } of this.knowledge.overlooked(relaxation, lack)) {
      const count = kernel.run.listRivals(scan.addressOf(point), own, this.rivals.byteOffset, MAX_RIVALS);
      if (count === 0 || count > MAX_RIVALS) continue;
      return [own, ...this.rivals.subarray(0, count)].map((facet) => ({ kind: "assumed", point, facet }));
    }
    return [];
  }

  assume(cell: Cell, alternatives: readonly Row[]): Cell[] {
    const others = cell.rows.filter(({ kind, point }) => kind !== "inner" || point !== alternatives[0].point);
    return alternatives.map((row) => ({ ...copyOf(cell), rows: [row, ...others] }));
  }

  /** Cuts the cell across the unknown that moves the points most. */
  cut(cell: Cell, relaxation: Relaxation, turnsOnly: boolean, { centreRate }: Tactics = FOR_THIN): Cell[] {
    const { turns, dimension } = this.knowledge.problem;
    let [widest, travel] = [0, -1];
    for (let k = 0; k < (turnsOnly ? turns : turns + dimension); k++) {
      const rate = k < turns ? 2 * norm(relaxation.sweep.axisOf(k)) : centreRate;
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
