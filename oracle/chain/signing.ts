import { type Signer, TypedDataEncoder } from "ethers";
import type { Report } from "../evidence/report.js";
import { ATTESTATION_TYPES, encodeReport, REPORT_TYPES, signingDomain } from "../evidence/signed.js";
import type { Deployment } from "./client.js";

/** A signature holds for one registry on one chain. */
type Domain = Pick<Deployment, "chainId" | "registry">;

export interface Signature {
  readonly signer: string;
  readonly signature: string;
}

interface Attestation {
  readonly stoneId: number;
  readonly commitment: string;
  readonly challenge: string;
}

export function reportDigest({ chainId, registry }: Domain, report: Report): string {
  return TypedDataEncoder.hash(signingDomain(chainId, registry), REPORT_TYPES, encodeReport(report));
}

export function attestationDigest({ chainId, registry }: Domain, attestation: Attestation): string {
  return TypedDataEncoder.hash(signingDomain(chainId, registry), ATTESTATION_TYPES, attestation);
}

export async function signReport(oracle: Signer, { chainId, registry }: Domain, report: Report): Promise<Signature> {
  const signature = await oracle.signTypedData(signingDomain(chainId, registry), REPORT_TYPES, encodeReport(report));
  return { signer: await oracle.getAddress(), signature };
}

export async function signAttestation(scanner: Signer, domain: Domain, attestation: Attestation): Promise<Signature> {
  const { chainId, registry } = domain;
  const signature = await scanner.signTypedData(signingDomain(chainId, registry), ATTESTATION_TYPES, attestation);
  return { signer: await scanner.getAddress(), signature };
}
