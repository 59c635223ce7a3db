import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { send } from "../transact.js";

/** A registrar requires, for good, that every cut of a stone and of its descendants place its children. */
export async function requireProof(client: ActingClient, { stoneId }: { readonly stoneId: number }): Promise<Sent> {
  return send(
    client,
    requireProtocol2(client, "A required proof").provenance.requireProof.populateTransaction(stoneId),
  );
}
