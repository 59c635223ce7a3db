import type { Report } from "../../evidence/report.js";
import { encodeReport } from "../../evidence/signed.js";
import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { reportDigest } from "../signing.js";
import { transact } from "../transact.js";
import { claim } from "./claim.js";

/** Puts a settled report before the whole committee. The bond comes back unless a majority upholds the report. */
export async function appealReport(
  client: ActingClient,
  { report, signal }: { report: Report; signal?: AbortSignal },
): Promise<Sent & { appealId: number; bondWei: bigint }> {
  const { appeals } = requireProtocol2(client, "An appeal");
  const value = await appeals.appealBond();
  await appeals.appeal.staticCall(encodeReport(report), { from: client.signer.address, value });
  const salt = await claim(client, appeals, [reportDigest(client.deployment, report)], signal);
  const call = appeals.appealClaimed.populateTransaction(encodeReport(report), salt, { value });
  const { hash } = await transact(client, call, signal);
  return { appealId: Number(await appeals.latestAppealOf(report.requestId)), bondWei: value, transaction: hash };
}
