import type { ActingClient, Sent } from "../client.js";
import { refuseTestAddress } from "../networks.js";
import { send } from "../transact.js";

/** The administrator names its successor. Nothing changes until the successor takes over. */
export async function offerAdministration(client: ActingClient, { address }: { address: string }): Promise<Sent> {
  refuseTestAddress(address, client.deployment);
  return send(client, client.contracts.directory.transferOwnership.populateTransaction(address));
}
