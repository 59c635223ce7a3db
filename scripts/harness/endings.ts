import type { ReadClient } from "../../oracle/chain/client.js";

const BLOCKS_AT_ONCE = 100;

/** How often each request, from the first, was settled or expired, by the logs and not by the state. */
export async function countEndings(client: ReadClient): Promise<number[]> {
  const endings = new Array<number>(Number(await client.contracts.registry.requestCount())).fill(0);
  const head = await client.provider.getBlockNumber();
  for (let from = 0; from <= head; from += BLOCKS_AT_ONCE) {
    for (const id of await endedIn(client, from, Math.min(head, from + BLOCKS_AT_ONCE - 1))) endings[id - 1]++;
  }
  return endings;
}

/** The request of each settlement or expiry in a range of blocks. */
export async function endedIn(client: ReadClient, fromBlock: number, toBlock: number): Promise<number[]> {
  const events = client.contracts.registry.interface;
  const topics = [[events.getEvent("RequestSettled").topicHash, events.getEvent("RequestExpired").topicHash]];
  const logs = await client.provider.getLogs({ address: client.deployment.registry, topics, fromBlock, toBlock });
  return logs.map((log) => Number(log.topics[1]));
}
