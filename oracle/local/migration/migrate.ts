import { existsSync } from "node:fs";
import * as z from "zod";
import type { Chain } from "../../chain/provider.js";
import { FacetproofError, InputError, messageOf, TransientError } from "../../errors.js";
import { visible } from "../../text.js";
import { type ChainRecord, journalPath, type Mark, readChainRecord, writeChainRecord } from "../chain-record.js";
import { claimDevFolder } from "../dev-folder.js";
import { Journal, type JournalRecord } from "../journal.js";
import { ANVIL_COMMAND, catchUpClock, headOf, holds, markOf, openLastingNode, unfit } from "../lasting-node.js";
import { LOCAL_CHAIN_ID, wallClock } from "../network.js";
import { AnvilState } from "./anvil-state.js";
import { firstDifference } from "./compare.js";
import { Source } from "./source.js";

const FRESH_NODE = `Start a new Anvil with "${ANVIL_COMMAND}", where FILE does not exist yet`;

const nodeInfoSchema = z.object({ forkConfig: z.object({ forkUrl: z.string().nullish() }).nullish() });

export interface MigrateOptions {
  readonly dataDir: string;
  /** The URL of an Anvil that has mined nothing. */
  readonly node: string;
  /** For a folder that has moved before: goes back to its journal, and so gives up all that came after. */
  readonly again?: boolean;
  readonly onProgress?: (stage: "replaying" | "copying" | "checking", block: number) => void;
}

export interface Migration {
  readonly registry: string;
  /** The last block that came from the journal. */
  readonly block: number;
  /** False if the node had the folder's chain already. */
  readonly moved: boolean;
}

/**
 * Moves a `dev` folder's chain from its journal to Anvil. Blocks, receipts and state are copied, because sending the
 * transactions again would give other block hashes, so other challenges, and every attested request would revert.
 * The folder changes by one atomic write, after the copy has been checked. The journal stays.
 */
export async function migrate(options: MigrateOptions): Promise<Migration> {
  const { dataDir } = options;
  await recordOf(dataDir);
  const folder = await claimDevFolder(dataDir);
  try {
    const record = await recordOf(dataDir);
    const node = await openLastingNode(options.node);
    if (record.node && (await holds(node, record.node.first))) {
      await writeChainRecord(dataDir, { ...record, node: { ...record.node, rpc: node.rpc } });
      return { registry: record.registry, block: record.node.first.number, moved: false };
    }
    checkJournal(record, options);
    await checkAnvil(node);
    const head = await move(node, options);
    await writeChainRecord(dataDir, { ...record, node: { rpc: node.rpc, first: head, last: head } });
    return { registry: record.registry, block: head.number, moved: true };
  } finally {
    await folder.release();
  }
}

async function recordOf(dataDir: string): Promise<ChainRecord> {
  const record = await readChainRecord(dataDir);
  if (record !== undefined) return record;
  throw new InputError(
    `${dataDir} holds no chain of \`dev\`'s. Give its folder with --data, or begin on the node with "facetproof dev --node URL".`,
  );
}

function checkJournal({ node }: ChainRecord, { dataDir, again }: MigrateOptions): void {
  const elsewhere = "To change nodes, start the new one from the old one's state file, and give `dev` its --node.";
  if (!existsSync(journalPath(dataDir))) {
    throw new InputError(`${dataDir} has no journal to move. ${node ? elsewhere : "Restore it from a backup."}`);
  }
  if (node === undefined || again) return;
  throw new InputError(
    `${dataDir} has moved already, and its journal ends at block ${node.first.number}. ${elsewhere} ` +
      "If that file is lost, --again moves the journal once more, without anything that came after.",
  );
}

async function checkAnvil(node: Chain): Promise<void> {
  const ask = (method: string) =>
    node.provider.send(method, []).catch((error) => {
      if (error instanceof TransientError) throw error;
    });
  const info = nodeInfoSchema.safeParse(await ask("anvil_nodeInfo")).data;
  if (info === undefined) throw unfit(node, "is not Anvil, the only node that can be given a chain whole", FRESH_NODE);
  if (node.chainId !== LOCAL_CHAIN_ID) {
    const cause = `serves chain ${node.chainId}, and the folder's signatures hold for chain ${LOCAL_CHAIN_ID} only`;
    throw unfit(node, cause, "Start it without --chain-id");
  }
  if (info.forkConfig?.forkUrl) throw unfit(node, "is a fork of another chain", "Start it without --fork-url");
  if ((await ask("anvil_getAutomine")) !== true) {
    throw unfit(node, "does not mine each transaction as it comes", "Start it without --block-time and --no-mining");
  }
}

async function move(node: Chain, { dataDir, onProgress }: MigrateOptions): Promise<Mark> {
  await checkUnused(node, journalPath(dataDir));
  const source = await Source.replay(journalPath(dataDir), (block) => onProgress?.("replaying", block));
  await checkUnused(node, journalPath(dataDir));
  const head = await source.block(source.head);
  const state = new AnvilState(node, source);
  try {
    for (let number = 0; number < source.head; number++) {
      onProgress?.("copying", number);
      await state.addBlock(await source.block(number));
    }
    for (const [address, slots] of source.footprint) await state.addAccount(address, [...slots]);
    await state.setHead(head);
    onProgress?.("checking", source.head);
    const difference = await firstDifference(source, node);
    if (difference) throw unfit(node, `gives back ${difference} otherwise than the journal has it`, FRESH_NODE);
    await catchUpClock(node, wallClock() + source.aheadSeconds);
  } catch (cause) {
    const message = cause instanceof FacetproofError ? cause.message : refusalText(cause);
    throw new FacetproofError(`${message} ${dataDir} is as it was, and the command can be run again.`, { cause });
  }
  return { number: source.head, hash: head.hash };
}

/** A node may hold nothing, or what an earlier try copied from this journal. Anything else would be overwritten. */
async function checkUnused(node: Chain, journal: string): Promise<void> {
  // A copy that was cut short has its first blocks, but the head is still at zero.
  const number = Math.max((await headOf(node)).number, 1);
  if ((await markOf(node, number)) === undefined) return;
  const block = await node.provider.getBlock(number);
  const recorded = await recordedBlock(journal, number);
  if (recorded && recorded.timestamp === block?.timestamp && recorded.receiptsRoot === block.receiptsRoot) return;
  throw unfit(node, "holds blocks of its own, which the move would overwrite", FRESH_NODE);
}

async function recordedBlock(path: string, number: number): Promise<JournalRecord["block"]> {
  const journal = await Journal.open(path, wallClock());
  try {
    for await (const { block } of journal.recover()) if (block?.number === number) return block;
    return undefined;
  } finally {
    await journal.close();
  }
}

function refusalText(error: unknown): string {
  const said = z.object({ error: z.object({ message: z.string() }) }).safeParse(error).data?.error.message;
  return `Anvil did not take the chain (${visible(said ?? messageOf(error)).slice(0, 200)}). Version 1.7 is known to.`;
}
