import type { ActingClient, Sent } from "../client.js";
import { send } from "../transact.js";

/** The administrator sets how many oracles must sign a report. Pending requests are then signed afresh. */
export async function setQuorum(client: ActingClient, { quorum }: { quorum: number }): Promise<Sent> {
  return send(client, client.contracts.committee.setQuorum.populateTransaction(quorum));
}
