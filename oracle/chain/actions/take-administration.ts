import { InputError } from "../../errors.js";
import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** The successor that the administrator named takes over. */
export async function takeAdministration(client: ActingClient): Promise<Sent> {
  const { directory } = client.contracts;
  if ((await directory.pendingOwner()) !== client.signer.address) {
    throw new InputError(`The administrator has not named ${client.signer.address} as its successor.`);
  }
  return send(client, directory.acceptOwnership.populateTransaction());
}
