import type { ReadClient } from "../client.js";

/** The newest block that has the client's confirmations. */
export async function confirmedBlock(client: ReadClient): Promise<number> {
  const latest = await client.provider.getBlockNumber();
  return Math.max(client.deployment.block, latest - client.confirmations + 1);
}
