import { join } from "node:path";
import * as z from "zod";
import { httpUrlSchema } from "../chain/schemas.js";
import { readJsonFile } from "../settings/json-file.js";
import { writeDurably } from "../store/durable-file.js";

const FORMAT = "facetproof-dev-chain";
/** Only a folder on a node gets version 2, which keeps an older release from running on the journal that it has left. */
const VERSION = { journal: 1, node: 2 } as const;

const markSchema = z.object({ number: z.int().nonnegative(), hash: z.string() });
/** A block by which to know a chain again. */
export type Mark = z.infer<typeof markSchema>;

const recordSchema = z.object({
  registry: z.string(),
  block: z.int(),
  /** How many dev oracles were seated. */
  oracles: z.int(),
  ipfs: z.string().optional(),
  /** Where the chain is, if not in the journal: the block with which it came there, and the newest that `dev` saw. */
  node: z.object({ rpc: httpUrlSchema, first: markSchema, last: markSchema }).optional(),
});
/** What a folder's chain was set up with. Unlike deployment.json, it outlasts the process. */
export type ChainRecord = z.infer<typeof recordSchema>;

const fileSchema = recordSchema.extend({ format: z.literal(FORMAT), version: z.literal(Object.values(VERSION)) });

export async function readChainRecord(dataDir: string): Promise<ChainRecord | undefined> {
  const content = await readJsonFile(join(dataDir, "chain.json"), fileSchema, VERSION.node);
  return content && recordSchema.parse(content);
}

export function writeChainRecord(dataDir: string, record: ChainRecord): Promise<void> {
  const content = { format: FORMAT, version: VERSION[record.node ? "node" : "journal"], ...recordSchema.parse(record) };
  return writeDurably(join(dataDir, "chain.json"), `${JSON.stringify(content, null, 2)}\n`);
}

export function journalPath(dataDir: string): string {
  return join(dataDir, "chain.journal");
}
