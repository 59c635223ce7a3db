import type { ActingClient, Sent } from "../client.js";
import { refuseTestAddress } from "../networks.js";
import { send } from "../transact.js";

/** Adds the signer's money to an oracle's bond. Only the oracle can withdraw it. */
export async function postBond(
  client: ActingClient,
  { address, amountWei }: { address: string; amountWei: bigint },
): Promise<Sent> {
  refuseTestAddress(address, client.deployment);
  return send(client, client.contracts.committee.postBond.populateTransaction(address, { value: amountWei }));
}
