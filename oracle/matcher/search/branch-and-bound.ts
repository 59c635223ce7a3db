import FlatQueue from "flatqueue";
import type { Annulus } from "../../geometry/types.js";
import { INNER, WIDTH } from "../../kernel/layout.js";
import { Brancher } from "./branch.js";
import { type Cell, reachOf, rootCells } from "./cell.js";
import type { Effort } from "./clearance.js";
import { Incumbent } from "./incumbent.js";
import { Knowledge } from "./knowledge.js";
import type { CentredPose, Problem } from "./problem.js";
import { Prover } from "./prover.js";
import { FOR_THIN, FOR_WIDE } from "./tactics.js";

interface Goal {
  readonly eps: number;
  /** A width this small is zero but for rounding. */
  readonly negligible: number;
  readonly mayHaveStrays: boolean;
  /** The work that may be spent while the best width is this. */
  budget(width: number): number;
}

interface Found {
  readonly pose: CentredPose;
  readonly annulus: Annulus;
  readonly lowerBound: number;
  readonly work: number;
}

/** One unit of work is one cell of a polytope of up to this many facets, or this many points measured. */
const FACETS_A_UNIT = 400;
const POINTS_A_UNIT = 2000;

// Limits on a cell's chord, beside those of tactics.ts.
const TRYING_CHORD = 0.5;
const NARROWING_CHORD = 0.4;
/** Above this, only the rotation is divided. */
const FINE_CHORD = 0.2;

/** The cap on the inner radius is proven again, with more care, if the search turns out to be long. */
const CAP_EFFORTS = [
  { afterCells: 0, points: 2048, boxes: 1500 },
  { afterCells: 2500, points: 16_384, boxes: 12_000 },
];

/** In inner radii. */
const WIDE = 0.15;
/** A cap this many times the best known inner radius may be the doing of stray points. */
const LOOSE_CAP = 1.1;

/** Best first: the cell with the lowest bound is always next, so the bound is as high as it can be when work ends. */
export class BranchAndBound {
  private readonly knowledge: Knowledge;
  private readonly incumbent: Incumbent;
  private readonly prover: Prover;
  private readonly brancher: Brancher;
  private readonly open = new FlatQueue<Cell>();
  private readonly capEfforts: typeof CAP_EFFORTS;
  private cells = 0;

  constructor(
    private readonly problem: Problem,
    private readonly goal: Goal,
  ) {
    const precision = Math.min(goal.eps, 0.1) / 16;
    this.knowledge = new Knowledge(problem);
    this.incumbent = new Incumbent(this.knowledge, precision);
    this.prover = new Prover(this.knowledge, precision);
    this.brancher = new Brancher(this.knowledge);
    this.capEfforts = problem.turns === 3 ? [...CAP_EFFORTS] : [];
    for (const cell of rootCells(problem, this.knowledge.innerCap)) this.open.push(cell, cell.bound);
  }

  run(): Found {
    const { open, incumbent, goal, capEfforts } = this;
    while (incumbent.annulus.width > goal.negligible && this.work < goal.budget(incumbent.annulus.width)) {
      if (this.cells >= capEfforts[0]?.afterCells) this.lowerCap(capEfforts.splice(0, 1)[0]);
      const cell = open.pop();
      if (cell === undefined) break;
      if (cell.bound < this.target) for (const part of this.visit(cell)) open.push(part, part.bound);
    }
    // Every pose that was set aside is at least as wide as the target was then, and the target only falls.
    const lowerBound = Math.max(0, Math.min(this.target, open.peekValue() ?? Infinity));
    return { pose: incumbent.pose, annulus: incumbent.annulus, lowerBound, work: Math.ceil(this.work) };
  }

  private lowerCap(effort: Effort): void {
    const { knowledge, incumbent } = this;
    knowledge.lowerInnerCap(effort);
    const inner = Math.max(knowledge.start.annulus.inner, incumbent.annulus.inner);
    if (this.isWide && knowledge.innerCap > LOOSE_CAP * inner)
      knowledge.lowerInnerCapByCore(effort, inner, this.target);
  }

  /** Whether stray points may be what makes the best annulus so far as wide as it is. */
  private get isWide(): boolean {
    const { width, inner } = this.incumbent.annulus;
    return this.goal.mayHaveStrays && this.problem.turns === 3 && width > WIDE * inner;
  }

  private get work(): number {
    const { rows, dimension } = this.problem;
    const cellWork = Math.max(1, rows.length / dimension / FACETS_A_UNIT);
    return this.cells * cellWork + this.knowledge.pointsMeasured / POINTS_A_UNIT;
  }

  /** The width to be proven: a little above what certifies, so that rounding cannot undo it. */
  private get target(): number {
    return this.incumbent.annulus.width / (1 + 0.99 * this.goal.eps);
  }

  /** Returns what is left of a cell. */
  private visit(cell: Cell): Cell[] {
    const { prover, brancher, target } = this;
    const { relaxation } = prover;
    const { sweep, simplex } = relaxation;
    const tactics = this.isWide ? FOR_WIDE : FOR_THIN;
    this.cells++;
    cell.high[INNER] = Math.min(cell.high[INNER], this.knowledge.innerCap);
    if (!prover.bound(cell, target)) return [];

    // If the program alone would rule the cell out, only the curvature of its rotations keeps it.
    const isCurved = this.problem.turns > 0 && simplex.solution[WIDTH] >= target && sweep.chord >= tactics.curvedChord;
    const isFine = !isCurved && sweep.chord < FINE_CHORD;
    const isWorthTrying = !isCurved && sweep.chord < TRYING_CHORD;
    if (isWorthTrying && this.incumbent.consider(sweep.poseAt(simplex.solution))) return [cell];

    const alternatives = isFine ? brancher.alternatives(cell, relaxation, target) : [];
    if (sweep.chord < NARROWING_CHORD) {
      if (!prover.narrow(cell, target, tactics)) return [];
      if (isFine && reachOf(cell, this.problem) < sweep.reach / 3) return [cell];
    }
    return alternatives.length > 0
      ? brancher.assume(cell, alternatives)
      : brancher.cut(cell, relaxation, !isFine, tactics);
  }
}
