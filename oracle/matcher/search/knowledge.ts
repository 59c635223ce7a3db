import { seededRandom } from "../../geometry/random.js";
import type { Annulus } from "../../geometry/types.js";
import { zeros } from "../../geometry/vector.js";
import { Cloud } from "../../kernel/cloud.js";
import { INNER, WIDTH } from "../../kernel/layout.js";
import { spreadIndices, spreadSample } from "../spread.js";
import type { RowKind } from "./cell.js";
import type { Effort } from "./clearance.js";
import { CoreSearch } from "./core.js";
import { Envelope } from "./envelope.js";
import { Hull } from "./hull.js";
import { ballCap, plainCap } from "./inner-cap.js";
import { type CentredPose, type Problem, writeMap } from "./problem.js";
import type { Relaxation } from "./relaxation.js";
import { Witnesses } from "./witnesses.js";

/** The first outer witnesses are the points of a sample that lie furthest in some directions. */
const SAMPLE_SIZE = 2048;
const OUTER_SEEDS = 64;
const INNER_SEEDS = 128;
/** How many new witnesses on each side one pass over the scan may give. */
const WITNESSES_A_PASS = 16;
/** How many new rows on each side one look at the witnesses may give. */
const ROWS_A_LOOK = 4;
/** What solving again after a look costs, as a number of points. */
const POINTS_A_LOOK = 300;

/** What the search has learnt about the scan, and what that has cost. */
export class Knowledge {
  readonly outer: Witnesses;
  readonly inner: Witnesses;
  readonly hull: Hull;
  /** No admissible pose has a greater inner radius. */
  innerCap: number;
  /** The starting pose, which need not be admissible. */
  readonly start: { readonly pose: CentredPose; readonly annulus: Annulus };
  private readonly map: Float64Array;
  private located = 0;

  constructor(readonly problem: Problem) {
    const { kernel, dimension, scan } = problem;
    this.outer = new Witnesses(problem);
    this.inner = new Witnesses(problem);
    this.map = kernel.doubles(dimension * dimension + dimension);
    const indices = spreadIndices(scan.count, SAMPLE_SIZE);
    const sample = new Cloud(kernel, dimension, kernel.copyOf(spreadSample(scan, SAMPLE_SIZE).coordinates));
    const random = seededRandom(1);
    for (let seed = 0; seed < OUTER_SEEDS; seed++) {
      const direction = Array.from({ length: dimension }, () => random.uniform(-1, 1));
      this.outer.add(indices[sample.furthestAlong(direction)]);
    }
    for (const index of indices.slice(0, INNER_SEEDS)) this.inner.add(index);
    const pose = { quaternion: [1, 0, 0, 0], centre: zeros(dimension) };
    this.start = { pose, annulus: this.measure(pose).annulus };
    this.hull = new Hull(problem, this.outer.cloud, new Envelope(problem, this.start.annulus.outer));
    this.innerCap = plainCap(problem);
  }

  lowerInnerCap(effort: Effort): void {
    this.innerCap = Math.min(this.innerCap, ballCap(this.problem, this.hull, effort));
  }

  /** The same where stray points have widened the hull. The cap then holds only at poses no wider than `width`. */
  lowerInnerCapByCore(effort: Effort, inner: number, width: number): void {
    const { problem, hull, outer } = this;
    const core = new CoreSearch(problem, hull, outer.cloud.coordinates.subarray(0, 3 * outer.cloud.count), {
      inner,
      width,
    });
    this.innerCap = Math.min(this.innerCap, Math.max(inner, ballCap(problem, hull, effort, core.walls())));
    this.located += core.measured;
  }

  /** How many points have been measured. One measured against many facets counts as several. */
  get pointsMeasured(): number {
    const { dimension, rows, scan } = this.problem;
    const weight = dimension === 3 ? 1 : 1 + rows.length / 128;
    return this.located * weight + (this.hull.passes * scan.count) / 4;
  }

  /** The annulus of the witnesses alone. The whole scan's is no narrower. */
  estimate(pose: CentredPose): Annulus {
    writeMap(pose, this.map);
    const outer = this.locate(this.outer.cloud).above(-Infinity, 1)[0].score;
    const inner = -this.locate(this.inner.cloud).below(Infinity, 1)[0].score;
    return { inner, outer, width: outer - inner };
  }

  /** Measures the whole scan. The points that the witnesses missed become witnesses. */
  measure(pose: CentredPose): { annulus: Annulus; learnt: boolean } {
    let { inner, outer } = this.estimate(pose);
    const scan = this.locate(this.problem.scan);
    let learnt = false;
    for (const { index, score } of scan.above(outer, WITNESSES_A_PASS)) {
      learnt = this.outer.add(index) || learnt;
      outer = Math.max(outer, score);
    }
    for (const { index, score } of scan.below(inner, WITNESSES_A_PASS)) {
      learnt = this.inner.add(index) || learnt;
      inner = Math.min(inner, -score);
    }
    return { annulus: { inner, outer, width: outer - inner }, learnt };
  }

  /**
   * Adds the rows and walls that the relaxation's solution breaks by more than `tolerance`, and returns whether
   * there were any. `innerKind` is the kind of the inner rows, and "outer" asks for none.
   */
  addBrokenRows(relaxation: Relaxation, innerKind: RowKind, tolerance: number): boolean {
    const { simplex, sweep } = relaxation;
    const { solution, rowCount } = simplex;
    sweep.writeLinearMap(solution, this.map);
    const outer = solution[INNER] + solution[WIDTH] + tolerance;
    for (const { index, facet } of this.locate(this.outer.cloud).above(outer, ROWS_A_LOOK)) {
      relaxation.addRow({ kind: "outer", point: this.outer.indices[index], facet }, 0);
    }
    if (innerKind !== "outer") {
      const cloud = this.locate(this.inner.cloud);
      const inner = solution[INNER] - tolerance;
      const picks = innerKind === "inner" ? cloud.belowWithSlack(inner, ROWS_A_LOOK) : cloud.below(inner, ROWS_A_LOOK);
      for (const { index, facet, slack } of picks) {
        relaxation.addRow({ kind: innerKind, point: this.inner.indices[index], facet }, slack);
      }
    }
    const wall = this.hull.wallAgainst(sweep.centreAt(solution));
    if (wall !== undefined) relaxation.addWall(wall);
    this.located += POINTS_A_LOOK + this.hull.walls.length;
    return simplex.rowCount > rowCount;
  }

  /** Witnesses that lie more than `depth` inside the inner radius of the relaxation's solution, deepest first. */
  overlooked({ simplex, sweep }: Relaxation, depth: number): { point: number; facet: number }[] {
    sweep.writeLinearMap(simplex.solution, this.map);
    const picks = this.locate(this.inner.cloud).below(simplex.solution[INNER] - depth, ROWS_A_LOOK);
    return picks
      .sort((a, b) => b.score - a.score)
      .map(({ index, facet }) => ({ point: this.inner.indices[index], facet }));
  }

  private locate(cloud: Cloud): Cloud {
    cloud.locate(this.map);
    this.located += cloud.count;
    return cloud;
  }
}
