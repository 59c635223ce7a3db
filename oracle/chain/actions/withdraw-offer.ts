import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** The holder ends an offer that has not been taken. */
export async function withdrawOffer(client: ActingClient, { stoneId }: { stoneId: number }): Promise<Sent> {
  return send(client, client.contracts.custody.withdrawOffer.populateTransaction(stoneId));
}
