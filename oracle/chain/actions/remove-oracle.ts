import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** An oracle resigns, or the administrator dismisses it. Its bond stays for one dispute window. */
export async function removeOracle(client: ActingClient, { address }: { address: string }): Promise<Sent> {
  const { resign, dismiss } = client.contracts.committee;
  return send(
    client,
    address === client.signer.address ? resign.populateTransaction() : dismiss.populateTransaction(address),
  );
}
