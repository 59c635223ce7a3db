// An upper limit on max { nearest(x) : distance(x, hull) <= k·nearest(x) }, by branch and bound over boxes in
// space. inner-cap.ts says what it is for. Using only a sample of the points can only raise nearest(x).

import FlatQueue from "flatqueue";
import { dot, norm, scale, subtract } from "../../geometry/vector.js";
import { Cloud } from "../../kernel/cloud.js";
import { spreadSample } from "../spread.js";
import type { Wall } from "./envelope.js";
import type { Hull } from "./hull.js";
import type { Problem } from "./problem.js";

export interface Effort {
  readonly points: number;
  readonly boxes: number;
}

type Triple = readonly [number, number, number];

interface Box {
  readonly middle: Triple;
  readonly half: Triple;
  /** From the nearest point of the sample to the middle. */
  readonly away: Triple;
  /** No place in the box is further than this from its nearest point. */
  readonly clearance: number;
  /** Whether the box seems to be inside the hull, so that looking for a wall would be wasted. */
  readonly enclosed: boolean;
}

const BOXES_A_QUESTION = 64;
const MAX_MEASURED_WALLS = 64;
/** The search ends when the greatest clearance is this near to that of a place it has measured. */
const PRECISION = 0.003;
const MARGIN = 1e-9;

export class ClearanceSearch {
  private readonly open = new FlatQueue<Box>();
  private readonly sample: Cloud;
  /** The sample again, interleaved for the kernel. */
  private readonly pairs: Float64Array;
  private readonly target: Float64Array;
  private readonly walls: Wall[] = [];
  private measuredWalls = 0;

  constructor(
    private readonly problem: Problem,
    private readonly hull: Hull,
    private readonly eccentricity: number,
    private readonly effort: Effort,
    private readonly core: readonly Wall[],
  ) {
    const { kernel, scan } = problem;
    const { coordinates } = spreadSample(scan, effort.points);
    this.sample = new Cloud(kernel, 3, kernel.copyOf(coordinates));
    const slots = this.sample.count + (this.sample.count % 2);
    this.pairs = kernel.doubles(3 * slots);
    this.target = kernel.doubles(3);
    for (let slot = 0; slot < slots; slot++) {
      const start = 3 * Math.min(slot, this.sample.count - 1);
      for (let axis = 0; axis < 3; axis++)
        this.pairs[6 * (slot >> 1) + 2 * axis + (slot & 1)] = coordinates[start + axis];
    }
  }

  /** The limit is valid whenever the search stops. */
  run(): number {
    const { bounds, diameter } = this.problem;
    // nearest(x) <= distance(x, hull) + diameter, so x is within k·diameter/(1 − k) of the hull.
    const margin = (this.eccentricity * diameter) / (1 - this.eccentricity) + MARGIN;
    const [x, y, z] = scale(subtract(bounds.max, bounds.min), 0.5);
    const [left, front, bottom] = bounds.min;
    this.add([left + x, front + y, bottom + z], [x + margin, y + margin, z + margin], Infinity, false);
    for (let count = 0; ; count++) {
      const box = this.open.pop();
      if (box === undefined) return 0;
      if (count === this.effort.boxes) return box.clearance;
      const distance = norm(box.away);
      const isSettled = box.clearance <= (1 + PRECISION) * distance;
      // Asking whether a place is inside the hull finds a wall if it is not.
      if (isSettled || (box.enclosed && count % BOXES_A_QUESTION === 0)) this.hull.contains(box.middle);
      if (this.isOutside(box)) continue;
      if (isSettled) return box.clearance;
      this.divide(box, box.enclosed || this.seemsEnclosed(box, distance));
    }
  }

  /** Inside the hull, cuts where it lowers the clearance most. Elsewhere, keeps boxes near to cubes. */
  private divide({ middle, half, away, clearance }: Box, enclosed: boolean): void {
    let [axis, most] = [0, 0];
    for (let k = 0; k < 3; k++) {
      const gain = enclosed ? half[k] * (half[k] + Math.abs(away[k])) : half[k];
      if (gain > most) [axis, most] = [k, gain];
    }
    const moved = (triple: Triple, by: number): Triple => [
      axis === 0 ? triple[0] + by : triple[0],
      axis === 1 ? triple[1] + by : triple[1],
      axis === 2 ? triple[2] + by : triple[2],
    ];
    const step = half[axis] / 2;
    const smaller = moved(half, -step);
    this.add(moved(middle, -step), smaller, clearance, enclosed);
    this.add(moved(middle, step), smaller, clearance, enclosed);
  }

  private add(middle: Triple, half: Triple, limit: number, enclosed: boolean): void {
    const { pairs, target } = this;
    const { coordinates, count } = this.sample;
    for (let axis = 0; axis < 3; axis++) target[axis] = middle[axis];
    const found = this.problem.kernel.run.nearest(pairs.byteOffset, pairs.length / 6, target.byteOffset);
    const at = 3 * Math.min(found, count - 1);
    const away: Triple = [
      middle[0] - coordinates[at],
      middle[1] - coordinates[at + 1],
      middle[2] - coordinates[at + 2],
    ];
    const furthest = norm([Math.abs(away[0]) + half[0], Math.abs(away[1]) + half[1], Math.abs(away[2]) + half[2]]);
    const clearance = Math.min(limit, furthest);
    this.open.push({ middle, half, away, clearance, enclosed }, -clearance);
  }

  /** The box is well within one empty ball, and the sample reaches past it on the side away from its nearest point. */
  private seemsEnclosed({ middle, half, away }: Box, distance: number): boolean {
    if (norm(half) > 0.8 * distance) return false;
    return dot(away, this.sample.point(this.sample.furthestAlong(away))) > dot(away, middle);
  }

  private isOutside(box: Box): boolean {
    if (this.core.some((wall) => this.isBeyond(box, wall))) return true;
    const known = this.hull.wallAgainst(box.middle);
    if (known !== undefined && this.isBeyond(box, known)) return true;
    if (box.enclosed) return false;
    if (this.walls.some((wall) => this.isBeyond(box, wall))) return true;
    const distance = norm(box.away);
    if (norm(box.half) >= distance) return false;
    const wall = this.wallAgainst(box, scale(box.away, 1 / distance));
    if (wall !== undefined) this.walls.push(wall);
    return wall !== undefined && this.isBeyond(box, wall);
  }

  /** The whole scan is read only when the envelope gives no wall that serves and the sample says that one would. */
  private wallAgainst(box: Box, normal: readonly number[]): Wall | undefined {
    const offset = dot(normal, this.sample.point(this.sample.furthestAlong(normal)));
    if (!this.isBeyond(box, { normal, offset })) return undefined;
    const free = this.hull.envelope.wallFacing(normal);
    if (free !== undefined && this.isBeyond(box, free)) return free;
    const isSnug = free !== undefined && free.offset - offset < norm(box.half) / 4;
    if (isSnug || this.measuredWalls === MAX_MEASURED_WALLS) return undefined;
    this.measuredWalls++;
    return this.hull.wallFacing(normal);
  }

  /** Whether `normal·x − offset > k·|x − p|` in the whole box. The difference is concave, so the corners decide. */
  private isBeyond({ middle, half, away }: Box, { normal, offset }: Wall): boolean {
    const beyond = normal[0] * middle[0] + normal[1] * middle[1] + normal[2] * middle[2] - offset - MARGIN;
    if (beyond <= 0) return false;
    for (let corner = 0; corner < 8; corner++) {
      let height = beyond;
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const step = (corner >> axis) & 1 ? half[axis] : -half[axis];
        height += normal[axis] * step;
        squared += (away[axis] + step) * (away[axis] + step);
      }
      if (height <= this.eccentricity * Math.sqrt(squared)) return false;
    }
    return true;
  }
}
