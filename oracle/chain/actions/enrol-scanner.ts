import type { Client, Sent } from "../client.js";
import { refuseTestAddress } from "../keys.js";
import { send } from "../transact.js";

/** The administrator lets a scanner's key attest scans. */
export async function enrolScanner(
  client: Client,
  { address, name }: { address: string; name: string },
): Promise<Sent> {
  refuseTestAddress(address, client.deployment);
  return send(client, client.contracts.directory.enrolScanner.populateTransaction(address, name));
}
