import type { Polytope } from "../geometry/types.js";
import { cross, dot, norm, unit } from "../geometry/vector.js";
import type { Vector } from "./model.js";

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
  let longest: Vector = [0, 0, 0];
  for (let vertex = 0; vertex < polytope.vertices.length / 3; vertex++) {
    const level = cross(vectorAt(polytope.vertices, vertex), up);
    if (norm(level) > norm(longest)) longest = level;
  }
  const away = unit(longest);
  return [cross(away, up), away, up];
}
