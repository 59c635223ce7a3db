import type { ActingClient, Sent } from "../client.js";
import { refuseTestAddress } from "../networks.js";
import { send } from "../transact.js";

/** The holder offers a stone, in place of any open offer. */
export async function offerStone(
  client: ActingClient,
  { stoneId, receiver }: { stoneId: number; receiver: string },
): Promise<Sent> {
  refuseTestAddress(receiver, client.deployment);
  return send(client, client.contracts.custody.offer.populateTransaction(stoneId, receiver));
}
