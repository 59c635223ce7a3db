/**
 * The approximation schemes of Barequet, Fukuzawa, Goodrich, Mount, Osegueda and Ozel, "Diamonds are Forever in the
 * Blockchain" (CCCG 2022), each with a proven lower bound. docs/paper.md says where they depart from the paper.
 */
import { InputError } from "../../errors.js";
import { annulusAt } from "../../geometry/gauge.js";
import { boundsOf, cubeAround, relativeTo } from "../../geometry/points.js";
import { applyPose } from "../../geometry/pose.js";
import type { PointSet, Polytope, Pose } from "../../geometry/types.js";
import { dotRow } from "../../geometry/vector.js";
import { DEFAULT_EPS, type Match, type MatchOptions, NEGLIGIBLE_WIDTH } from "../match.js";
import { AdmissibleCentres } from "./admissible.js";
import type { PlacedAnnulus } from "./balls.js";
import { checkScan } from "./distances.js";
import { GRID_SCHEME, type Scheme } from "./grid.js";
import { boundOutside } from "./outside.js";
import {
  affordable,
  orientationsOf,
  type Plan,
  type Problem,
  pilotRotation,
  planRotation,
  planTranslation,
} from "./plan.js";
import { SLAB_SCHEME } from "./slab.js";
import { type Translated, translate } from "./translation.js";

export interface GridOptions extends MatchOptions {
  /** The most steps that a run may take, by its estimate. A longer one is refused. Default 5e9. */
  readonly budget?: number;
}

interface Run {
  readonly plan: Plan;
  readonly best: PlacedAnnulus;
  readonly turn: Pose;
  readonly tried: readonly (Translated & { readonly turn: Pose })[];
  /** No centre in the grids' regions has a smaller width. */
  readonly bound: number;
}

const DEFAULT_BUDGET = 5e9;
/** The centres outside the grids may take as many steps as the grids did, or this share of the budget. */
const OUTSIDE_SHARE = 0.1;
/** Taken off the bound, as a share of the outer radius, for the rounding in it. */
const ROUNDING = 1e-12;

/** The grid of centres, in any dimension, inside a grid of orientations unless `rotate` is false. */
export function gridMatch(polytope: Polytope, points: PointSet, options: GridOptions = {}): Match {
  return matchByScheme(GRID_SCHEME, polytope, points, options);
}

/** The same answer as `gridMatch`, in the plane only, without a pass over the points for each centre. */
export function slabMatch(polytope: Polytope, points: PointSet, options: GridOptions = {}): Match {
  if (polytope.dimension !== 2) {
    const dimensions = `The slab scheme works in 2 dimensions, and the reference has ${polytope.dimension}`;
    throw new InputError(`${dimensions}. Use the grid or the search method.`);
  }
  return matchByScheme(SLAB_SCHEME, polytope, points, options);
}

function matchByScheme(scheme: Scheme, polytope: Polytope, scan: PointSet, options: GridOptions): Match {
  const { eps = DEFAULT_EPS, rotate = true, budget = DEFAULT_BUDGET } = options;
  checkScan(polytope, scan);
  if (!(eps > 0 && Number.isFinite(eps))) throw new InputError(`eps is ${eps}. Give a number above 0.`);
  const middle = cubeAround(boundsOf(scan)).centre;
  const problem = { polytope, points: relativeTo(scan, middle), scheme, eps, budget };
  const turning = rotate && polytope.dimension > 1;
  const run = turning ? runWithRotation(problem) : runPlan(problem, affordable(problem, planTranslation(problem)));
  const { rotation } = run.turn;
  const centre = new AdmissibleCentres(applyPose(run.turn, problem.points)).pullInside(run.best.centre);
  const translation = Float64Array.from(centre, (value, row) => -value - dotRow(rotation, row, middle));
  const annulus = annulusAt(polytope, scan, { rotation, translation });
  const proven = boundEverywhere(problem, run) - ROUNDING * run.best.outer;
  const lowerBound = Math.max(0, Math.min(proven, annulus.width));
  const certified = annulus.width <= Math.max((1 + eps) * lowerBound, NEGLIGIBLE_WIDTH * annulus.outer);
  return { ...annulus, pose: { rotation, translation }, lowerBound, certified };
}

/** Where the scan proves slimmer than the pilot found, the run is repeated on a finer grid while the budget lasts. */
function runWithRotation(problem: Problem): Run {
  let run = runPlan(problem, pilotRotation(problem));
  let steps = run.plan.steps;
  while (run.best.width > (1 + problem.eps) * run.bound) {
    const plan = planRotation(problem, run.best);
    steps += plan.steps;
    if (steps > problem.budget || plan.angle >= run.plan.angle) break;
    run = runPlan(problem, plan);
  }
  return run;
}

function runPlan({ points }: Problem, plan: Plan): Run {
  const translateAt = (turn: Pose) => ({ turn, ...translate(plan.translation, applyPose(turn, points)) });
  const tried = Array.from(orientationsOf(plan), translateAt);
  const { best, turn } = tried.reduce((least, next) => (next.best.width < least.best.width ? next : least));
  const bound = tried.reduce((least, next) => Math.min(least, next.bound), Infinity);
  return { plan, best, turn, tried, bound };
}

function boundEverywhere({ points, budget }: Problem, { plan, tried, bound }: Run): number {
  const maxSteps = Math.max(OUTSIDE_SHARE * budget, plan.steps) / tried.length;
  let width = bound;
  for (const { turn, region } of tried) {
    width = boundOutside(plan.translation, applyPose(turn, points), { region, width, maxSteps });
  }
  return width;
}
