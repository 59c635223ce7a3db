import { Cloud } from "../../kernel/cloud.js";
import type { Problem } from "./problem.js";

const ROOM = 4096;

/**
 * The few points of the scan that rows are drawn from. Any subset of the points gives a valid bound, so the cost
 * of a cell does not depend on the size of the scan.
 */
export class Witnesses {
  readonly cloud: Cloud;
  /** Where each witness is in the scan. */
  readonly indices: number[] = [];
  private readonly known = new Set<number>();
  private nextSlot = 0;

  constructor(private readonly problem: Problem) {
    const { kernel, dimension } = problem;
    this.cloud = new Cloud(kernel, dimension, kernel.doubles(ROOM * dimension), 0);
  }

  /** Returns whether the point is new. When there is no room, it takes the place of the oldest. */
  add(index: number): boolean {
    if (this.known.has(index)) return false;
    const slot = this.nextSlot++ % ROOM;
    this.known.delete(this.indices[slot]);
    this.known.add(index);
    this.indices[slot] = index;
    this.cloud.coordinates.set(this.problem.scan.point(index), slot * this.problem.dimension);
    this.cloud.count = this.indices.length;
    return true;
  }
}
