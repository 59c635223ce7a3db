import { BOX_ROWS, CURVATURE_LOSS, DRIFT, INNER, NOTE_LENGTH, UNKNOWNS, WIDTH } from "../../kernel/layout.js";
import { Simplex } from "../../kernel/simplex.js";
import type { Cell, Row } from "./cell.js";
import type { Wall } from "./envelope.js";
import type { Problem } from "./problem.js";
import { Sweep } from "./sweep.js";

const ROOM = 160;
/** About 2,000 roundings. A row's value takes a few hundred at most, the change of frame included. */
const ROUNDING = 2.5e-13;

/** A cell's linear program. kernel/assembly/proof.ts writes its rows and draws the proof from it. */
export class Relaxation {
  readonly sweep: Sweep;
  readonly simplex: Simplex;
  /** More than floating-point rounding can change the value of one row. */
  readonly rounding: number;
  /** What each row of the simplex says. The box and the hull's walls have no entry. */
  readonly rows = new Array<Row | undefined>(BOX_ROWS + ROOM).fill(undefined);
  private readonly notes: Float64Array;
  private readonly notesAddress: number;
  private innerCap = 0;

  constructor(private readonly problem: Problem) {
    this.sweep = new Sweep(problem);
    this.simplex = new Simplex(problem.kernel, ROOM);
    this.notes = problem.kernel.doubles(NOTE_LENGTH * (BOX_ROWS + ROOM));
    this.notesAddress = this.notes.byteOffset;
    // No convex distance, radius or width in a cell is above the steepness times the diameter.
    this.rounding = ROUNDING * problem.steepness * problem.diameter;
  }

  get curvatureLoss(): number {
    return this.sweep.record[CURVATURE_LOSS];
  }

  get drift(): number {
    return this.sweep.record[DRIFT];
  }

  /** Starts on a cell, with no rows. */
  open(cell: Cell): void {
    this.sweep.cover(cell);
    this.simplex.clearRows();
    for (let k = 0; k < INNER; k++) this.simplex.setRange(k, -this.sweep.ranges[k], this.sweep.ranges[k]);
    this.capInner(cell.high[INNER]);
  }

  capInner(cap: number): void {
    this.innerCap = cap;
    this.simplex.setRange(INNER, 0, cap);
  }

  /** Sets out to minimise `sign` times one unknown, over the poses no wider than `widest`. */
  aim(unknown: number, sign: number, widest: number): void {
    this.simplex.objective.fill(0)[unknown] = sign;
    this.simplex.setRange(WIDTH, -this.innerCap, widest);
    this.simplex.restart();
  }

  addRow(row: Row, slack: number): void {
    const { simplex } = this;
    if (simplex.isFull) return;
    const { kernel, scan } = this.problem;
    const index = simplex.rowCount++;
    const note = this.notesAddress + 8 * NOTE_LENGTH * index;
    const sign = row.kind === "outer" ? 1 : -1;
    kernel.run.writeRow(
      this.sweep.address,
      simplex.addressOf(index),
      note,
      scan.addressOf(row.point),
      row.facet,
      sign,
      slack,
    );
    this.rows[index] = row;
  }

  /** Keeps the centre on the hull's side of a wall. This row leaves nothing out, so its note is zero. */
  addWall({ normal, offset }: Wall): void {
    if (this.simplex.isFull) return;
    const { rows, rowCount } = this.simplex;
    const start = this.simplex.addRow();
    rows[start + UNKNOWNS] = offset;
    for (let k = 0; k < normal.length; k++) {
      rows[start + this.problem.turns + k] = normal[k];
      rows[start + UNKNOWNS] -= normal[k] * this.sweep.centre[k];
    }
    this.notes.fill(0, NOTE_LENGTH * rowCount, NOTE_LENGTH * (rowCount + 1));
    this.rows[rowCount] = undefined;
  }

  /**
   * From the simplex's present multipliers: at each pose of the cell that is no wider than `target`, the objective
   * is at least the result less `drift` times the distance of the pose's centre from the cell's.
   */
  prove(target: number): number {
    const { sweep, simplex, notesAddress, innerCap, rounding } = this;
    return this.problem.kernel.run.prove(sweep.address, simplex.address, notesAddress, innerCap, target, rounding);
  }
}
