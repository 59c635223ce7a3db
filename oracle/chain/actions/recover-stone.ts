import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { refuseTestAddress } from "../networks.js";
import { emitted, send, transact } from "../transact.js";

const FEATURE = "Recovery from a lost key";

/** The administrator gives public notice that a stone will move to its holder's new account. */
export async function announceRecovery(
  client: ActingClient,
  { stoneId, to }: { stoneId: number; to: string },
): Promise<Sent & { dueAt: number }> {
  requireProtocol2(client, FEATURE);
  refuseTestAddress(to, client.deployment);
  const { custody } = client.contracts;
  const receipt = await transact(client, custody.announceRecovery.populateTransaction(stoneId, to));
  return { dueAt: Number(emitted(receipt, custody, "RecoveryAnnounced", "dueAt")[0]), transaction: receipt.hash };
}

/** The holder, whose key is then not lost, or the administrator ends a recovery. */
export async function cancelRecovery(client: ActingClient, { stoneId }: { stoneId: number }): Promise<Sent> {
  requireProtocol2(client, FEATURE);
  return send(client, client.contracts.custody.cancelRecovery.populateTransaction(stoneId));
}

/** Anyone moves the stone, once the notice has run its time. */
export async function completeRecovery(client: ActingClient, { stoneId }: { stoneId: number }): Promise<Sent> {
  requireProtocol2(client, FEATURE);
  return send(client, client.contracts.custody.completeRecovery.populateTransaction(stoneId));
}
