import * as z from "zod";
import { hexOf, sha256 } from "./bytes.js";
import { type Policy, policySchema } from "./policy.js";
import { OUTCOMES, type Report, reportSchema } from "./report.js";

const INDEX_BYTES = 4;

/** The EIP-712 domain of reports and attestations. */
export function signingDomain(chainId: bigint | number, registry: string) {
  return { name: "Facetproof", version: "1", chainId, verifyingContract: registry };
}

export const REPORT_TYPES = {
  Report: [
    { name: "requestId", type: "uint48" },
    { name: "subject", type: "bytes32" },
    { name: "outcome", type: "uint8" },
    { name: "reasons", type: "uint32" },
    { name: "width", type: "uint48" },
    { name: "lowerBound", type: "uint48" },
    { name: "certified", type: "bool" },
    { name: "inner", type: "uint48" },
    { name: "outer", type: "uint48" },
    { name: "quaternion", type: "int32[4]" },
    { name: "translationPm", type: "int48[3]" },
    { name: "dropped", type: "bytes" },
    { name: "facetResidualNm", type: "uint48" },
    { name: "matcherVersion", type: "uint16" },
  ],
};

export const ATTESTATION_TYPES = {
  Attestation: [
    { name: "stoneId", type: "uint256" },
    { name: "commitment", type: "bytes32" },
    { name: "challenge", type: "bytes32" },
  ],
};

interface Subject {
  readonly stoneId: number;
  readonly referenceHash: string;
  readonly policy: Policy;
  readonly commitment: string;
}

/**
 * The hash of all that a finding depends on. An oracle takes it from the evidence that it matched, never from the
 * request, so that its signature is void if a reorganisation gives the request's number to other evidence.
 */
export function subjectOf({ stoneId, referenceHash, policy, commitment }: Subject): string {
  const values = [stoneId, referenceHash, ...Object.values(policySchema.parse(policy)), commitment];
  const words = values.map((value) => BigInt(value).toString(16).padStart(64, "0"));
  return hexOf(sha256(Buffer.from(words.join(""), "hex")));
}

/** A report as the contract's struct, which is also the EIP-712 message. */
export function encodeReport({ outcome, pose, dropped, ...fields }: Report) {
  const packed = Buffer.alloc(dropped.length * INDEX_BYTES);
  for (const [place, index] of dropped.entries()) packed.writeUInt32BE(index, place * INDEX_BYTES);
  return { ...fields, ...pose, outcome: OUTCOMES.indexOf(outcome) + 1, dropped: hexOf(packed) };
}

const packedIndices = z.string().regex(/^0x([0-9a-f]{8})*$/);

/** The contract's struct, as an ABI decoder gives it. */
type Decoded<Struct> = {
  readonly [Field in keyof Struct]: Struct[Field] extends number
    ? bigint | number
    : Struct[Field] extends number[]
      ? readonly (bigint | number)[]
      : Struct[Field];
};

export function decodeReport(struct: Decoded<ReturnType<typeof encodeReport>>): Report {
  const packed = Buffer.from(packedIndices.parse(struct.dropped).slice(2), "hex");
  return reportSchema.parse({
    requestId: Number(struct.requestId),
    subject: struct.subject,
    outcome: OUTCOMES[Number(struct.outcome) - 1],
    reasons: Number(struct.reasons),
    width: Number(struct.width),
    lowerBound: Number(struct.lowerBound),
    certified: struct.certified,
    inner: Number(struct.inner),
    outer: Number(struct.outer),
    pose: {
      quaternion: Array.from(struct.quaternion, Number),
      translationPm: Array.from(struct.translationPm, Number),
    },
    dropped: Array.from({ length: packed.length / INDEX_BYTES }, (_, place) =>
      packed.readUInt32BE(place * INDEX_BYTES),
    ),
    facetResidualNm: Number(struct.facetResidualNm),
    matcherVersion: Number(struct.matcherVersion),
  });
}

export function decodePolicy(struct: Decoded<Policy>): Policy {
  const fields = policySchema.keyof().options.map((name) => {
    const value = struct[name];
    return [name, typeof value === "bigint" ? Number(value) : value];
  });
  return policySchema.parse(Object.fromEntries(fields));
}
