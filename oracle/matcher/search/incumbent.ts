import type { Annulus } from "../../geometry/types.js";
import { WIDTH } from "../../kernel/layout.js";
import { cellAround } from "./cell.js";
import type { Knowledge } from "./knowledge.js";
import type { CentredPose } from "./problem.js";
import { Relaxation } from "./relaxation.js";

const MAX_PASSES = 12;
const MAX_STEPS = 24;
const MAX_LOOKS = 16;
const LARGEST_STEP = 0.25;

/** The best admissible pose so far. */
export class Incumbent {
  pose: CentredPose;
  annulus: Annulus;
  private readonly relaxation: Relaxation;

  /** A pose is worth a pass over the scan only if it may be better by the part `precision`. */
  constructor(
    private readonly knowledge: Knowledge,
    private readonly precision: number,
  ) {
    this.relaxation = new Relaxation(knowledge.problem);
    this.pose = knowledge.start.pose;
    this.annulus = knowledge.start.annulus;
    if (!knowledge.hull.contains(this.pose.centre)) {
      // A point of the scan is always in its hull.
      this.pose = { ...this.pose, centre: Array.from(knowledge.problem.scan.point(0)) };
      this.annulus = knowledge.measure(this.pose).annulus;
    }
    this.polish();
  }

  /** Tries a pose. Returns whether that gave a better one, or new witnesses or walls. */
  consider(pose: CentredPose): boolean {
    const before = this.pose;
    const learnt = this.examine(pose);
    if (this.pose !== before) this.polish();
    return learnt || this.pose !== before;
  }

  /** Keeps the pose if it is better. Returns whether new witnesses or walls were found. */
  private examine(pose: CentredPose): boolean {
    const { knowledge } = this;
    if (!(knowledge.estimate(pose).width < this.annulus.width * (1 - this.precision))) return false;
    const walls = knowledge.hull.walls.length;
    if (!knowledge.hull.contains(pose.centre)) return knowledge.hull.walls.length > walls;
    const { annulus, learnt } = knowledge.measure(pose);
    if (annulus.width < this.annulus.width) [this.pose, this.annulus] = [pose, annulus];
    return learnt;
  }

  private polish(): void {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      if (!this.examine(this.descend(this.pose))) return;
    }
  }

  /** A local minimum of the witnesses' width, by linear programs in a trust region. */
  private descend(start: CentredPose): CentredPose {
    let pose = start;
    let { width } = this.knowledge.estimate(start);
    let radius = Math.min(LARGEST_STEP, width / 2);
    for (let step = 0; step < MAX_STEPS; step++) {
      const { trial, promised } = this.step(pose, radius, width * this.precision);
      if (!(promised < width * (1 - this.precision / 2))) break;
      const reached = this.knowledge.estimate(trial).width;
      const agreement = (width - reached) / (width - promised);
      if (reached < width) [pose, width] = [trial, reached];
      radius = agreement > 0.5 ? Math.min(LARGEST_STEP, 2 * radius) : radius / 3;
    }
    return pose;
  }

  private step(from: CentredPose, radius: number, precision: number): { trial: CentredPose; promised: number } {
    const { relaxation, knowledge } = this;
    const { simplex, sweep } = relaxation;
    relaxation.open(cellAround(knowledge.problem.turns, from, radius, knowledge.innerCap));
    relaxation.aim(WIDTH, 1, Infinity);
    for (let look = 0; look < MAX_LOOKS && knowledge.addBrokenRows(relaxation, "assumed", precision / 4); look++) {
      simplex.solve(Math.min(1e-10, precision / 16));
    }
    return { trial: sweep.poseAt(simplex.solution), promised: simplex.solution[WIDTH] };
  }
}
