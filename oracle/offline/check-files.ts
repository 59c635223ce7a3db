import { poseOf } from "../evidence/exact.js";
import { type Policy, RADIUS_UNIT } from "../evidence/policy.js";
import { type CanonicalReference, canonicalReference } from "../evidence/reference.js";
import { reasonNames } from "../evidence/report.js";
import { type CanonicalScan, canonicalScan } from "../evidence/scan.js";
import { NM_PER_MM, NM_PER_UM } from "../evidence/units.js";
import type { ReadOptions } from "../formats/read.js";
import type { Pose } from "../geometry/types.js";
import { dotRow, rowAt, type Vector } from "../geometry/vector.js";
import { type FileFindings, loadPair, withFindings } from "../loading/load-pair.js";
import { type PolicyOptions, policyFor } from "../verdict/policy-rule.js";
import type { Assessment } from "../wording/details.js";
import { assessInDetail } from "../wording/details.js";
import { type Explanation, explain } from "../wording/explain.js";

interface CheckOptions {
  readonly reference: ReadOptions;
  readonly scan: ReadOptions;
  readonly policy: PolicyOptions;
}

interface Check {
  readonly reference: CanonicalReference;
  readonly scan: CanonicalScan;
  readonly policy: Policy;
  readonly assessment: Assessment;
  readonly explanation: Explanation;
  readonly files: FileFindings;
  /** Where the canonical origins lie in the two files, in millimetres. */
  readonly origins: { readonly reference: Vector; readonly scan: Vector };
}

/** Takes two files the way `register` and `verify` would, and assesses them the way an oracle would. */
export async function checkFiles(referencePath: string, scanPath: string, options: CheckOptions): Promise<Check> {
  const loading = { reference: options.reference, scan: options.scan, noiseMm: options.policy.noiseMm };
  return checkLoaded(await loadPair(referencePath, scanPath, loading), options.policy);
}

export function checkLoaded(pair: Awaited<ReturnType<typeof loadPair>>, scanner: PolicyOptions): Check {
  const { polytope, dentMm, dentRmsMm, surface, points, files } = pair;
  const reference = canonicalReference(polytope, surface);
  const scan = canonicalScan(points);
  const policy = policyFor(reference.polytope, { ...scanner, dentMm, dentRmsMm });
  const assessment = assessInDetail(reference, scan, policy);
  const origins = { reference: polytope.centroid, scan: scan.centreMm };
  const told = explain(assessment);
  const explanation = { ...told, sentences: withFindings(told.sentences, files) };
  return { reference, scan, policy, assessment, explanation, files, origins };
}

/** A check as plain data, with poses and points in the files' own coordinates and radii as plain numbers. */
export function summaryOf({ scan, policy, assessment, explanation, files, origins }: Check) {
  const { finding } = assessment;
  const { pose, ...details } = assessment.details;
  const inScanFile = (index: number) =>
    [0, 1, 2].map((axis) => scan.nanometres[3 * index + axis] / NM_PER_MM + origins.scan[axis]);
  return {
    outcome: finding.outcome,
    reasons: reasonNames(finding.reasons),
    explanation: [explanation.headline, ...explanation.sentences],
    ...files,
    ...betweenFiles(poseOf(finding.pose), origins),
    inner: finding.inner / RADIUS_UNIT,
    outer: finding.outer / RADIUS_UNIT,
    width: finding.width / RADIUS_UNIT,
    lowerBound: finding.lowerBound / RADIUS_UNIT,
    certified: finding.certified,
    facetResidualUm: finding.facetResidualNm / NM_PER_UM,
    resolutionUm: details.resolutionUm,
    ...details.hollow?.claims,
    dropped: finding.dropped.map(inScanFile),
    matcherVersion: finding.matcherVersion,
    policy,
    details: { ...betweenFiles(pose, origins), ...details },
  };
}

function betweenFiles({ rotation, translation }: Pose, origins: Check["origins"]) {
  return {
    rotation: [0, 1, 2].map((row) => [...rowAt(rotation, row, 3)]),
    translation: [...translation].map((mm, row) => mm + origins.reference[row] - dotRow(rotation, row, origins.scan)),
  };
}
