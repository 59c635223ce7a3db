import { canonicalReference } from "../../../oracle/evidence/reference.js";
import { applyPose } from "../../../oracle/geometry/pose.js";
import { type Random, seededRandom } from "../../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../../oracle/geometry/types.js";
import type { Known } from "../../../oracle/lookup/known.js";
import { perturb } from "../../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../../oracle/simulation/cuts.js";
import { type Instrument, measureWith } from "../../../oracle/simulation/instrument.js";
import { randomPose } from "../../../oracle/simulation/scan.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";

export const SCAN_POINTS = 10_000;

/** One-carat round brilliants of the top cut grade. */
const DESIGNS = Array.from({ length: 20 }, (_, design) => {
  const { uniform } = seededRandom(-1 - design);
  const angles = { crownDegrees: uniform(34, 35), pavilionDegrees: uniform(40.6, 41) };
  return roundBrilliant({ diameterMm: uniform(6.45, 6.55), table: uniform(0.56, 0.58), ...angles });
});
const POLICIES = DESIGNS.map((design) => policyFor(design));

/** The same stone for the same number. */
export function stoneNumbered(id: number): Polytope {
  return perturb(DESIGNS[id % DESIGNS.length], seededRandom(id), { degrees: 0.1, shiftMm: 0.005 });
}

export function knownNumbered(id: number): Known {
  return { reference: canonicalReference(stoneNumbered(id)), policy: POLICIES[id % DESIGNS.length] };
}

export function scanOf(stone: Polytope, random: Random, instrument: Instrument): PointSet {
  return applyPose(randomPose(random, 3), measureWith(stone, random, instrument, SCAN_POINTS));
}

export async function cpuSeconds(work: () => unknown): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}
