import type { Polytope } from "../geometry/types.js";
import { addScaled, cross, dot, scale, unit } from "../geometry/vector.js";
import type { Vector } from "./model.js";

const LEAST_ELONGATION = 0.06;

/** The rows of a rotation. */
export type Frame = readonly [Vector, Vector, Vector];

export function vectorAt(values: ArrayLike<number>, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

export function turn(frame: Frame, vector: Vector): Vector {
  return frame.map((row) => dot(row, vector));
}

/** Stands a stone as a jeweller would, whatever the scanner's axes: `top` facing up, the length from left to right. */
export function uprightFrame(polytope: Polytope, top: number): Frame {
  const up = unit(vectorAt(polytope.rows, top));
  const first = unit(cross(up, Math.abs(up[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const second = cross(up, first);
  const sides = polytope.facets.map(({ area }, facet) => {
    const normal = unit(vectorAt(polytope.rows, facet));
    const [x, y] = [dot(normal, first), dot(normal, second)];
    return { angle: Math.atan2(y, x), weight: area * Math.hypot(x, y) };
  });
  // A long stone has two broad flanks to face the eye with. A square one has four, and no length to go by.
  const flanks = commonestAngle(sides, 2);
  const { angle } = flanks.strength > LEAST_ELONGATION ? flanks : commonestAngle(sides, 4);
  const away = addScaled(scale(first, Math.cos(angle)), Math.sin(angle), second);
  return [cross(away, up), away, up];
}

/** The phase of the sides' harmonic of order `folds`, and its size as a share of their whole weight. */
function commonestAngle(sides: readonly { angle: number; weight: number }[], folds: number) {
  const total = (wave: (angle: number) => number) =>
    sides.reduce((sum, { angle, weight }) => sum + weight * wave(folds * angle), 0);
  const [cosine, sine] = [total(Math.cos), total(Math.sin)];
  return { angle: Math.atan2(sine, cosine) / folds, strength: Math.hypot(cosine, sine) / total(() => 1) };
}
