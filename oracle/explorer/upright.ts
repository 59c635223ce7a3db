import type { Polytope } from "../geometry/types.js";
import type { Vector } from "./model.js";

/** The rows of a rotation. */
export type Frame = readonly [Vector, Vector, Vector];

export function vectorAt(values: ArrayLike<number>, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function unit(a: Vector): Vector {
  const length = norm(a);
  return [a[0] / length, a[1] / length, a[2] / length];
}

export function turn(frame: Frame, a: Vector): Vector {
  return [dot(frame[0], a), dot(frame[1], a), dot(frame[2], a)];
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

function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
