import { canonicalReference } from "../../oracle/evidence/reference.js";
import type { Random } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { type PolicyOptions, policyFor } from "../../oracle/verdict/policy-rule.js";

/** One stone of a design, with a good cutter's errors. */
export function cutTo(design: Polytope, random: Random): Polytope {
  return perturb(design, random, { degrees: 0.1, shiftMm: 0.005 });
}

export function knownOf(stone: Polytope, options?: PolicyOptions) {
  const reference = canonicalReference(stone);
  return { reference, policy: policyFor(reference.polytope, options) };
}

export function scanOf(stone: Polytope, random: Random, count = 8000) {
  return simulateScan(stone, random, { count, noiseMm: 0.0015, pose: randomPose(random, 3) });
}
