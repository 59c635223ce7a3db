import type { Annulus } from "../../geometry/types.js";
import { cellAround, WIDTH } from "./cell.js";
import type { Placement } from "./problem.js";
import { Relaxation } from "./relaxation.js";
import type { Survey } from "./survey.js";

const MAX_PASSES = 12;
const MAX_STEPS = 24;
const MAX_LOOKS = 16;
const LARGEST_STEP = 0.25;

/** The best admissible pose so far. */
export class Incumbent {
  placement: Placement;
  annulus: Annulus;
  private readonly relaxation: Relaxation;

  /** A pose is worth a pass over the scan only if it may be better by the part `precision`. */
  constructor(
    private readonly survey: Survey,
    private readonly precision: number,
  ) {
    this.relaxation = new Relaxation(survey.problem);
    this.placement = survey.start.placement;
    this.annulus = survey.start.annulus;
    if (!survey.hull.contains(this.placement.centre)) {
      // A point of the scan is always in its hull.
      this.placement = { ...this.placement, centre: Array.from(survey.problem.scan.point(0)) };
      this.annulus = survey.measure(this.placement).annulus;
    }
    this.polish();
  }

  /** Tries a pose. Returns whether that gave a better one, or new witnesses or walls. */
  consider(placement: Placement): boolean {
    const before = this.placement;
    const learnt = this.examine(placement);
    if (this.placement !== before) this.polish();
    return learnt || this.placement !== before;
  }

  /** Keeps the pose if it is better. Returns whether new witnesses or walls were found. */
  private examine(placement: Placement): boolean {
    const { survey } = this;
    if (!(survey.estimate(placement).width < this.annulus.width * (1 - this.precision))) return false;
    const walls = survey.hull.walls.length;
    if (!survey.hull.contains(placement.centre)) return survey.hull.walls.length > walls;
    const { annulus, learnt } = survey.measure(placement);
    if (annulus.width < this.annulus.width) [this.placement, this.annulus] = [placement, annulus];
    return learnt;
  }

  private polish(): void {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      if (!this.examine(this.descend(this.placement))) return;
    }
  }

  /** A local minimum of the witnesses' width, by linear programs in a trust region. */
  private descend(start: Placement): Placement {
    let placement = start;
    let { width } = this.survey.estimate(start);
    let radius = Math.min(LARGEST_STEP, width / 2);
    for (let step = 0; step < MAX_STEPS; step++) {
      const { trial, promised } = this.step(placement, radius, width * this.precision);
      if (!(promised < width * (1 - this.precision / 2))) break;
      const reached = this.survey.estimate(trial).width;
      const agreement = (width - reached) / (width - promised);
      if (reached < width) [placement, width] = [trial, reached];
      radius = agreement > 0.5 ? Math.min(LARGEST_STEP, 2 * radius) : radius / 3;
    }
    return placement;
  }

  private step(from: Placement, radius: number, precision: number): { trial: Placement; promised: number } {
    const { relaxation, survey } = this;
    const { simplex, sweep } = relaxation;
    relaxation.open(cellAround(survey.problem.turns, from, radius, survey.innerCap));
    relaxation.aim(WIDTH, 1, Infinity);
    for (let look = 0; look < MAX_LOOKS && survey.addBrokenRows(relaxation, "assumed", precision / 4); look++) {
      simplex.solve(Math.min(1e-10, precision / 16));
    }
    return { trial: sweep.placementAt(simplex.solution), promised: simplex.solution[WIDTH] };
  }
}
