import { type Signer, ZeroAddress } from "ethers";
import type { ActingClient, Sent } from "../client.js";
import { isStandingAccept, readLatestRequest, readRequestFee } from "../reads/requests.js";
import { isDiscredited } from "../reads/standings.js";
import { refusal } from "../reverts.js";
import { type Signature, signAttestation } from "../signing.js";
import { emitted, transact } from "../transact.js";

const UNATTESTED: Signature = { signer: ZeroAddress, signature: "0x" };

/** A scan that the oracles can fetch. */
export interface StoredScan {
  readonly commitment: string;
  readonly scanCid: string;
}

export interface RequestVerificationOptions extends StoredScan {
  readonly stoneId: number;
  /** An enrolled scanner's key, to attest the scan with. That takes one more transaction, for the challenge. */
  readonly scanner?: Signer;
}

/** Asks the oracles whether a stored scan is of a stone. */
export async function requestVerification(
  client: ActingClient,
  options: RequestVerificationOptions,
): Promise<Sent & { requestId: number }> {
  const { stoneId, commitment, scanCid, scanner } = options;
  const { registry } = client.contracts;
  const attestation = scanner === undefined ? UNATTESTED : await attest(client, options, scanner);
  const value = await readRequestFee(client);
  const call = registry.requestVerification.populateTransaction(stoneId, commitment, scanCid, attestation, { value });
  const receipt = await transact(client, call);
  const [requestId] = emitted(receipt, registry, "VerificationRequested", "requestId");
  return { requestId: Number(requestId), transaction: receipt.hash };
}

/** Throws what the registry would, and sends nothing. */
export async function checkRequest(client: ActingClient, options: RequestVerificationOptions): Promise<void> {
  const { stoneId, commitment, scanCid, scanner } = options;
  const { registry, directory } = client.contracts;
  const from = client.signer.address;
  if (scanner === undefined) {
    await registry.requestVerification.staticCall(stoneId, commitment, scanCid, UNATTESTED, {
      from,
      value: await readRequestFee(client),
    });
    return;
  }
  await registry.issueChallenge.staticCall(stoneId, { from });
  await directory.checkScanner(await scanner.getAddress());
  const latest = await readLatestRequest(client, options);
  // From protocol 2 on, nobody can block an attested request by sending its commitment first.
  if (latest === undefined || (latest.scanner === undefined && client.contracts.protocol === 2)) return;
  if (latest.status === "pending") throw refusal("ScanAlreadyPending", latest.id);
  if (isStandingAccept(latest) && !(await isDiscredited(client, latest.id)))
    throw refusal("ScanAlreadyAccepted", latest.id);
}

async function attest(client: ActingClient, options: RequestVerificationOptions, scanner: Signer): Promise<Signature> {
  const { stoneId, commitment } = options;
  const { registry } = client.contracts;
  await checkRequest(client, options);
  const receipt = await transact(client, registry.issueChallenge.populateTransaction(stoneId));
  const [challenge] = emitted(receipt, registry, "ChallengeIssued", "challenge");
  return signAttestation(scanner, client.deployment, { stoneId, commitment, challenge });
}
