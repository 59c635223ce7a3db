import type { ReadClient } from "../../oracle/chain/client.js";

/** How often each request, from the first, was settled or expired, by the logs and not by the state. */
export async function countEndings({ contracts: { registry } }: ReadClient): Promise<number[]> {
  const endings = new Array<number>(Number(await registry.requestCount())).fill(0);
  const settled = await registry.queryFilter(registry.filters.RequestSettled());
  const expired = await registry.queryFilter(registry.filters.RequestExpired());
  for (const { args } of [...settled, ...expired]) endings[Number(args.requestId) - 1]++;
  return endings;
}
