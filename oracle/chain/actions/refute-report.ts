import type { PointProof } from "../../evidence/commitment.js";
import { headOf } from "../../evidence/reference.js";
import type { Report } from "../../evidence/report.js";
import { encodeReport } from "../../evidence/signed.js";
import type { ActingClient, Sent } from "../client.js";
import { emitted, transact } from "../transact.js";

export interface RefuteReportOptions {
  readonly report: Report;
  /** The stone's canonical reference. */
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
}

/** Overturns a false accept with one point of its scan. Anyone may, and gets part of the signers' bonds. */
export async function refuteReport(client: ActingClient, options: RefuteReportOptions): Promise<Refutation> {
  const { report, referenceBytes, proof, signal } = options;
  const { disputes, committee } = client.contracts;
  const call = disputes.refute.populateTransaction(encodeReport(report), headOf(referenceBytes), proof);
  const receipt = await transact(client, call, signal);
  return {
    point: proof.index,
    slashed: emitted(receipt, committee, "OracleSlashed", "oracle"),
    rewardWei: BigInt(emitted(receipt, committee, "RefuterRewarded", "amount")[0]),
    transaction: receipt.hash,
  };
}
