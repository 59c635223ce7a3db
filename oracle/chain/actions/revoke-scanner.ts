import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** The administrator ends a scanner key's standing for good. */
export async function revokeScanner(client: ActingClient, { address }: { address: string }): Promise<Sent> {
  return send(client, client.contracts.directory.revokeScanner.populateTransaction(address));
}
