import { existsSync, statSync } from "node:fs";
import { type Chain, openChain } from "../chain/provider.js";
import { InputError } from "../errors.js";
import { type ChainRecord, journalPath } from "./chain-record.js";
import { catchUpClock, holds, openLastingNode, unfit } from "./lasting-node.js";

/** About 1,000 requests, whose replay takes five to ten seconds. */
const OUTGROWN_BYTES = 3_000_000;

interface DevChainOptions {
  readonly dataDir: string;
  readonly port?: number;
  readonly node?: string;
  readonly record?: ChainRecord;
  warn(text: string): void;
}

export interface DevChain extends Chain {
  /** Whether it is a node that someone else runs. */
  readonly isLasting: boolean;
  stop(): Promise<void>;
}

/** A claimed folder's chain: on its node, or else replayed from its journal in this process. */
export async function openDevChain(options: DevChainOptions): Promise<DevChain> {
  const { dataDir, record } = options;
  const rpc = options.node ?? record?.node?.rpc;
  if (rpc === undefined) return openJournalled(options);
  if (!record?.node && existsSync(journalPath(dataDir))) {
    throw new InputError(`${dataDir} keeps its chain in a journal. Move it first, with "${migration(dataDir)}".`);
  }
  const node = await openLastingNode(rpc);
  if (record?.node) await checkHistory(node, record.node, options);
  // Anvil takes up its clock from its last block, however long it has been down.
  await catchUpClock(node, Math.floor(Date.now() / 1000));
  return { ...node, isLasting: true, stop: async () => undefined };
}

async function openJournalled({ dataDir, port, warn }: DevChainOptions): Promise<DevChain> {
  const bytes = statSync(journalPath(dataDir), { throwIfNoEntry: false })?.size ?? 0;
  if (bytes > OUTGROWN_BYTES) {
    warn(
      `${dataDir} has outgrown the built-in chain: each start replays its ${Math.round(bytes / 1e6)} MB journal into ` +
        `memory. Move it to a node that keeps its state, with "${migration(dataDir)}".`,
    );
  }
  // Hardhat takes long to load, and a folder on a node has no use for it.
  const { rpc, stop } = await (await import("./start.js")).startLocalChain({ port, dataDir });
  return { ...(await openChain(rpc)), isLasting: false, stop };
}

async function checkHistory(
  node: Chain,
  { first, last }: NonNullable<ChainRecord["node"]>,
  { dataDir, warn }: DevChainOptions,
): Promise<void> {
  if (!(await holds(node, first))) {
    const fallBack = existsSync(journalPath(dataDir))
      ? `. If that is lost, "${migration(dataDir)} --again" brings back the chain as it was at block ${first.number}`
      : "";
    const mend = `Start it from its saved state (Anvil: --state FILE), or give the right URL with --node${fallBack}`;
    throw unfit(node, `does not hold the chain of ${dataDir}`, mend);
  }
  if (await holds(node, last)) return;
  warn(
    `The node has lost block ${last.number}, which dev saw last time, and perhaps more. ` +
      "Anvil keeps only what it last wrote: stop it with Ctrl-C or SIGTERM, and give it --state-interval.",
  );
}

function migration(dataDir: string): string {
  return `facetproof migrate --data ${dataDir} --node URL`;
}
