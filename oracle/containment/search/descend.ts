/** Limited-memory BFGS with a backtracking line search (Nocedal and Wright, Numerical Optimization, algorithm 7.4). */

const MEMORY = 6;
const SUFFICIENT_DECREASE = 1e-4;
const BACKTRACK = 0.3;

/** Gives the value at `x`, and writes the gradient there. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

interface Limits {
  readonly evaluations: number;
  /** No unknown moves further in one step. */
  readonly longestStep: number;
  /** A gradient shorter than this ends the descent. */
  readonly flat: number;
}

interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
  curvature: number;
  weight: number;
}

/** Moves `x` downhill, and gives the value reached. */
export function descend(objective: Objective, x: Float64Array, limits: Limits): number {
  const vector = () => new Float64Array(x.length);
  const [gradient, direction, trial, trialGradient] = [vector(), vector(), vector(), vector()];
  const secants: Secant[] = [];
  let value = objective(x, gradient);
  for (let left = limits.evaluations; left > 0 && inner(gradient, gradient) > limits.flat * limits.flat; ) {
    aim(direction, gradient, secants);
    let longest = 0;
    for (let i = 0; i < x.length; i++) longest = Math.max(longest, Math.abs(direction[i]));
    const slope = inner(direction, gradient);
    for (let length = Math.min(1, limits.longestStep / longest); left-- > 0; length *= BACKTRACK) {
      for (let i = 0; i < x.length; i++) trial[i] = x[i] + length * direction[i];
      const reached = objective(trial, trialGradient);
      if (!(reached <= value + SUFFICIENT_DECREASE * length * slope)) continue;
      const secant = (secants.length === MEMORY && secants.shift()) || {
        step: vector(),
        change: vector(),
        curvature: 0,
        weight: 0,
      };
      for (let i = 0; i < x.length; i++) {
        secant.step[i] = trial[i] - x[i];
        secant.change[i] = trialGradient[i] - gradient[i];
      }
      secant.curvature = inner(secant.step, secant.change);
      // Only a secant that curves upward keeps the next direction downhill.
      if (secant.curvature > 1e-6 * inner(secant.step, secant.step)) secants.push(secant);
      x.set(trial);
      gradient.set(trialGradient);
      value = reached;
      break;
    }
  }
  return value;
}

function aim(direction: Float64Array, gradient: Float64Array, secants: readonly Secant[]): void {
  for (let i = 0; i < direction.length; i++) direction[i] = -gradient[i];
  for (let k = secants.length - 1; k >= 0; k--) {
    const secant = secants[k];
    secant.weight = inner(secant.step, direction) / secant.curvature;
    add(direction, -secant.weight, secant.change);
  }
  if (secants.length === 0) return;
  const last = secants[secants.length - 1];
  const stride = last.curvature / inner(last.change, last.change);
  for (let i = 0; i < direction.length; i++) direction[i] *= stride;
  for (const { step, change, curvature, weight } of secants) {
    add(direction, weight - inner(change, direction) / curvature, step);
  }
}

/** The shared `dot` sees too many kinds of array to be compiled for this one. */
function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function add(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * vector[i];
}
