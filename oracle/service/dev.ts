import { availableParallelism } from "node:os";
import { deploy } from "../actor/deploy.js";
import { setRequestFee } from "../chain/actions/set-request-fee.js";
import type { Client, Deployment, ReadClient } from "../chain/client.js";
import { readRequestFee } from "../chain/reads/requests.js";
import { type ChainRecord, readChainRecord, writeChainRecord } from "../local/chain-record.js";
import { type DevChain, openDevChain } from "../local/dev-chain.js";
import { claimDevFolder } from "../local/dev-folder.js";
import { checkFunds, headOf } from "../local/lasting-node.js";
import { setUpDevChain } from "../local/set-up-dev-chain.js";
import { connect } from "../settings/connect.js";
import { writeDeployment } from "../settings/deployment.js";
import { devWallet } from "../settings/dev-accounts.js";
import { type Log, NO_LOG } from "./log.js";
import type { Service } from "./monitor.js";
import { type OracleOptions, startOracle } from "./oracle/node.js";
import { endsWithin } from "./waiting.js";

const LAST_LOOK_MS = 1000;

export interface DevOptions extends Pick<OracleOptions, "threads" | "timing"> {
  readonly dataDir: string;
  /** By default, any free port. */
  readonly port?: number;
  /** The URL of a local node that keeps its own state, in place of the built-in chain. Remembered for the folder. */
  readonly node?: string;
  /**
   * The oracles to seat and run, a majority being the quorum. By default as many as last time, or one.
   * Zero runs none and leaves the committee as it is, which on a new chain is `oracle1` alone.
   */
  readonly oracles?: number;
  /** What a request pays. By default as before, which on a new chain is nothing. */
  readonly feeWei?: bigint;
  /** Remembered for the folder, since its evidence is there. */
  readonly ipfs?: string;
  readonly queue?: string;
  readonly log?: Log;
  readonly startExplorer?: (client: ReadClient) => Promise<{ readonly url: string; stop(): Promise<void> }>;
}

export interface Dev {
  readonly deployment: Deployment;
  readonly oracles: readonly (Service & { readonly address: string })[];
  /** What the user should know of the chain, such as that the folder has outgrown it. */
  readonly warnings: readonly string[];
  stop(): Promise<void>;
}

/** A local chain with the contracts and oracles, kept in a folder. It writes deployment.json once all is ready. */
export async function startDev(options: DevOptions): Promise<Dev> {
  const stops: (() => Promise<unknown>)[] = [];
  async function stop(): Promise<void> {
    for (const stopPart of stops.splice(0).reverse()) await stopPart();
  }
  try {
    return { ...(await startParts(options, (stopPart) => stops.push(stopPart))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function startParts(
  options: DevOptions,
  onStop: (stop: () => Promise<unknown>) => void,
): Promise<Omit<Dev, "stop">> {
  const { dataDir, log = NO_LOG } = options;
  onStop((await claimDevFolder(dataDir)).release);
  log.info({ data: dataDir }, "starting the chain");
  const warnings: string[] = [];
  const warn = (text: string) => {
    warnings.push(text);
    log.warn(text);
  };
  const before = await readChainRecord(dataDir);
  const chain = await openDevChain({ ...options, record: before, warn });
  onStop(chain.stop);
  const { admin, seated, record } = await setUp(chain, before, options);
  // Ctrl-C may have stopped the node first.
  if (chain.isLasting) onStop(() => endsWithin(record(), LAST_LOOK_MS));
  const count = options.oracles ?? seated;
  const threads = options.threads ?? Math.ceil(availableParallelism() / Math.max(count, 1));
  const oracles: Dev["oracles"][number][] = [];
  onStop(() => Promise.all(oracles.map((oracle) => oracle.stop())));
  for (let number = 1; number <= count; number++) {
    // The nodes share nothing but the chain and the store, as they would on separate machines.
    const name = `oracle${number}`;
    const client = await connectAs(name, admin.deployment, dataDir);
    const node = await startOracle({ ...options, client, threads, log: log.child({ oracle: name }) });
    oracles.push({ ...node, address: client.signer.address });
  }
  const explorer = await options.startExplorer?.(admin);
  if (explorer) onStop(() => explorer.stop());
  const deployment = { ...admin.deployment, explorer: explorer?.url };
  await writeDeployment(dataDir, deployment);
  return { deployment, oracles, warnings };
}

/** Sends nothing on a plain restart, so that whatever has become of the committee since, a slashing say, stands. */
async function setUp(chain: DevChain, before: ChainRecord | undefined, options: DevOptions) {
  const { rpc, chainId } = chain;
  const oracles = options.oracles || before?.oracles || 1;
  if (chain.isLasting && oracles !== before?.oracles) await checkFunds(chain, ["admin", `oracle${oracles}`]);
  const { registry, block } = before ?? (await deploy(chain, { key: devWallet("admin").privateKey }));
  const ipfs = options.ipfs ?? before?.ipfs;
  const admin = await connectAs("admin", { rpc, chainId, registry, block, ipfs }, options.dataDir);
  let first = before?.node?.first;
  async function record(seated = oracles): Promise<void> {
    const last = chain.isLasting ? await headOf(chain) : undefined;
    first ??= last;
    const node = first && last && { rpc, first, last };
    await writeChainRecord(options.dataDir, { registry, block, oracles: seated, ipfs, node });
  }
  if (oracles !== before?.oracles) {
    // Should the process die half-way, the next start finishes the set-up.
    await record(0);
    await setUpDevChain(admin, { oracles });
  }
  await record();
  const { feeWei } = options;
  if (feeWei !== undefined && feeWei !== (await readRequestFee(admin))) await setRequestFee(admin, { feeWei });
  return { admin, seated: oracles, record };
}

function connectAs(account: string, deployment: Deployment, data: string): Promise<Client> {
  return connect({ deployment, data, key: devWallet(account).privateKey });
}
