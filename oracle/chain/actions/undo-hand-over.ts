import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { send } from "../transact.js";

/** Returns a stone to its last giver, because the accept that it was taken on has fallen. */
export async function undoHandOver(client: ActingClient, { stoneId }: { stoneId: number }): Promise<Sent> {
  requireProtocol2(client, "Undoing a hand-over");
  return send(client, client.contracts.custody.undoHandOver.populateTransaction(stoneId));
}
