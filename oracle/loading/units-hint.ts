import { InputError } from "../errors.js";
import { MILLIMETRES_IN, UNITS, type Units } from "../formats/units.js";
import { meshOf, sampleSurface } from "../geometry/mesh.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { bulkOf } from "../verdict/measure/bulk.js";
import { sampleOf, withoutFarPoints } from "../verdict/measure/sample.js";
import { lengthOf } from "./stone-size.js";

const SAMPLE_POINTS = 1000;
/** Another stone, or part of one, in the wrong units is still worth the hint, so a ratio need only be this near. */
const TOLERANCE = 1.3;
/** Inches and centimetres differ by less, and so do two real stones. */
const LEAST_RATIO = 10;

/** Boxes that differ by less are not worth a closer look. */
const PLAINLY_SAME = 3;

const NAMES: Readonly<Record<Units, string>> = {
  mm: "millimetres",
  um: "micrometres",
  cm: "centimetres",
  m: "metres",
  in: "inches",
};
const UNIT_RATIOS = Object.values(MILLIMETRES_IN)
  .flatMap((first) => Object.values(MILLIMETRES_IN).map((second) => first / second))
  .filter((ratio) => ratio >= LEAST_RATIO);

/**
 * Refuses a scan whose size differs from its reference's by about the ratio of two units of length.
 * `registered` says that the reference is on chain, where no flag can change it.
 */
export function checkUnits(polytope: Polytope, points: PointSet, { registered = false } = {}): void {
  if (polytope.dimension !== 3 || points.dimension !== 3) return;
  const lengths = lengthOf(points) / lengthOf({ dimension: 3, coordinates: polytope.vertices });
  if (lengths < PLAINLY_SAME && lengths > 1 / PLAINLY_SAME) return;
  const scanMm = bulkOf(withoutFarPoints(sampleOf(points, SAMPLE_POINTS))).radiusMm;
  const ratio = scanMm / bulkOf(sampleSurface(meshOf(polytope), SAMPLE_POINTS)).radiusMm;
  const factor = Math.max(ratio, 1 / ratio);
  if (!UNIT_RATIOS.some((unitRatio) => isNear(factor, unitRatio))) return;
  const size = `${Number(factor.toPrecision(factor < 100 ? 3 : 2))} times ${ratio > 1 ? "larger" : "smaller"}`;
  const fault = `The scan is about ${size} than the reference, so the two seem to be in different units.`;
  throw new InputError([fault, ...mendsFor(ratio, registered)].join(" "));
}

function mendsFor(ratio: number, registered: boolean): string[] {
  const [scanUnit, referenceUnit] = [1 / ratio, ratio].map((mm) =>
    UNITS.find((unit) => isNear(MILLIMETRES_IN[unit], mm)),
  );
  const mends = scanUnit ? [`If the scan's file is in ${NAMES[scanUnit]}, give --units ${scanUnit}.`] : [];
  if (referenceUnit) {
    const mend = registered
      ? `register it again with --units ${referenceUnit}`
      : `give --reference-units ${referenceUnit}`;
    mends.push(`If the reference's file is in ${NAMES[referenceUnit]}, ${mend}.`);
  }
  return [...mends, "If you gave --units, check it against the file."];
}

function isNear(a: number, b: number): boolean {
  return a < TOLERANCE * b && b < TOLERANCE * a;
}
