import type { ActingClient } from "../chain/client.js";
import { preview } from "../chain/preview.js";
import { storeOver } from "../store/unixfs.js";

/** Throws what an action would, a contract's refusal included, but stores nothing and sends nothing. */
export async function rehearse(
  client: ActingClient,
  action: (client: ActingClient) => Promise<unknown>,
): Promise<void> {
  const { put } = storeOver({ put: async () => undefined, get: async () => undefined });
  const store = { put, get: client.store.get.bind(client.store) };
  await preview({ ...client, store }, client.signer.address, action);
}
