import { canonicalReference } from "../../oracle/evidence/reference.js";
import { reasonNames } from "../../oracle/evidence/report.js";
import { canonicalScan, pointsOf } from "../../oracle/evidence/scan.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../oracle/geometry/types.js";
import { centred, perturb } from "../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, type ScanOptions, simulateScan } from "../../oracle/simulation/scan.js";
import { examine } from "../../oracle/verdict/examine.js";
import { type PolicyOptions, policyFor } from "../../oracle/verdict/policy-rule.js";

/** A simulated brilliant with its table on +z. Two seeds give twins. */
export function cutStone(seed: number): Polytope {
  return centred(perturb(roundBrilliant(), seededRandom(seed), { degrees: 0.05, shiftMm: 0.002 }));
}

export const STONE = cutStone(1);

/** A good scanner's errors, given as flags. They close the guard band. */
export const STATED = { facetShiftMm: 0.001, facetTiltDegrees: 0.03, scaleError: 0.0002 };

export function facetsByArea(stone: Polytope): number[] {
  return [...stone.facets.keys()].sort((a, b) => stone.facets[b].area - stone.facets[a].area);
}

/** A simulated scan with a good scanner's errors, about the stone's centroid. */
export function rescan(stone: Polytope, options: Partial<ScanOptions> & { seed?: number } = {}): PointSet {
  const errors = { noiseMm: 0.002, facetDegrees: 0.02, facetShiftMm: 0.0005, scaleError: 1e-4 };
  return simulateScan(stone, seededRandom(options.seed ?? 100), { count: 10_000, ...errors, ...options });
}

/** Moves each point, or removes it when `change` gives nothing. */
export function edited(points: PointSet, change: (point: number[], index: number) => number[] | undefined): PointSet {
  const changed = Array.from({ length: pointCount(points) }, (_, index) => change([...pointAt(points, index)], index));
  return pointSetOf(changed.filter((point) => point !== undefined));
}

/** What an oracle would be given, with the points in a random pose. */
export function evidenceOf(stone: Polytope, points: PointSet, options: PolicyOptions = {}) {
  const reference = canonicalReference(stone);
  const scan = canonicalScan(applyPose(randomPose(seededRandom(pointCount(points)), 3), points));
  return [reference, scan, policyFor(reference.polytope, options)] as const;
}

/** The outcome and its reasons, such as "rejected size". */
export function verdictOn(stone: Polytope, points: PointSet, options: PolicyOptions = {}): string {
  const [reference, scan, policy] = evidenceOf(stone, points, options);
  const { outcome, reasons } = examine(reference.polytope, pointsOf(scan), policy);
  return [outcome, ...reasonNames(reasons)].join(" ");
}
