import { rotationOfQuaternion } from "../../geometry/pose.js";

const SPINS = 32;
const COVER_STEPS = 4;

let likely: Float64Array[] | undefined;
let others: Float64Array[] | undefined;

/** The rotations to try between a scan and a polytope that are both set on their principal axes. */
export function startingRotations(trustAxes: boolean): readonly Float64Array[] {
  likely ??= [...spins(), ...axisSwaps()].map(rotationOfQuaternion);
  if (trustAxes) return likely;
  others ??= Array.from(cover(COVER_STEPS), rotationOfQuaternion);
  return [...likely, ...others];
}

/** Turns about the last axis, either way up. On a round stone the moments cannot tell these apart. */
function* spins(): Generator<number[]> {
  for (let step = 0; step < SPINS; step++) {
    const part = (2 * step) / SPINS - 1;
    yield* [
      [1, 0, 0, part],
      [-part, 0, 0, 1],
      [0, 1, part, 0],
      [0, -part, 1, 0],
    ];
  }
}

/** The 24 rotations that exchange axes: the quaternions of 0 and ±1 that have one, two or four ±1. */
function* axisSwaps(): Generator<number[]> {
  for (let code = 0; code < 81; code++) {
    const quaternion = [1, 3, 9, 27].map((place) => (Math.floor(code / place) % 3) - 1);
    const nonzero = quaternion.filter((part) => part !== 0);
    if (nonzero[0] === 1 && nonzero.length !== 3) yield quaternion;
  }
}

/** A grid of 4·steps³ quaternions over all rotations, for shapes such as a cube, whose moments say nothing. */
export function* cover(steps: number): Generator<number[]> {
  const middleOf = (step: number): number => (2 * (Math.floor(step) % steps) + 1) / steps - 1;
  for (let code = 0; code < steps * steps * steps; code++) {
    const parts = [middleOf(code), middleOf(code / steps), middleOf(code / steps / steps)];
    for (let chart = 0; chart < 4; chart++) yield parts.toSpliced(chart, 0, 1);
  }
}
