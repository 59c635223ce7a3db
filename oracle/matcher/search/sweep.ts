// How the poses of a cell move a point, to first order, with limits on what the first order leaves out.
//
// Let q0 be the quaternion at the middle of the cell, and q = q0 + δ any other. Then q·q0⁻¹ = (1 + s, v), where s and
// v = Σ δ_k·axis_k are linear in δ. With N = |q|²/|q0|², the rotation from q0 to q takes u to exactly
//
//   u + 2·(Σ y_k·axis_k) × u + (2/N)·v × (v × u),   where y = κ·δ and κ = (1 + s)/N.
//
// As (1 + s)² <= N, |κ| <= 1/√N. The linear programs have y and the centre's shift as their unknowns.

import { type Cell, freeParts } from "./cell.js";
import { type CentredPose, type Problem, rotationOf } from "./problem.js";

/** Vectors that the kernel reads take six places each. The layout is that of kernel/assembly/slack.ts. */
export const STRIDE = 6;
const CENTRE = 36;
const SHIFTS = 42;
const SPINS = 78;
const CHORD = 96;
const REACH = 97;
const SPIN_COUNT = 98;

export class Sweep {
  /** What the kernel reads. It starts with the rotation at the middle of the cell. */
  readonly rotation: Float64Array;
  readonly centre: Float64Array;
  /** Three places for each turn's axis. */
  readonly axes = new Float64Array(9);
  /** Half of the cell's side along each unknown. */
  readonly halves = new Float64Array(6);
  /** How far each unknown of the linear program can be from zero. */
  readonly ranges = new Float64Array(6);
  /** The least N in the cell, and the least κ. */
  leastNorm = 1;
  leastStretch = 1;
  /** No rotation of the cell moves a unit vector further than this from where the middle one puts it. */
  chord = 0;
  /** No centre of the cell is further than this from the middle one. */
  reach = 0;
  private readonly quaternion = [1, 0, 0, 0];

  constructor(private readonly problem: Problem) {
    this.rotation = problem.kernel.doubles(SPIN_COUNT + 1);
    this.centre = this.rotation.subarray(CENTRE, SHIFTS);
    this.rotation[SPIN_COUNT] = problem.turns;
  }

  cover(cell: Cell): void {
    const { dimension, turns } = this.problem;
    const { rotation: shared, halves } = this;
    for (let k = 0; k < turns + dimension; k++) {
      halves[k] = (cell.high[k] - cell.low[k]) / 2;
      this.ranges[k] = halves[k];
    }
    this.coverTurns(cell);
    const rotation = rotationOf(this.quaternion, dimension);
    let squaredReach = 0;
    for (let k = 0; k < dimension; k++) {
      const half = halves[turns + k];
      this.centre[k] = cell.low[turns + k] + half;
      squaredReach += half * half;
      for (let axis = 0; axis < dimension; axis++) {
        shared[STRIDE * axis + k] = rotation[dimension * axis + k];
        shared[SHIFTS + STRIDE * k + axis] = rotation[dimension * axis + k] * half;
      }
    }
    this.reach = Math.sqrt(squaredReach);
    shared[CHORD] = this.chord;
    shared[REACH] = this.reach;
  }

  /** Writes, for the kernel, the first-order map at a solution of the linear program. */
  writeLinearMap(solution: Float64Array, map: Float64Array): void {
    const { dimension, turns } = this.problem;
    const { rotation } = this;
    const x = 2 * this.spin(solution, 0);
    const y = 2 * this.spin(solution, 1);
    const z = 2 * this.spin(solution, 2);
    for (let k = 0; k < dimension; k++) {
      for (let axis = 0; axis < dimension; axis++) map[dimension * axis + k] = rotation[STRIDE * axis + k];
      if (turns === 0) continue;
      map[k] += y * rotation[2 * STRIDE + k] - z * rotation[STRIDE + k];
      map[dimension + k] += z * rotation[k] - x * rotation[2 * STRIDE + k];
      if (dimension === 3) map[6 + k] += x * rotation[STRIDE + k] - y * rotation[k];
    }
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      for (let k = 0; k < dimension; k++) {
        sum += map[dimension * axis + k] * this.centre[k] + rotation[STRIDE * axis + k] * solution[turns + k];
      }
      map[dimension * dimension + axis] = -sum;
    }
  }

  /** The true pose that a solution of the linear program stands for. */
  poseAt(solution: Float64Array): CentredPose {
    const [w, x, y, z] = this.quaternion;
    const a = this.spin(solution, 0);
    const b = this.spin(solution, 1);
    const c = this.spin(solution, 2);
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

  private spin(solution: Float64Array, axis: number): number {
    let sum = 0;
    for (let k = 0; k < this.problem.turns; k++) sum += solution[k] * this.axes[3 * k + axis];
    return sum;
  }

  private coverTurns({ chart, low, high }: Cell): void {
    const { turns } = this.problem;
    const { quaternion, halves, axes } = this;
    const parts = freeParts(turns, chart);
    let [middle, least, most, spread] = [1, 1, 1, 0];
    quaternion.fill(0)[chart] = 1;
    for (let k = 0; k < turns; k++) {
      const value = low[k] + halves[k];
      const [near, far] = [Math.max(low[k], -high[k], 0), Math.abs(value) + halves[k]];
      quaternion[parts[k]] = value;
      middle += value * value;
      least += near * near;
      most += far * far;
      spread += Math.abs(value) * halves[k];
    }
    this.leastNorm = least / middle;
    // 1 + s = q·q0/|q0|² >= 1 − spread/|q0|², and N <= most/|q0|².
    this.leastStretch = (middle - spread) / most;
    const stretch = 1 / Math.sqrt(this.leastNorm);
    for (let k = 0; k < turns; k++) {
      this.ranges[k] *= stretch;
      for (let axis = 0; axis < 3; axis++) {
        axes[3 * k + axis] = vectorPart(parts[k], quaternion, axis) / middle;
        this.rotation[SPINS + STRIDE * k + axis] = 2 * this.ranges[k] * axes[3 * k + axis];
      }
    }
    // The chord is 2·sin(θ/2) = 2·|v|/√N.
    this.chord = Math.min(2, 2 * this.longestVectorPart() * stretch);
  }

  /** The greatest |v|, which is reached at a corner. Opposite corners have the same. */
  private longestVectorPart(): number {
    const { axes, halves } = this;
    const { turns } = this.problem;
    let longest = 0;
    for (let corner = 0; 2 * corner < 1 << turns; corner++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let k = 0; k < turns; k++) sum += ((corner >> k) & 1 ? -halves[k] : halves[k]) * axes[3 * k + axis];
        squared += sum * sum;
      }
      longest = Math.max(longest, squared);
    }
    return Math.sqrt(longest);
  }
}

/** One coordinate of the vector part of `e·conjugate(q)`, where e is the unit quaternion of this part. */
function vectorPart(part: number, q: readonly number[], axis: number): number {
  if (part === 0) return -q[axis + 1];
  const own = part - 1;
  if (own === axis) return q[0];
  const third = q[4 - own - axis];
  return (axis - own + 3) % 3 === 1 ? third : -third;
}
