import type { ReadClient } from "../client.js";

/** The newest block that has the client's confirmations. Just after a deployment, it may be older than the registry. */
export async function confirmedBlock(client: ReadClient): Promise<number> {
  return Math.max(0, (await client.provider.getBlockNumber()) - client.confirmations + 1);
}
