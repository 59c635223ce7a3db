// What moves a scanned surface smoothly: a slightly wrong pose, and the instrument. A cutter errs facet by facet.
import type { Vector } from "../geometry/vector.js";

/** In order: three shifts, three turns, the scale, the surface's offset, five more affine terms and 18 quadratic ones. */
export const TERMS = 31;
const POSE_TERMS = 6;
/** The pose, the scale and the offset. */
export const MAIN_TERMS = 8;

/** Standard deviations. */
export interface SmoothErrors {
  readonly shiftMm: number;
  readonly turn: number;
  readonly affine: number;
  readonly offsetMm: number;
  readonly warpMm: number;
}

/** How far one unit of each term moves the surface along its normal, at a place measured from the centroid. */
export function responsesAt(place: Vector, normal: Vector, radiusMm: number): Float64Array {
  const [x, y, z] = [place[0] / radiusMm, place[1] / radiusMm, place[2] / radiusMm];
  const [u, v, w] = [normal[0], normal[1], normal[2]];
  const responses = new Float64Array(TERMS);
  responses.set([u, v, w, y * w - z * v, z * u - x * w, x * v - y * u, u * x + v * y + w * z, 1]);
  responses.set([u * x - v * y, (2 * w * z - u * x - v * y) / Math.sqrt(3)], MAIN_TERMS);
  responses.set([u * y + v * x, u * z + w * x, v * z + w * y], MAIN_TERMS + 2);
  const products = [x * x, y * y, z * z, Math.SQRT2 * x * y, Math.SQRT2 * x * z, Math.SQRT2 * y * z];
  for (let term = 0; term < 18; term++) responses[13 + term] = products[term % 6] * normal[Math.floor(term / 6)];
  return responses;
}

/** Each term's standard deviation, in the millimetres of `responsesAt`. */
export function termSpreadsMm(errors: SmoothErrors, radiusMm: number): Float64Array {
  return new Float64Array(TERMS)
    .fill(errors.shiftMm, 0, 3)
    .fill(errors.turn * radiusMm, 3, POSE_TERMS)
    .fill(errors.affine * radiusMm, POSE_TERMS, 13)
    .fill(errors.offsetMm, MAIN_TERMS - 1, MAIN_TERMS)
    .fill(errors.warpMm, 13);
}
