import { recoverAddress } from "ethers";
import { attestationDigest, reportDigest, type Signature } from "../../chain/signing.js";
import { subjectOf } from "../../evidence/signed.js";
import type { Case, CaseSettlement, Dossier } from "../dossier.js";
import { difference, type Remark, unless } from "./remark.js";

export function checkAttestation(dossier: Dossier, { attestation, commitment }: Case): Remark[] {
  const { id: stoneId, policy } = dossier.stone;
  if (attestation === undefined) {
    return unless(
      !policy.requireAttestation,
      "attestation",
      "The policy requires a scanner's signature, and there is none.",
    );
  }
  const digest = attestationDigest(dossier, { stoneId, commitment, challenge: attestation.challenge });
  return unless(
    isSigned(digest, attestation),
    "attestation",
    `Scanner ${attestation.signer} did not sign this scan of this stone.`,
  );
}

/** That the report is the one on record, is about this evidence, and was signed by a quorum. */
export function checkSettlement(dossier: Dossier, { request, commitment }: Case, settlement: CaseSettlement): Remark[] {
  const { report, recorded } = settlement;
  const { id: stoneId, referenceHash, policy } = dossier.stone;
  const digest = reportDigest(dossier, report);
  const isRecorded =
    digest === recorded.digest &&
    (["outcome", "reasons", "width"] as const).every((field) => report[field] === recorded[field]);
  return [
    ...unless(report.requestId === request, "report", `The report answers request ${report.requestId}, not this one.`),
    ...unless(
      report.subject === subjectOf({ stoneId, referenceHash, policy, commitment }),
      "report",
      "The report was signed for another stone, reference, policy or scan.",
    ),
    ...unless(isRecorded, "report", "The report is not the one that the registry recorded."),
    ...checkQuorum(digest, settlement),
  ];
}

function checkQuorum(digest: string, { signatures, seated, quorum }: CaseSettlement): Remark[] {
  const remarks: Remark[] = [];
  const counted = new Set<string>();
  for (const each of signatures) {
    if (!isSigned(digest, each))
      remarks.push(difference("signature", `Oracle ${each.signer} did not sign this report.`));
    else if (!seated.includes(each.signer))
      remarks.push(difference("signature", `${each.signer} was not on the committee.`));
    else counted.add(each.signer);
  }
  const shortfall = `The report needed ${quorum} signatures of different oracles, and has ${counted.size}.`;
  return [...remarks, ...unless(counted.size >= quorum, "quorum", shortfall)];
}

function isSigned(digest: string, { signer, signature }: Signature): boolean {
  try {
    return recoverAddress(digest, signature) === signer;
  } catch {
    return false;
  }
}
