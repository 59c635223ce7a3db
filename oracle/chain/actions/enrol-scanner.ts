import type { ActingClient, Sent } from "../client.js";
import { refuseTestAddress } from "../networks.js";
import { send } from "../transact.js";

/** The administrator lets a scanner's key attest scans. */
export async function enrolScanner(
  client: ActingClient,
  { address, name }: { address: string; name: string },
): Promise<Sent> {
  refuseTestAddress(address, client.deployment);
  return send(client, client.contracts.directory.enrolScanner.populateTransaction(address, name));
}
