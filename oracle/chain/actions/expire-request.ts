import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** Closes a request that got no quorum in time. Anyone may. */
export async function expireRequest(
  client: ActingClient,
  { requestId, signal }: { requestId: number; signal?: AbortSignal },
): Promise<Sent> {
  return send(client, client.contracts.registry.expire.populateTransaction(requestId), signal);
}
