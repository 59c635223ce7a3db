// What can be proven about one cell: a bound on its widths, and a smaller box for the poses that beat a target.

import { BOX_ROWS, INNER, UNKNOWNS, WIDTH } from "../../kernel/layout.js";
import type { Cell, Row, RowKind } from "./cell.js";
import type { Knowledge } from "./knowledge.js";
import { Relaxation } from "./relaxation.js";
import { FOR_THIN, type Tactics } from "./tactics.js";

const MAX_LOOKS = 4;
/** Above this chord, slack leaves inner rows with nothing to say. */
const INNER_CHORD = 0.25;
const DRIFT_ROUNDS = 6;

/** An unknown, or its negative, is at most `most` plus `drift` times the reach of the centre. */
interface Limit {
  readonly most: number;
  readonly drift: number;
}

export class Prover {
  readonly relaxation: Relaxation;
  /** The rows that have carried a proof about the present cell. */
  private useful = new Set<Row>();

  /** `precision` is the part of the target by which a row may be broken unnoticed. */
  constructor(
    private readonly knowledge: Knowledge,
    private readonly precision: number,
  ) {
    const { kernel, rows, dimension } = knowledge.problem;
    this.relaxation = new Relaxation(knowledge.problem);
    const culprits = kernel.ints(4 * (rows.length / dimension + 1));
    kernel.run.setSweep(this.relaxation.sweep.address, culprits.byteOffset);
  }

  /** Raises the cell's bound as far as the witnesses allow, or to the target. Returns whether the cell is left. */
  bound(cell: Cell, target: number): boolean {
    const { relaxation, knowledge } = this;
    this.open(cell);
    relaxation.aim(WIDTH, 1, Infinity);
    for (let look = 0; ; look++) {
      const feasible = relaxation.simplex.solve(this.rowTolerance(target));
      const proven = relaxation.prove(target) - relaxation.drift * relaxation.sweep.reach;
      if (proven > cell.bound) cell.bound = Math.min(proven, target);
      if (cell.bound >= target) return false;
      if (!feasible || look === MAX_LOOKS) break;
      if (!knowledge.addBrokenRows(relaxation, this.innerKind(), target * this.precision)) break;
    }
    this.keepUsefulRows(cell);
    return true;
  }

  /**
   * Shrinks the cell around its poses that are narrower than the target, and returns whether any may be left.
   * Follows `bound` on the same cell.
   */
  narrow(cell: Cell, target: number, { ceilingChord, turnsChord }: Tactics = FOR_THIN): boolean {
    const { turns } = this.knowledge.problem;
    const { chord, leastStretch } = this.relaxation.sweep;
    if (turns < 3 || chord < ceilingChord) this.lowerCap(cell);
    if (!this.narrowCentre(cell, target)) return false;
    if (chord < turnsChord && leastStretch > 0 && !this.narrowTurns(cell, target)) return false;
    this.keepUsefulRows(cell);
    return true;
  }

  /** The inner radius is at most any one point's distance. */
  private lowerCap(cell: Cell): void {
    const { cloud } = this.knowledge.inner;
    const ceiling = this.knowledge.problem.kernel.run.lowestCeiling(cloud.addressOf(0), cloud.count, cell.high[INNER]);
    cell.high[INNER] = Math.min(cell.high[INNER], ceiling + this.relaxation.rounding);
    this.relaxation.capInner(cell.high[INNER]);
  }

  private narrowCentre(cell: Cell, target: number): boolean {
    const { turns, dimension } = this.knowledge.problem;
    const { sweep } = this.relaxation;
    const limits: [below: Limit, above: Limit][] = [];
    for (let unknown = turns; unknown < turns + dimension; unknown++) {
      const below = this.limit(unknown, -1, target);
      if (below.most + below.drift * sweep.reach < -sweep.halves[unknown]) return false;
      limits.push([below, this.limit(unknown, 1, target)]);
    }
    // Each limit gives way by its drift times the reach. A smaller box has a smaller reach, and so on.
    let { reach } = sweep;
    for (let round = 0; round < DRIFT_ROUNDS; round++) {
      let squared = 0;
      for (let k = 0; k < dimension; k++) {
        const [below, above] = limits[k];
        const middle = sweep.centre[k];
        const low = middle - below.most - below.drift * reach;
        if (!clip(cell, turns + k, low, middle + above.most + above.drift * reach)) return false;
        const furthest = Math.max(cell.high[turns + k] - middle, middle - cell.low[turns + k]);
        squared += furthest * furthest;
      }
      reach = Math.sqrt(squared);
    }
    return true;
  }

  private narrowTurns(cell: Cell, target: number): boolean {
    const { halves, reach, leastStretch, leastNorm } = this.relaxation.sweep;
    // The program limits y = κ·δ, and κ is between the least stretch and 1/√N.
    const step = ({ most, drift }: Limit): number => {
      const turn = most + drift * reach;
      return turn > 0 ? turn / leastStretch : turn * Math.sqrt(leastNorm);
    };
    for (let k = 0; k < this.knowledge.problem.turns; k++) {
      const middle = cell.low[k] + halves[k];
      const low = middle - step(this.limit(k, -1, target));
      if (!clip(cell, k, low, middle + step(this.limit(k, 1, target)))) return false;
    }
    return true;
  }

  private limit(unknown: number, sign: number, target: number): Limit {
    const { relaxation, knowledge } = this;
    const { simplex } = relaxation;
    relaxation.aim(unknown, -sign, target);
    const isSolved = simplex.solve(this.rowTolerance(target));
    if (isSolved && knowledge.addBrokenRows(relaxation, "outer", target / 2)) simplex.solve(this.rowTolerance(target));
    this.markUsefulRows();
    const most = -relaxation.prove(target);
    return { most, drift: relaxation.drift };
  }

  private open(cell: Cell): void {
    const { relaxation } = this;
    const { kernel, scan } = this.knowledge.problem;
    relaxation.open(cell);
    this.useful = new Set();
    for (const row of cell.rows) {
      const slack = row.kind === "inner" ? kernel.run.slackOf(scan.addressOf(row.point), row.facet, Infinity) : 0;
      relaxation.addRow(row, slack);
      if (row.kind === "assumed") this.useful.add(row);
    }
  }

  private innerKind(): RowKind {
    return this.relaxation.sweep.chord < INNER_CHORD ? "inner" : "outer";
  }

  private rowTolerance(target: number): number {
    return Math.min(1e-10, (target * this.precision) / 4);
  }

  private markUsefulRows(): void {
    const { simplex, rows } = this.relaxation;
    for (let slot = 0; slot < UNKNOWNS; slot++) {
      const row = simplex.basis[slot] < BOX_ROWS ? undefined : rows[simplex.basis[slot]];
      if (row !== undefined) this.useful.add(row);
    }
  }

  private keepUsefulRows(cell: Cell): void {
    this.markUsefulRows();
    cell.rows = [...this.useful];
  }
}

/** Intersects one side of the cell with a range, and returns whether anything is left. A NaN narrows nothing. */
function clip(cell: Cell, unknown: number, low: number, high: number): boolean {
  if (low > cell.low[unknown]) cell.low[unknown] = low;
  if (high < cell.high[unknown]) cell.high[unknown] = high;
  return cell.low[unknown] <= cell.high[unknown];
}
