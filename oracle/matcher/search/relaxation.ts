// A cell's linear program, and the proof drawn from it.
//
// The unknowns are the turns y, the centre's shift, the inner radius r and the width w. Every row is true, up to
// the terms that sweep.ts leaves out, at each pose of the cell. So for any multipliers λ >= 0,
//
//   objective >= objective + Σ λ·(row − limit) + Σ λ·(terms left out),
//
// and the least of the right side over the cell is a bound. The simplex only suggests λ: if it were wrong, the
// bound would be weak, not false.

import { BOX_ROWS, ROW_LENGTH, Simplex, UNKNOWNS } from "../kernel/simplex.js";
import { type Cell, INNER, type Row, WIDTH } from "./cell.js";
import type { Wall } from "./envelope.js";
import type { Problem } from "./problem.js";
import { STRIDE, Sweep } from "./sweep.js";

const ROOM = 160;
/** About 2,000 roundings. A row's value takes a few hundred at most, the change of frame included. */
const ROUNDING = 2.5e-13;

export class Relaxation {
  readonly sweep: Sweep;
  readonly simplex: Simplex;
  /** More than floating-point rounding can change the value of one row. */
  readonly rounding: number;
  /** What each row of the simplex says. The box and the hull's walls have no entry. */
  readonly rows: (Row | undefined)[] = [];
  /** What the last `prove` gave up for the curvature of the rotations. */
  curvatureLoss = 0;
  /** What it gave up, for each unit of the cell's reach, because the rotation also turns the centre's shift. */
  drift = 0;
  /** Each row's point at the middle of the cell. Only the first three coordinates are kept. */
  private readonly images = new Float64Array(3 * (BOX_ROWS + ROOM));
  private readonly image = new Float64Array(6);
  private readonly combined = new Float64Array(UNKNOWNS + 1);
  private readonly moment = new Float64Array(9);
  private readonly force = new Float64Array(3);
  private innerCap = 0;

  constructor(private readonly problem: Problem) {
    this.sweep = new Sweep(problem);
    // No convex distance, radius or width in a cell is above the steepness times the diameter.
    this.rounding = ROUNDING * problem.steepness * problem.diameter;
    this.simplex = new Simplex(problem.kernel, ROOM);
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
    const { objective } = this.simplex;
    for (let k = 0; k < UNKNOWNS; k++) objective[k] = k === unknown ? sign : 0;
    this.simplex.setRange(WIDTH, -this.innerCap, widest);
    this.simplex.restart();
  }

  addRow(row: Row, slack: number): void {
    if (this.simplex.isFull) return;
    const { dimension, turns, rows: facetRows } = this.problem;
    const { rotation, axes } = this.sweep;
    const { image } = this;
    const { rows, rowCount } = this.simplex;
    const start = this.simplex.addRow();
    const first = row.facet * dimension;
    const sign = row.kind === "outer" ? 1 : -1;
    this.place(row.point);
    let height = 0;
    for (let k = 0; k < dimension; k++) {
      let slope = 0;
      for (let axis = 0; axis < dimension; axis++) slope += facetRows[first + axis] * rotation[STRIDE * axis + k];
      rows[start + turns + k] = -sign * slope;
      height += facetRows[first + k] * image[k];
    }
    if (turns > 0) {
      // a·(axis × u) = axis·(u × a)
      const third = dimension === 3 ? facetRows[first + 2] : 0;
      const x = image[1] * third - image[2] * facetRows[first + 1];
      const y = image[2] * facetRows[first] - image[0] * third;
      const z = image[0] * facetRows[first + 1] - image[1] * facetRows[first];
      for (let k = 0; k < turns; k++) {
        rows[start + k] = 2 * sign * (axes[3 * k] * x + axes[3 * k + 1] * y + axes[3 * k + 2] * z);
      }
    }
    rows[start + INNER] = -sign;
    rows[start + WIDTH] = sign > 0 ? -1 : 0;
    rows[start + UNKNOWNS] = slack - sign * height;
    for (let axis = 0; axis < 3; axis++) this.images[3 * rowCount + axis] = image[axis];
    this.rows[rowCount] = row;
  }

  /** Keeps the centre on the hull's side of a wall. This row leaves nothing out. */
  addWall({ normal, offset }: Wall): void {
    if (this.simplex.isFull) return;
    const { rows, rowCount } = this.simplex;
    const start = this.simplex.addRow();
    rows[start + UNKNOWNS] = offset;
    for (let k = 0; k < normal.length; k++) {
      rows[start + this.problem.turns + k] = normal[k];
      rows[start + UNKNOWNS] -= normal[k] * this.sweep.centre[k];
    }
    this.rows[rowCount] = undefined;
  }

  /**
   * From the simplex's present multipliers: at each pose of the cell that is no wider than `target`, the objective
   * is at least the result less `drift` times the distance of the pose's centre from the cell's.
   */
  prove(target: number): number {
    const { combined, force } = this;
    const weight = this.combineRows();
    let bound = -combined[UNKNOWNS] + Math.min(0, combined[INNER] * this.innerCap);
    bound += Math.min(-combined[WIDTH] * this.innerCap, combined[WIDTH] * target);
    for (let k = 0; k < INNER; k++) bound -= Math.abs(combined[k]) * this.sweep.ranges[k];
    // Σ ±λ·a·(Q − Q0)·shift >= −|Σ ±λ·a|·chord·|shift|
    this.drift = this.sweep.chord * Math.sqrt(force[0] * force[0] + force[1] * force[1] + force[2] * force[2]);
    this.curvatureLoss = this.curvature();
    return bound - this.curvatureLoss - (1 + weight) * this.rounding;
  }

  private place(point: number): void {
    const { dimension, scan } = this.problem;
    const { rotation, centre } = this.sweep;
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      for (let k = 0; k < dimension; k++) {
        sum += rotation[STRIDE * axis + k] * (scan.coordinates[point * dimension + k] - centre[k]);
      }
      this.image[axis] = sum;
    }
  }

  /** Sums the objective and λ·row, the force Σ ±λ·a and the moment Σ ±λ·a·uᵀ. Returns Σ λ. */
  private combineRows(): number {
    const { dimension, turns, rows: facetRows } = this.problem;
    const { combined, moment, force, images } = this;
    const { rows, basis, multipliers, objective } = this.simplex;
    for (let k = 0; k <= UNKNOWNS; k++) {
      combined[k] = k < UNKNOWNS ? objective[k] : 0;
      moment[k] = 0;
      force[k % 3] = 0;
    }
    let weight = 0;
    for (let slot = 0; slot <= UNKNOWNS; slot++) {
      const index = basis[slot];
      const multiplier = multipliers[slot];
      if (index < BOX_ROWS || !(multiplier > 0)) continue;
      weight += multiplier;
      for (let k = 0; k <= UNKNOWNS; k++) combined[k] += multiplier * rows[ROW_LENGTH * index + k];
      const row = this.rows[index];
      if (row === undefined || turns === 0) continue;
      for (let i = 0; i < dimension; i++) {
        const pull = (row.kind === "outer" ? multiplier : -multiplier) * facetRows[row.facet * dimension + i];
        force[i] += pull;
        for (let j = 0; j < 3; j++) moment[3 * i + j] += pull * images[3 * index + j];
      }
    }
    return weight;
  }

  /**
   * The second-order terms add up to (2/N)·(vᵀ·M·v − |v|²·trace M) for the moment M: a quadratic form H in δ.
   * Bounding the sum, rather than each row, lets inner and outer rows cancel.
   */
  private curvature(): number {
    const { axes, halves, leastNorm } = this.sweep;
    const { moment } = this;
    const trace = moment[0] + moment[4] + moment[8];
    let loss = 0;
    for (let k = 0; k < this.problem.turns; k++) {
      for (let l = 0; l <= k; l++) {
        let twice = 0;
        for (let i = 0; i < 3; i++) {
          twice -= 2 * trace * axes[3 * k + i] * axes[3 * l + i];
          for (let j = 0; j < 3; j++)
            twice += axes[3 * k + i] * (moment[3 * i + j] + moment[3 * j + i]) * axes[3 * l + j];
        }
        loss += (k === l ? Math.max(0, -twice / 2) : Math.abs(twice)) * halves[k] * halves[l];
      }
    }
    return (2 * loss) / leastNorm;
  }
}
