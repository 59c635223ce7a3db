import type { Client, Sent } from "../client.js";
import { refuseTestAddress } from "../keys.js";
import { send } from "../transact.js";

/** The administrator names its successor. Nothing changes until the successor takes over. */
export async function offerAdministration(client: Client, { address }: { address: string }): Promise<Sent> {
  refuseTestAddress(address, client.deployment);
  return send(client, client.contracts.directory.transferOwnership.populateTransaction(address));
}
