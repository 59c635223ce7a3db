import type { Report } from "../../evidence/report.js";
import { encodeReport } from "../../evidence/signed.js";
import type { Client, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { signReport } from "../signing.js";
import { send } from "../transact.js";

/** An oracle says what it finds: the appealed report itself to uphold it, or else its own. */
export async function voteOnAppeal(
  client: Client,
  { appealId, report, signal }: { appealId: number; report: Report; signal?: AbortSignal },
): Promise<Sent> {
  const { appeals } = requireProtocol2(client, "An appeal");
  const { signature } = await signReport(client.signer, client.deployment, report);
  return send(client, appeals.vote.populateTransaction(appealId, encodeReport(report), signature), signal);
}
