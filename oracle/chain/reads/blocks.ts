import type { ReadClient } from "../client.js";

/** The newest block that has the client's confirmations. Just after a deployment, it may be older than the registry. */
export async function confirmedBlock(client: ReadClient): Promise<number> {
  return Math.max(0, (await client.provider.getBlockNumber()) - client.confirmations + 1);
}

/** A long reading must not outlast the state that it reads. */
const READING_BLOCKS = 32;

/**
 * The block whose state to read, and the confirmed one. They are the same, unless the node has dropped so old a state,
 * as Geth does after 128 blocks. The reader must then leave out what is not yet confirmed.
 */
export async function readableBlock(client: ReadClient): Promise<{ blockTag: number; confirmed: number }> {
  const confirmed = await confirmedBlock(client);
  if (client.confirmations === 1) return { blockTag: confirmed, confirmed };
  const hasState = await client.provider
    .getBalance(client.deployment.registry, Math.max(0, confirmed - READING_BLOCKS))
    .then(
      () => true,
      () => false,
    );
  return { blockTag: hasState ? confirmed : await client.provider.getBlockNumber(), confirmed };
}
