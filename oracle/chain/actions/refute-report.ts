import type { PointProof } from "../../evidence/commitment.js";
import type { Report } from "../../evidence/report.js";
import { encodeReport } from "../../evidence/signed.js";
import type { ActingClient, Sent } from "../client.js";
import { readSlashings } from "../reads/slashings.js";
import { reportDigest } from "../signing.js";
import { emittedIfAny, transact } from "../transact.js";
import { claim } from "./claim.js";

export interface RefuteReportOptions {
  readonly report: Report;
  /** The bytes that the stone's reference hash is of. */
  readonly referenceBytes: Uint8Array;
  readonly proof: PointProof;
  readonly signal?: AbortSignal;
}

export interface Refutation extends Sent {
  /** The index, in the canonical scan, of the point that lies outside the reported annulus. */
  readonly point: number;
  /** The oracles that lost their bonds. */
  readonly slashed: readonly string[];
  readonly rewardWei: bigint;
  /** Set if the reward waits for a claim that may be older: when it can be released. */
  readonly rewardHeldUntil?: number;
}

/** Overturns a false accept with one point of its scan. Anyone may, and gets part of the signers' bonds. */
export async function refuteReport(client: ActingClient, options: RefuteReportOptions): Promise<Refutation> {
  const { report, referenceBytes, proof, signal } = options;
  const { disputes, committee, protocol } = client.contracts;
  const shown = [encodeReport(report), referenceBytes, proof] as const;
  async function refuteClaimed() {
    await disputes.refute.staticCall(...shown, { from: client.signer.address });
    const salt = await claim(client, disputes, [reportDigest(client.deployment, report), proof.index], signal);
    return disputes.refuteClaimed.populateTransaction(...shown, salt);
  }
  const receipt = await transact(
    client,
    protocol === 1 ? disputes.refute.populateTransaction(...shown) : refuteClaimed(),
    signal,
  );
  const { blockNumber } = await disputes.refutationOf(report.requestId);
  const slashings = await readSlashings(client, report.requestId, Number(blockNumber));
  const [paid = 0] = emittedIfAny(receipt, committee, protocol === 1 ? "RefuterRewarded" : "RewardPaid", "amount");
  const [heldUntil] = emittedIfAny(receipt, disputes, "RewardHeld", "heldUntil");
  return {
    point: proof.index,
    slashed: slashings.map(({ oracle }) => oracle),
    rewardWei: heldUntil === undefined ? BigInt(paid) : await committee.rewardOf(report.requestId),
    ...(heldUntil !== undefined && { rewardHeldUntil: Number(heldUntil) }),
    transaction: receipt.hash,
  };
}
