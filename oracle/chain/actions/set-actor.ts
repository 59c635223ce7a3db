import type { ActingClient, Sent } from "../client.js";
import { roleBits } from "../enums.js";
import { refuseTestAddress } from "../networks.js";
import type { Actor } from "../reads/directory.js";
import { send } from "../transact.js";

/** The administrator names an actor and replaces its roles. */
export async function setActor(client: ActingClient, { address, name, roles }: Actor): Promise<Sent> {
  refuseTestAddress(address, client.deployment);
  return send(client, client.contracts.directory.setActor.populateTransaction(address, name, roleBits(roles)));
}
