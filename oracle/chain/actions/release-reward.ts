import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { emitted, transact } from "../transact.js";

/** Pays out a refuter's reward that was held for a claim that might have been older. Anyone may. */
export async function releaseReward(
  client: ActingClient,
  { requestId, signal }: { requestId: number; signal?: AbortSignal },
): Promise<Sent & { payee: string; rewardWei: bigint }> {
  requireProtocol2(client, "A held reward");
  const { disputes, committee } = client.contracts;
  const receipt = await transact(client, disputes.releaseReward.populateTransaction(requestId), signal);
  const [[payee], [amount]] = ["payee", "amount"].map((field) => emitted(receipt, committee, "RewardPaid", field));
  return { payee, rewardWei: BigInt(amount), transaction: receipt.hash };
}
