import type { Verification } from "../chain/verification/await-report.js";
import { FacetproofError } from "../errors.js";
import { findRefutation } from "../evidence/exact.js";
import { RADIUS_UNIT } from "../evidence/policy.js";
import { reasonNames } from "../evidence/report.js";
import { describeFinding } from "../wording/details.js";
import { explain } from "../wording/explain.js";
import { reasonsInWords } from "../wording/reasons.js";
import type { ScanOfStone } from "./scan-file.js";

/** A verification as plain data, with radii as plain numbers. */
export function summaryOf({ request, report, signatures, transaction }: Verification) {
  return {
    stone: request.stoneId,
    request: request.id,
    outcome: report.outcome,
    reasons: reasonNames(report.reasons),
    width: report.width / RADIUS_UNIT,
    inner: report.inner / RADIUS_UNIT,
    outer: report.outer / RADIUS_UNIT,
    lowerBound: report.lowerBound / RADIUS_UNIT,
    certified: report.certified,
    attested: request.scanner !== undefined,
    signers: signatures.map(({ signer }) => signer),
    transaction,
  };
}

/** The report in plain words, a headline first. Whoever holds the scan need not believe an accept, so it is checked. */
export function explainVerification({ report }: Verification, { stone, reference, scan }: ScanOfStone): string[] {
  if (reference === undefined) return [[report.outcome, ...reasonsInWords(report.reasons)].join(": ")];
  const proof = report.outcome === "accepted" ? findRefutation(reference, scan, report) : undefined;
  if (proof !== undefined) {
    throw new FacetproofError(
      `The oracles accepted request ${report.requestId}, but their report is false: point ${proof.index} lies outside ` +
        `its annulus. Do not rely on it. "facetproof refute ${report.requestId}" overturns it.`,
    );
  }
  const { headline, sentences } = explain(describeFinding(reference, scan, stone.policy, report));
  return [headline, ...sentences];
}
