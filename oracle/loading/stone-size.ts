import { InputError } from "../errors.js";
import { statedUnits } from "../formats/rescale.js";
import type { Shape } from "../formats/shape.js";
import { cornersOf } from "../formats/solid.js";
import { MILLIMETRES_IN, UNITS, type Units } from "../formats/units.js";
import { boundsOf, cubeAround } from "../geometry/points.js";
import type { PointSet } from "../geometry/types.js";
import { sampleOf, withoutFarPoints } from "../verdict/measure/sample.js";

/** The length of any real stone, from the finest melee to the largest rough. */
const STONE_MM = { least: 0.5, most: 200 };
/** A stone of an inch is far rarer than melee of a millimetre, so under this a file must say its units. */
const LEAST_UNSTATED_MM = 1;
const SAMPLE_POINTS = 200;

export function isStoneLength(lengthMm: number): boolean {
  return lengthMm >= STONE_MM.least && lengthMm <= STONE_MM.most;
}

/** The longest side of the box around points in space, leaving out far phantoms. */
export function lengthOf(points: PointSet): number {
  return 2 * cubeAround(boundsOf(withoutFarPoints(sampleOf(points, SAMPLE_POINTS)))).radius;
}

/**
 * A file in inches reads as a valid solid, beside which every tolerance is huge, and a registration cannot be undone.
 * So this refuses a shape whose numbers were taken as millimetres for want of units, if no stone has that size.
 * `known` spares working out the corners of planes again.
 */
export function checkSizeWithoutUnits(shape: Shape, flag = "--units", known?: PointSet): void {
  // glTF is in metres by its standard, whatever the numbers that a tool wrote into it.
  const isGltf = shape.format === "glTF";
  if (statedUnits(shape) !== undefined && !isGltf) return;
  const corners = known ?? cornersOf(shape);
  if (corners.dimension !== 3) return;
  const length = lengthOf(corners);
  if (length === 0 || (length >= LEAST_UNSTATED_MM && length <= STONE_MM.most)) return;
  const rounded = (value: number) => Number(value.toPrecision(3));
  const lengthIn = (units: Units) => (length * MILLIMETRES_IN[units]) / MILLIMETRES_IN[isGltf ? "m" : "mm"];
  const readings = UNITS.filter((units) => isStoneLength(lengthIn(units))).map(
    (units) => `${flag} ${units} if it is ${rounded(lengthIn(units))} mm long`,
  );
  throw new InputError(
    `${isGltf ? "in glTF's metres" : "it states no units, and as millimetres"} it is ${rounded(length)} mm long, which is too ` +
      `${length < LEAST_UNSTATED_MM ? "small" : "large"} to take on trust. ` +
      `Give ${readings.join(", or ") || `its units with ${flag}`}.`,
  );
}
