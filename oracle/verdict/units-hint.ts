import { InputError } from "../errors.js";
import { MILLIMETRES_IN } from "../formats/units.js";
import { meshOf, sampleSurface } from "../geometry/mesh.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { outlineOf } from "./outline.js";
import { sampleOf, withoutFarPoints } from "./sample.js";

const SAMPLE_POINTS = 1000;
/** Another stone, or part of one, in the wrong units is still worth the hint, so a ratio need only be this near. */
const TOLERANCE = 1.3;

const UNITS = Object.entries(MILLIMETRES_IN);

/** Refuses a scan whose size differs from its reference's by about the ratio of two units of length. */
export function checkUnits(polytope: Polytope, points: PointSet): void {
  if (polytope.dimension !== 3 || points.dimension !== 3) return;
  const scanMm = outlineOf(withoutFarPoints(sampleOf(points, SAMPLE_POINTS))).radiusMm;
  const ratio = scanMm / outlineOf(sampleSurface(meshOf(polytope), SAMPLE_POINTS)).radiusMm;
  const mends = [
    ...unitNear(1 / ratio).map((unit) => `If the scan's file is in ${unit}, give --units ${unit}.`),
    ...unitNear(ratio).map((unit) => `If the reference's file is in ${unit}, read it with --reference-units ${unit}.`),
  ];
  const isPairOfUnits = UNITS.some(([, a]) =>
    UNITS.some(([, b]) => Math.max(a / b, b / a) >= 10 && isNear(ratio, a / b)),
  );
  if (!isPairOfUnits) return;
  const size = ratio > 1 ? `${times(ratio)} times larger` : `${times(1 / ratio)} times smaller`;
  throw new InputError(
    `The scan is about ${size} than the reference, so the two seem to be in different units. ` +
      (mends.join(" ") || "Give each file's own with --units and --reference-units."),
  );
}

function unitNear(millimetres: number): string[] {
  return UNITS.filter(([, mm]) => isNear(mm, millimetres)).map(([unit]) => unit);
}

function isNear(a: number, b: number): boolean {
  return a < TOLERANCE * b && b < TOLERANCE * a;
}

function times(ratio: number): number {
  return Number(ratio.toPrecision(ratio < 100 ? 3 : 2));
}
