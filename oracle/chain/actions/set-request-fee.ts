import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { send } from "../transact.js";

/** The administrator sets what later requests pay to the oracles who sign their reports. */
export async function setRequestFee(client: ActingClient, { feeWei }: { feeWei: bigint }): Promise<Sent> {
  requireProtocol2(client, "A fee");
  return send(client, client.contracts.registry.setRequestFee.populateTransaction(feeWei));
}
