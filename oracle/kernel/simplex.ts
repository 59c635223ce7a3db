import type { Kernel } from "./kernel.js";
import { BASIS, BOX_ROWS, MULTIPLIERS, OBJECTIVE, ROW_LENGTH, ROWS, SOLUTION, UNKNOWNS } from "./layout.js";

/** A linear program in the kernel (assembly/simplex.ts): minimise `objective·z` in a box, subject to rows. */
export class Simplex {
  readonly objective: Float64Array;
  readonly solution: Float64Array;
  /** The rows that hold the solution, and their multipliers. A ninth has a multiplier only if there is none. */
  readonly basis: Int32Array;
  readonly multipliers: Float64Array;
  readonly rows: Float64Array;
  rowCount = BOX_ROWS;
  readonly address: number;

  constructor(
    private readonly kernel: Kernel,
    room: number,
  ) {
    const program = kernel.doubles(ROWS + ROW_LENGTH * (BOX_ROWS + room));
    this.address = program.byteOffset;
    this.objective = program.subarray(OBJECTIVE, OBJECTIVE + UNKNOWNS);
    this.solution = program.subarray(SOLUTION, SOLUTION + UNKNOWNS);
    this.multipliers = program.subarray(MULTIPLIERS, MULTIPLIERS + UNKNOWNS + 1);
    this.basis = new Int32Array(program.buffer, this.address + 8 * BASIS, UNKNOWNS + 1);
    this.rows = program.subarray(ROWS);
    for (let k = 0; k < UNKNOWNS; k++) {
      this.rows[ROW_LENGTH * 2 * k + k] = 1;
      this.rows[ROW_LENGTH * (2 * k + 1) + k] = -1;
    }
  }

  get isFull(): boolean {
    return ROW_LENGTH * this.rowCount === this.rows.length;
  }

  addressOf(row: number): number {
    return this.address + 8 * (ROWS + ROW_LENGTH * row);
  }

  setRange(unknown: number, low: number, high: number): void {
    this.rows[ROW_LENGTH * 2 * unknown + UNKNOWNS] = high;
    this.rows[ROW_LENGTH * (2 * unknown + 1) + UNKNOWNS] = -low;
  }

  clearRows(): void {
    this.rowCount = BOX_ROWS;
  }

  /** Adds the row `0 <= 0`, and returns where in `rows` the caller writes its coefficients and limit. */
  addRow(): number {
    const start = ROW_LENGTH * this.rowCount++;
    for (let k = 0; k <= UNKNOWNS; k++) this.rows[start + k] = 0;
    return start;
  }

  /** Must follow any change of the box or the objective. */
  restart(): void {
    this.kernel.run.restart(this.address);
  }

  /** Goes on from the last solution. False if the rows seem to have none. */
  solve(tolerance: number): boolean {
    return this.kernel.run.solve(this.address, this.rowCount, tolerance) !== 0;
  }
}
