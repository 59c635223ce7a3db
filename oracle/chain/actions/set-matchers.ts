import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { send } from "../transact.js";

/** The administrator sets the matcher versions that a new report may name, both ends included. */
export async function setMatchers(
  client: ActingClient,
  { oldest, newest }: { oldest: number; newest: number },
): Promise<Sent> {
  requireProtocol2(client, "A range of matcher versions");
  return send(client, client.contracts.committee.setMatchers.populateTransaction(oldest, newest));
}
