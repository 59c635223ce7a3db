import type { Policy } from "../evidence/policy.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { errorModelOf } from "../verdict/measure/error-model.js";
import { DEGREE } from "./directions.js";

/** A stone that a specimen is compared with. */
export interface Known {
  readonly reference: CanonicalReference;
  readonly policy: Policy;
}

/** The errors that the look-up's own figures allow for. */
const USUAL = { noiseMm: 0.006, shiftMm: 0.001, tilt: 0.03 * DEGREE, scale: 0.003, dentMm: 0.02 };

/** How many times the usual errors a stone's policy allows, and at least 1. */
export function loosenessOf(policy: Policy): number {
  const model = errorModelOf(policy);
  const keys = Object.keys(USUAL) as (keyof typeof USUAL)[];
  return Math.max(1, ...keys.map((key) => model[key] / USUAL[key]));
}
