import { isDeepStrictEqual } from "node:util";
import { toQuantity } from "ethers";
import * as z from "zod";
import type { Chain } from "../../chain/provider.js";
import { holds } from "../lasting-node.js";
import type { Source } from "./source.js";

const BLOCKS_AT_ONCE = 500;

const quantity = z.string().transform(BigInt);
const logsSchema = z.array(
  z.object({
    blockHash: z.string(),
    transactionHash: z.string(),
    logIndex: quantity,
    address: z.string(),
    topics: z.array(z.string()),
    data: z.string(),
  }),
);
/** The root covers the whole of an account's storage, and so any slot that the migration did not know of. */
const storageSchema = z.object({ storageHash: z.string() });

/** Reads the chain back from the node, and names the first thing that differs from the source. */
export async function firstDifference(source: Source, node: Chain): Promise<string | undefined> {
  const differs = async (schema: z.ZodType, method: string, ...params: unknown[]) => {
    const [ours, theirs] = await Promise.all([source.ask(method, ...params), node.provider.send(method, params)]);
    return !isDeepStrictEqual(schema.parse(ours), schema.safeParse(theirs).data);
  };
  if (!(await holds(node, { number: source.head, hash: (await source.block(source.head)).hash }))) return "its head";
  for (let from = 1; from <= source.head; from += BLOCKS_AT_ONCE) {
    const to = Math.min(source.head, from + BLOCKS_AT_ONCE - 1);
    const range = { fromBlock: toQuantity(from), toBlock: toQuantity(to) };
    if (await differs(logsSchema, "eth_getLogs", range)) return `the events of blocks ${from} to ${to}`;
  }
  for (const [address, slots] of source.footprint) {
    if (await differs(quantity, "eth_getBalance", address, "latest")) return `the balance of ${address}`;
    if (await differs(quantity, "eth_getTransactionCount", address, "latest")) return `the nonce of ${address}`;
    if (await differs(z.string(), "eth_getCode", address, "latest")) return `the code of ${address}`;
    if (slots.size > 0 && (await differs(storageSchema, "eth_getProof", address, [], "latest"))) {
      return `the storage of ${address}`;
    }
  }
  return undefined;
}
