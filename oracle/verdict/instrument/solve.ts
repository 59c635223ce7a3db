// Generalised least squares for a scan's pose and size and, within bounds, its instrument's distortion.
import { invertMatrix } from "../../geometry/matrix.js";
import { dot, type Vector } from "../../geometry/vector.js";
import { Matrix } from "../../kernel/matrix.js";
import { robustSpread, square } from "../measure/statistics.js";
import { sizeOf, TERMS, type TermKind } from "./distortion.js";

/** Three to move the scan, three to turn it, and the last for its growth. The distortion's terms follow them, and then any others. */
export const UNKNOWNS = 7;
export const GROWTH = 6;
const REWEIGHTINGS = 8;
/** A reading further off than this many errors is a facet that moved, and stops pulling the pose towards itself. */
const FULL_PULL_ERRORS = 3;
/** Keeps a direction that no reading sees, as in a scan of one facet, from being moved along. */
const RIDGE = 1e-9;
const STIFFENINGS = 6;
const KINDS = Object.keys(TERMS) as TermKind[];

/** One measured number that a perfect scan would give as 0. */
export interface Observation {
  readonly valueMm: number;
  /** The value's standard deviation in a genuine scan. */
  readonly errorMm: number;
  /** How the value answers to each unknown. */
  readonly response: readonly number[];
  /** How much it counts in the fit, from 0 to 1. Less than 1 where it errs together with its neighbours. */
  readonly share: number;
}

/** For each kind of term: the standard deviation of one term over instruments, and the most that their norm may be. */
export type Bounds = Readonly<Record<TermKind, { readonly usual: number; readonly most: number }>>;

/** The terms that the observations were made with, and how far they may go. */
export interface Prior {
  readonly terms: Vector;
  readonly bounds: Bounds;
}

export interface Solution {
  /** What to add to each unknown. */
  readonly step: readonly number[];
  /** The unknowns' covariance, row by row. */
  readonly covariance: readonly number[][];
  /** Each observation's weight in the fit, which is less than `share / error²` for one that is far off. */
  readonly weights: readonly number[];
  /** The observations' responses, row by row, and how far the step moves each observation. */
  readonly responses: Matrix;
  readonly movesMm: Float64Array;
}

/** Reweights until the few observations that are far off have no say. Without a prior, only pose and size are found. */
export function solve(observations: readonly Observation[], prior?: Prior, reweightings = REWEIGHTINGS): Solution {
  const size = observations[0]?.response.length ?? UNKNOWNS + (prior?.terms.length ?? 0);
  const rows = observations.map(({ response }) => response);
  const [responses, withValues] = [Matrix.of(rows, size), Matrix.of(rows, size + 1)];
  for (let at = 0; at < observations.length; at++) withValues.values[at * (size + 1) + size] = observations[at].valueMm;
  let pulls = observations.map(() => 1);
  for (let pass = 0; ; pass++) {
    const weights = observations.map(({ share, errorMm }, at) => (share * pulls[at]) / square(errorMm));
    const equations = normalEquations(withValues.gram(weights), size);
    const { step, covariance } = prior ? solveWithin(equations, prior) : solveFreely(equations);
    const movesMm = responses.dots(step);
    const solution = { step, covariance, weights, responses, movesMm };
    if (pass === reweightings) return solution;
    const errors = observations.map(({ valueMm, errorMm }, at) => (valueMm + movesMm[at]) / errorMm);
    const knee = FULL_PULL_ERRORS * Math.max(1, robustSpread(errors));
    const next = errors.map((error) => Math.min(1, square(knee / error)));
    if (next.every((pull, at) => Math.abs(pull - pulls[at]) < 0.05)) return solution;
    pulls = next;
  }
}

export function residualMm({ valueMm, response }: Observation, { step }: Solution): number {
  return valueMm + dot(response, step);
}

interface Equations {
  readonly matrix: readonly Float64Array[];
  readonly target: readonly number[];
}

/** `sums` has the values as one more unknown, which gives the right side. */
function normalEquations(sums: Matrix, size: number): Equations {
  const matrix = Array.from({ length: size }, (_, row) => sums.row(row).subarray(0, size));
  const target = matrix.map((_, row) => 0 - sums.row(row)[size]);
  const ridge = RIDGE * (1 + Math.max(...matrix.map((row, at) => row[at])));
  for (let at = 0; at < size; at++) matrix[at][at] += ridge;
  return { matrix, target };
}

function solveFreely({ matrix, target }: Equations) {
  const covariance = invertMatrix(matrix);
  return { step: covariance.map((row) => dot(row, target)), covariance };
}

/** Each term is drawn towards 0, and a kind that passes its bound is drawn harder until it does not. */
function solveWithin(equations: Equations, { terms, bounds }: Prior) {
  const stiffness = KINDS.map((kind) => 1 / square(bounds[kind].usual));
  for (let pass = 0; ; pass++) {
    const matrix = equations.matrix.map((row) => row.slice());
    const target = equations.target.slice();
    for (const [at, kind] of KINDS.entries()) {
      for (let term = TERMS[kind].from; term < TERMS[kind].to; term++) {
        matrix[UNKNOWNS + term][UNKNOWNS + term] += stiffness[at];
        target[UNKNOWNS + term] -= stiffness[at] * terms[term];
      }
    }
    const solution = solveFreely({ matrix, target });
    const reached = Array.from(terms, (term, at) => term + solution.step[UNKNOWNS + at]);
    const excesses = KINDS.map((kind) => sizeOf(reached, kind) / bounds[kind].most);
    if (excesses.every((excess) => excess <= 1)) return solution;
    for (const [at, excess] of excesses.entries()) {
      if (excess > 1) stiffness[at] *= pass < STIFFENINGS ? 1.5 * square(excess) : 1 / RIDGE;
    }
    if (pass > STIFFENINGS + KINDS.length) return solution;
  }
}
