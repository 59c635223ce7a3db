import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { isRevert } from "../reverts.js";
import { send } from "../transact.js";

/** Closes an appeal that is past its deadline, or whose report has been refuted. Otherwise it sends nothing. */
export async function closeAppeal(
  client: ActingClient,
  { appealId, signal }: { appealId: number; signal?: AbortSignal },
): Promise<Sent | undefined> {
  const { appeals } = requireProtocol2(client, "An appeal");
  return send(client, appeals.close.populateTransaction(appealId), signal).catch((error) => {
    if (!isRevert(error, "VotingOpen", "AppealNotOpen")) throw error;
    return undefined;
  });
}
