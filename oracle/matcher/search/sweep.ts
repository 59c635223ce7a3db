import {
  AXES,
  CENTRE,
  CHORD,
  HALVES,
  HIGH,
  LEAST_NORM,
  LEAST_STRETCH,
  LOW,
  QUATERNION,
  RANGES,
  REACH,
  STRIDE,
  SWEEP_LENGTH,
  TURNS,
} from "../../kernel/layout.js";
import type { Cell } from "./cell.js";
import type { CentredPose, Problem } from "./problem.js";

/** How the poses of a cell move a point. kernel/assembly/sweep.ts has the mathematics, and layout.ts the fields. */
export class Sweep {
  readonly record: Float64Array;
  readonly address: number;
  readonly halves: Float64Array;
  readonly ranges: Float64Array;
  readonly centre: Float64Array;
  chord = 0;
  reach = 0;

  constructor(private readonly problem: Problem) {
    this.record = problem.kernel.doubles(SWEEP_LENGTH);
    this.record[TURNS] = problem.turns;
    this.address = this.record.byteOffset;
    this.halves = this.record.subarray(HALVES, HALVES + STRIDE);
    this.ranges = this.record.subarray(RANGES, RANGES + STRIDE);
    this.centre = this.record.subarray(CENTRE, CENTRE + STRIDE);
  }

  get leastNorm(): number {
    return this.record[LEAST_NORM];
  }

  get leastStretch(): number {
    return this.record[LEAST_STRETCH];
  }

  axisOf(turn: number): Float64Array {
    return this.record.subarray(AXES + STRIDE * turn, AXES + STRIDE * turn + 3);
  }

  cover({ chart, low, high }: Cell): void {
    const { record } = this;
    for (let k = 0; k < STRIDE; k++) {
      record[LOW + k] = low[k];
      record[HIGH + k] = high[k];
    }
    this.problem.kernel.run.cover(this.address, chart);
    this.chord = record[CHORD];
    this.reach = record[REACH];
  }

  /** Writes the first-order map at a solution of the linear program. Both are arrays of the kernel. */
  writeLinearMap(solution: Float64Array, map: Float64Array): void {
    this.problem.kernel.run.writeLinearMap(this.address, solution.byteOffset, map.byteOffset);
  }

  /** The true pose that a solution of the linear program stands for. */
  poseAt(solution: Float64Array): CentredPose {
    const [w, x, y, z] = this.record.subarray(QUATERNION, QUATERNION + 4);
    const [a, b, c] = [0, 1, 2].map((axis) => this.problem.kernel.run.spinAt(this.address, solution.byteOffset, axis));
    return {
      quaternion: [
        w - a * x - b * y - c * z,
        x + a * w + b * z - c * y,
        y + b * w + c * x - a * z,
        z + c * w + a * y - b * x,
      ],
      centre: this.centreAt(solution),
    };
  }

  centreAt(solution: Float64Array): number[] {
    const { dimension, turns } = this.problem;
    const centre: number[] = [];
    for (let k = 0; k < dimension; k++) centre.push(this.centre[k] + solution[turns + k]);
    return centre;
  }
}
