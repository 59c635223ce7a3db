import type { Policy } from "../../../oracle/evidence/policy.js";
import { type CanonicalReference, canonicalReference } from "../../../oracle/evidence/reference.js";
import { type CanonicalScan, canonicalScan } from "../../../oracle/evidence/scan.js";
import type { Random } from "../../../oracle/geometry/random.js";
import type { Polytope } from "../../../oracle/geometry/types.js";
import { type Perturbation, perturb } from "../../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";

export interface Scanner {
  readonly count: number;
  /** As stated in the policy. Each scan has from half of this to all of it. */
  readonly noiseMm: number;
}

/** A registered stone, a second scan of it, and a scan of another stone cut to its design. */
export interface Trial {
  readonly diameterMm: number;
  readonly reference: CanonicalReference;
  readonly policy: Policy;
  genuine(): CanonicalScan;
  twin(): CanonicalScan;
}

export function simulateTrial(random: Random, scanner: Scanner, cuttingError: Perturbation): Trial {
  const diameterMm = random.uniform(4.5, 8);
  const design = roundBrilliant({
    diameterMm,
    table: random.uniform(0.54, 0.6),
    crownDegrees: random.uniform(33.5, 35.5),
  });
  const stone = perturb(design, random, cuttingError);
  const reference = canonicalReference(stone);
  return {
    diameterMm,
    reference,
    policy: policyFor(reference.polytope, { noiseMm: scanner.noiseMm }),
    genuine: () => scanOf(stone, random, scanner),
    twin: () => scanOf(perturb(design, random, cuttingError), random, scanner),
  };
}

function scanOf(stone: Polytope, random: Random, { count, noiseMm }: Scanner): CanonicalScan {
  const points = simulateScan(stone, random, {
    count,
    noiseMm: noiseMm * random.uniform(0.5, 1),
    facetDegrees: 0.02,
    facetShiftMm: 0.0005,
    scaleError: random.uniform(-1e-4, 1e-4),
    pose: randomPose(random, 3),
  });
  return canonicalScan(points);
}
