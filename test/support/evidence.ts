import { scanCommitment } from "../../oracle/evidence/commitment.js";
import { exactRadii, integerPose } from "../../oracle/evidence/exact.js";
import type { Policy } from "../../oracle/evidence/policy.js";
import { type CanonicalReference, canonicalReference } from "../../oracle/evidence/reference.js";
import { type Finding, unreadableFinding } from "../../oracle/evidence/report.js";
import { type CanonicalScan, canonicalScan } from "../../oracle/evidence/scan.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { invertPose } from "./geometry.js";

/** Loose enough for any `simulatedEvidence`. */
export const POLICY: Policy = {
  maxWidth: 50_000_000,
  minInner: 970_000_000,
  maxOuter: 1_030_000_000,
  maxDroppedPpm: 10_000,
  maxGapPpm: 20_000,
  noiseNm: 2000,
  facetShiftNm: 500,
  facetTiltMicroradians: 100,
  scaleErrorPpm: 200,
  dentNm: 7,
  requireAttestation: false,
};

export interface Evidence {
  readonly reference: CanonicalReference;
  readonly scan: CanonicalScan;
  readonly commitment: string;
  /** An accept with exact radii. Its pose is the simulation's own, so no search runs. */
  readonly finding: Finding;
}

export function simulatedEvidence(stone: Polytope, { count = 500, seed = 1, dropped = [] as number[] } = {}): Evidence {
  const random = seededRandom(seed);
  const reference = canonicalReference(stone);
  const toScanner = randomPose(random, 3);
  const scan = canonicalScan(simulateScan(stone, random, { count, noiseMm: 0.002, pose: toScanner }));
  const toStone = invertPose(toScanner);
  const origin = applyPose(toStone, { dimension: 3, coordinates: scan.centreMm });
  const pose = integerPose({ rotation: toStone.rotation, translation: origin.coordinates });
  const radii = exactRadii(reference, scan, pose, dropped);
  const finding: Finding = {
    ...unreadableFinding(0),
    ...radii,
    outcome: "accepted",
    lowerBound: radii.width >> 1,
    facetResidualNm: 600,
    pose,
    dropped,
  };
  return { reference, scan, commitment: scanCommitment(scan), finding };
}

/** The same finding with its annulus narrowed from the inside and from the outside. */
export function narrowed<Claim extends Finding>(finding: Claim, { inner = 0, outer = 0 }): Claim {
  return {
    ...finding,
    inner: finding.inner + inner,
    outer: finding.outer - outer,
    width: finding.width - inner - outer,
  };
}
