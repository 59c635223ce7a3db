import { Moments } from "../../enrolment/moments.js";
import { type Patch, patchworkOf } from "../../enrolment/patches.js";
import type { PointSet } from "../../geometry/types.js";
import { dot, norm, subtract, type Vector } from "../../geometry/vector.js";
import { median } from "../../verdict/measure/statistics.js";

const FEWEST_POINTS = 8;
/** A patch this many times as wide as the usual one holds scattered specks. */
const WIDEST = 5;

/** A few dozen neighbouring points, taken as a small piece of a surface. Its normal may point either way. */
export interface Flake extends Patch {
  readonly middle: number[];
  readonly normal: number[];
  /** The RMS distance of its points from its plane. */
  readonly thickness: number;
  /** The RMS distance of its points from its middle. */
  readonly spread: number;
}

export interface Flakes {
  /** The given points, in another order. */
  readonly points: PointSet;
  readonly flakes: readonly Flake[];
}

export function flakesOf(points: PointSet): Flakes {
  const { coordinates, patches } = patchworkOf(points);
  const widest = WIDEST * median(patches.map(({ radiusMm }) => radiusMm));
  const flakes = patches.flatMap((patch) => {
    if (patch.end - patch.start < FEWEST_POINTS || patch.radiusMm > widest) return [];
    const moments = new Moments();
    for (let point = patch.start; point < patch.end; point++) moments.add(coordinates, point);
    const normal = moments.thinnestDirection();
    if (!normal) return [];
    const thickness = Math.sqrt(Math.max(0, moments.covariance(normal, normal)));
    return [{ ...patch, middle: moments.mean(), normal, thickness, spread: moments.radius() }];
  });
  return { points: { dimension: 3, coordinates }, flakes };
}

/** Whether a flake is seen from a place at under 30 degrees. */
export function isGrazed({ middle, normal }: Flake, from: Vector): boolean {
  const line = subtract(middle, from);
  return Math.abs(dot(normal, line)) < norm(line) / 2;
}

/** The usual distance between neighbouring points. Those of an even disc have the area 2π·spread² between them. */
export function spacingOf(flakes: readonly Flake[]): number {
  return median(flakes.map(({ start, end, spread }) => spread * Math.sqrt((2 * Math.PI) / (end - start))));
}
