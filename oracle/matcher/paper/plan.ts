/** Chooses the steps of a run (the paper's Theorem 13), and refuses one that is too long before it starts. */
import { InputError } from "../../errors.js";
import { pointCount } from "../../geometry/points.js";
import { applyPose, identityPose } from "../../geometry/pose.js";
import type { Annulus, PointSet, Polytope, Pose } from "../../geometry/types.js";
import { NEGLIGIBLE_WIDTH } from "../match.js";
import { constantFactorAnnulus } from "./balls.js";
import type { Scheme } from "./grid.js";
import { bottleneckAngle, slimness } from "./measures.js";
import { orientationCount, orientations } from "./orientations.js";
import { gridSizes, type Translation } from "./translation.js";
import { angleOfGrowth, growthUnderRotation, scaleForWidth, tolerableAngle } from "./turning.js";

export interface Problem {
  readonly polytope: Polytope;
  readonly points: PointSet;
  readonly scheme: Scheme;
  readonly eps: number;
  readonly budget: number;
}

export interface Plan {
  readonly translation: Translation;
  /** Every rotation is within this angle of an orientation that is tried. It is 0 without rotation. */
  readonly angle: number;
  readonly orientationCount: number;
  /** The most centres in one grid. */
  readonly centres: number;
  readonly steps: number;
}

/** A grid's radii are all held at once, and the slab scheme keeps about 70 bytes a centre. */
const MAX_CENTRES = 8e6;
/** The MinBall, the supports and the check outside the region, for each facet and coordinate. */
const PASSES_PER_ORIENTATION = 12;
const STEPS_PER_ORIENTATION = 200_000;
/** The run usually finds a width a little below the pilot's. Allowing for it spares a second run. */
const PILOT_MARGIN = 0.8;
/** The coarse grid alone does this well, so moving has no use for more. */
const LARGEST_SHARE = 0.5;

export function planTranslation(problem: Problem): Plan {
  return planOf(problem, problem.eps, 0);
}

/**
 * Moving gets ξ, with `(1+ξ)² = 1+ε`, so a grid's bound may lose `ξ/(1+ξ)` of the width. Turning gets the rest: the
 * largest angle at which the bound still comes to `width/(1+ε)`.
 */
export function planRotation(problem: Problem, { outer, width: found }: Annulus): Plan {
  const width = Math.max(found / outer || 0, NEGLIGIBLE_WIDTH);
  const share = Math.min(Math.sqrt(1 + problem.eps) - 1, LARGEST_SHARE);
  const closeness = (width * share) / (1 + share) / 2;
  const shrinkage = scaleForWidth(1 - closeness, 1 - width + closeness, width / (1 + problem.eps));
  const angle = angleOfGrowth(bottleneckAngle(problem.polytope), 1 / shrinkage);
  return planOf(problem, share, Math.max(PILOT_MARGIN * angle, Number.EPSILON));
}

/**
 * The paper takes the slimness as given. This finds it from the constant-factor annulus on ever finer grids of
 * orientations. The run only grows as the width falls, so it is refused as soon as it is seen to be too long.
 */
export function pilotRotation(problem: Problem): Plan {
  const { polytope, points } = problem;
  const bottleneck = bottleneckAngle(polytope);
  let known = constantFactorAnnulus(polytope, points);
  let piloted = Infinity;
  for (;;) {
    const plan = affordable(problem, planRotation(problem, known));
    const angle = Math.max(tolerableAngle(bottleneck, slimness(known), 1 / 2), 2 * plan.angle);
    if (!(angle < piloted * PILOT_MARGIN)) return plan;
    for (const turn of orientations(polytope.dimension, angle)) {
      const annulus = constantFactorAnnulus(polytope, applyPose(turn, points));
      if (annulus.width < known.width) known = annulus;
    }
    piloted = angle;
  }
}

export function orientationsOf({ translation, angle }: Plan): Iterable<Pose> {
  const { dimension } = translation.polytope;
  return angle === 0 ? [identityPose(dimension)] : orientations(dimension, angle);
}

export function affordable({ scheme, points, budget }: Problem, plan: Plan): Plan {
  if (plan.steps <= budget && plan.centres <= MAX_CENTRES) return plan;
  const turns = plan.angle > 0 ? `at least ${figure(plan.orientationCount)} orientations × ` : "";
  const size = `${turns}${figure(plan.centres)} centres for ${figure(pointCount(points))} points`;
  const limit =
    plan.steps > budget
      ? `about ${figure(plan.steps)} steps, and the limit is ${figure(budget)}`
      : `and the limit is ${figure(MAX_CENTRES)} centres`;
  const mend = `Use a larger eps${plan.angle > 0 ? ", no rotation" : ""} or the search method`;
  throw new InputError(`The paper's ${scheme.name} would take too long: ${size}, ${limit}. ${mend}.`);
}

function planOf({ polytope, points, scheme }: Problem, eps: number, angle: number): Plan {
  const facets = polytope.facets.length;
  const grids = gridSizes(polytope, eps);
  const gridSteps = grids.map((centres) => scheme.steps({ points: pointCount(points), facets, centres }));
  const setUp = STEPS_PER_ORIENTATION + PASSES_PER_ORIENTATION * facets * points.coordinates.length;
  const count = angle === 0 ? 1 : orientationCount(polytope.dimension, angle);
  return {
    translation: { polytope, scheme, eps, growth: growthUnderRotation(bottleneckAngle(polytope), angle) },
    angle,
    orientationCount: count,
    centres: Math.max(...grids),
    steps: count * gridSteps.reduce((sum, steps) => sum + steps, setUp),
  };
}

function figure(value: number): string {
  return value < 1e6 ? String(Math.round(value)) : value.toExponential(1).replace("e+", "e");
}
