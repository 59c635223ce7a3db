import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** Returns the signer's bond, once it has left the committee and none of its reports can be disputed. */
export async function withdrawBond(client: ActingClient): Promise<Sent> {
  return send(client, client.contracts.committee.withdrawBond.populateTransaction());
}
