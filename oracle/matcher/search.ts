// The certified search: branch and bound over all poses. docs/algorithm.md gives the argument.

import { InputError } from "../errors.js";
import { applied, identityMatrix, product, transposed } from "../geometry/matrix.js";
import { boundsOf, pointAt, pointCount, pointSetOf } from "../geometry/points.js";
import { quaternionOfRotation } from "../geometry/pose.js";
import type { PointSet, Polytope, Pose } from "../geometry/types.js";
import { largestMagnitude, mean } from "../geometry/vector.js";
import { Kernel } from "../kernel/kernel.js";
import { surfaceMoments } from "./align/moments.js";
import { roughPose } from "./align.js";
import { DEFAULT_EPS, type Match, type MatchOptions, NEGLIGIBLE_WIDTH } from "./match.js";
import { BranchAndBound } from "./search/branch-and-bound.js";
import { callerPose, type Frame, frameProblem, rotationOf } from "./search/problem.js";
import { spreadIndices } from "./spread.js";

export interface SearchOptions extends MatchOptions {
  /** The work after which the search returns what it has. One unit is one cell of poses, or 2,000 points measured. */
  readonly budget?: number;
  /** A good pose, if one is known. It saves time and is not trusted. */
  readonly start?: Pose;
  /** While the best width is above this, the bound is of little use, and only a small budget is spent. */
  readonly settleAbove?: number;
  /** False for a scan whose strays are already left out, so that a wide annulus means another shape. */
  readonly mayHaveStrays?: boolean;
}

export interface SearchResult extends Match {
  /** The work spent, in the units of the budget. */
  readonly work: number;
}

const DEFAULT_BUDGET = 400_000;
const SETTLING_BUDGET = 600;

/**
 * Finds a pose whose width is within `1 + eps` of the least possible, and proves it. It assumes nothing about
 * the starting pose, the scale or the sampling, and gives the same bits on every machine.
 */
export function search(polytope: Polytope, points: PointSet, options: SearchOptions = {}): SearchResult {
  const { eps = DEFAULT_EPS, budget = DEFAULT_BUDGET, settleAbove = Infinity, mayHaveStrays = true } = options;
  const turns = countTurns(polytope, points, options.rotate ?? true);
  if (!(eps > 0 && eps < Infinity)) throw new InputError(`eps must be a number above zero, such as 0.05, not ${eps}.`);
  if (!(budget >= 0)) throw new InputError(`The budget must be zero or more, not ${budget}.`);
  const frame = chooseFrame(polytope, points, turns, options.start);
  const size = largestMagnitude(polytope.vertices);
  const rows = applied(frame.axes, polytope.rows, polytope.dimension, size);
  return Kernel.with(polytope.dimension, rows, (kernel) => {
    const { problem, unit } = frameProblem(kernel, rows, points, frame, turns);
    const scale = unit / size;
    const negligible = NEGLIGIBLE_WIDTH * problem.steepness;
    const budgetAt = (width: number): number =>
      width * scale > settleAbove ? Math.min(budget, SETTLING_BUDGET) : budget;
    const found = new BranchAndBound(problem, { eps, negligible, mayHaveStrays, budget: budgetAt }).run();
    const [inner, outer] = [found.annulus.inner * scale, found.annulus.outer * scale];
    const [width, lowerBound] = [outer - inner, found.lowerBound * scale];
    const certified = width <= (1 + eps) * lowerBound || found.annulus.width <= negligible;
    return { pose: callerPose(found.pose, frame, unit), inner, outer, width, lowerBound, certified, work: found.work };
  });
}

function countTurns({ dimension }: Polytope, points: PointSet, rotate: boolean): number {
  if (points.dimension !== dimension) {
    throw new InputError(
      `The reference has ${dimension} dimensions and the scan has ${points.dimension}. They must agree.`,
    );
  }
  if (pointCount(points) === 0) throw new InputError("The scan has no points.");
  if (rotate && dimension > 3) {
    throw new InputError(
      `The search turns a scan in 2 or 3 dimensions, not ${dimension}. Switch rotation off (--no-rotation), or use the grid method.`,
    );
  }
  return rotate ? (dimension * (dimension - 1)) / 2 : 0;
}

function chooseFrame(polytope: Polytope, points: PointSet, turns: number, start: Pose | undefined): Frame {
  const { dimension } = polytope;
  const identity = identityMatrix(dimension);
  const surface = turns === 3 ? surfaceMoments(polytope) : undefined;
  const pose = start ?? (surface && roughPose(polytope, points, { inHaste: true, surface }));
  const axes = surface?.axes ?? identity;
  const turn = pose && turns > 0 ? exactRotation(pose.rotation) : identity;
  const centre = pose && Array.from(applied(transposed(turn, dimension), pose.translation, dimension, -1));
  const few = spreadIndices(pointCount(points), 512).map((index) => pointAt(points, index));
  // An origin far from the points would cost digits, and cannot be in their hull anyway.
  const { min, max } = boundsOf(pointSetOf(few));
  const isNear = centre?.every((value, axis) => value >= min[axis] && value <= max[axis]);
  return { axes, rotation: product(axes, turn, dimension), origin: centre && isNear ? centre : mean(few) };
}

/** The proof needs a true rotation, whatever matrix the start came with. */
function exactRotation(matrix: Float64Array): Float64Array {
  const isPlanar = matrix.length === 4;
  const spatial = isPlanar ? [matrix[0], matrix[1], 0, matrix[2], matrix[3], 0, 0, 0, 1] : matrix;
  const quaternion = quaternionOfRotation(spatial);
  return rotationOf(quaternion.every(Number.isFinite) ? quaternion : [1, 0, 0, 0], isPlanar ? 2 : 3);
}
