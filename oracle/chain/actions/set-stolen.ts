import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** The holder or the administrator stops a stone's transfer and cutting, or allows them again. */
export async function setStolen(
  client: ActingClient,
  { stoneId, stolen }: { stoneId: number; stolen: boolean },
): Promise<Sent> {
  const { flagStolen, clearStolen } = client.contracts.custody;
  return send(client, (stolen ? flagStolen : clearStolen).populateTransaction(stoneId));
}
