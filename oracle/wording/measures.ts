// Measures that the details of a cut stone and of a hollow one share.
import { dropBudget, type Policy, RADIUS_UNIT } from "../evidence/policy.js";
import { PPM, UM_PER_MM } from "../evidence/units.js";
import type { Vector } from "../geometry/vector.js";
import { errorModelOf } from "../verdict/measure/error-model.js";
import { square } from "../verdict/measure/statistics.js";
import { EVERYDAY, type Rule } from "../verdict/rule.js";

/** In everyday errors. */
const LOOSE = 1.25;

/** The thresholds that the policy alone sets, for a scan of so many points. */
export function policyThresholds(policy: Policy, points: number) {
  return {
    width: policy.maxWidth / RADIUS_UNIT,
    inner: policy.minInner / RADIUS_UNIT,
    outer: policy.maxOuter / RADIUS_UNIT,
    noiseUm: errorModelOf(policy).noiseMm * UM_PER_MM,
    gap: policy.maxGapPpm / PPM,
    strays: dropBudget(policy, points),
  };
}

export function loosenessOf({ stated, isStated }: Rule): "reference" | "policy" | undefined {
  if (stated.shiftMm <= LOOSE * EVERYDAY.facetShiftMm)
    return stated.noiseMm > LOOSE * EVERYDAY.noiseMm ? "policy" : undefined;
  return isStated && stated.shiftMm > stated.dentMm ? "policy" : "reference";
}

/** Two hops to the furthest point give a gem's longest measure, or nearly. */
export function lengthOf(coordinates: Float64Array): number {
  const furthestFrom = (start: Vector) => {
    let best = { squared: 0, at: 0 };
    for (let at = 0; at < coordinates.length; at += 3) {
      const squared =
        square(coordinates[at] - start[0]) +
        square(coordinates[at + 1] - start[1]) +
        square(coordinates[at + 2] - start[2]);
      if (squared > best.squared) best = { squared, at };
    }
    return best;
  };
  const { at } = furthestFrom([0, 0, 0]);
  return Math.sqrt(furthestFrom(coordinates.subarray(at, at + 3)).squared);
}
