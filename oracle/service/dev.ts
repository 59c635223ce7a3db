import { availableParallelism } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { deploy } from "../actor/deploy.js";
import { setRequestFee } from "../chain/actions/set-request-fee.js";
import type { Client, Deployment, ReadClient } from "../chain/client.js";
import { openChain } from "../chain/provider.js";
import { readRequestFee } from "../chain/reads/requests.js";
import { claimDevFolder } from "../local/dev-folder.js";
import { setUpDevChain } from "../local/set-up-dev-chain.js";
import { startLocalChain } from "../local/start.js";
import { connect } from "../settings/connect.js";
import { writeDeployment } from "../settings/deployment.js";
import { devWallet } from "../settings/dev-accounts.js";
import { readJsonFile } from "../settings/json-file.js";
import { writeDurably } from "../store/durable-file.js";
import { type Log, NO_LOG } from "./log.js";
import type { Service } from "./monitor.js";
import { type OracleOptions, startOracle } from "./oracle/node.js";

const FORMAT = "facetproof-dev-chain";
const VERSION = 1;

/** What a folder's chain was set up with. Unlike deployment.json, it outlasts the process. */
const setUpSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  registry: z.string(),
  block: z.int(),
  /** How many dev oracles were seated. */
  oracles: z.int(),
  ipfs: z.string().optional(),
});
type SetUp = z.infer<typeof setUpSchema>;

export interface DevOptions extends Pick<OracleOptions, "threads" | "timing"> {
  readonly dataDir: string;
  /** By default, any free port. */
  readonly port?: number;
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
  log.info({ data: dataDir }, "starting the chain from its journal");
  const chain = await startLocalChain({ port: options.port, dataDir });
  onStop(chain.stop);
  const { admin, seated } = await setUp(chain.rpc, options);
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
  return { deployment, oracles };
}

/** Sends nothing on a plain restart, so that whatever has become of the committee since, a slashing say, stands. */
async function setUp(rpc: string, options: DevOptions): Promise<{ admin: Client; seated: number }> {
  const path = join(options.dataDir, "chain.json");
  const chain = await openChain(rpc);
  const before = await readJsonFile(path, setUpSchema, VERSION);
  const { registry, block } = before ?? (await deploy(chain, { key: devWallet("admin").privateKey }));
  const ipfs = options.ipfs ?? before?.ipfs;
  const admin = await connectAs("admin", { rpc, chainId: chain.chainId, registry, block, ipfs }, options.dataDir);
  const oracles = options.oracles || before?.oracles || 1;
  const record = (seated: number) => {
    const content: SetUp = { format: FORMAT, version: VERSION, registry, block, oracles: seated, ipfs };
    return writeDurably(path, `${JSON.stringify(content, null, 2)}\n`);
  };
  if (oracles !== before?.oracles) {
    // Should the process die half-way, the next start finishes the set-up.
    await record(0);
    await setUpDevChain(admin, { oracles });
  }
  await record(oracles);
  const { feeWei } = options;
  if (feeWei !== undefined && feeWei !== (await readRequestFee(admin))) await setRequestFee(admin, { feeWei });
  return { admin, seated: oracles };
}

function connectAs(account: string, deployment: Deployment, data: string): Promise<Client> {
  return connect({ deployment, data, key: devWallet(account).privateKey });
}
