import { parseUnits, type Wallet } from "ethers";
import type { Client, Deployment, ReadClient } from "../chain/client.js";
import { bindContracts } from "../chain/contracts.js";
import { isLocalChain } from "../chain/networks.js";
import { type Chain, openChain } from "../chain/provider.js";
import { createSender, type Sender, type SenderOptions } from "../chain/sender.js";
import { InputError, TransientError } from "../errors.js";
import { openStore } from "../store/open.js";
import type { Store } from "../store/store.js";
import { type Config, checkSettings, DEFAULT_DATA, type Settings } from "./config.js";
import { deploymentPath } from "./deployment.js";
import { isDevFolder, readLiveDeployment } from "./folder-lock.js";
import { type KeySources, resolveKey, walletFor } from "./keys.js";

export interface OpeningOptions extends Settings {
  /** In place of the data folder's deployment.json. */
  readonly deployment?: Deployment;
  /** In place of the embedded store or the IPFS node. */
  readonly store?: Store;
  readonly rpcDeadlineMs?: number;
}

export interface SigningOptions extends Settings, KeySources {
  /** A private key, in place of a keystore or the environment. */
  readonly key?: string;
  readonly senderOptions?: Omit<SenderOptions, "signer">;
}

export type ConnectOptions = OpeningOptions & SigningOptions;

/** Opens a deployment for reading. It fails at once if the chain does not answer or holds no registry. */
export async function connectReadOnly(options: OpeningOptions = {}): Promise<ReadClient> {
  const { deployment, chain } = await locate(checkSettings(options), options);
  return openDeployment(chain, deployment, options);
}

/** As `connectReadOnly`, on a connection that is open already and so knows what was sent over it. */
export async function openDeployment(
  chain: Chain,
  deployment: Deployment,
  options: OpeningOptions,
): Promise<ReadClient> {
  const config = checkSettings(options);
  return {
    deployment,
    provider: chain.provider,
    contracts: await bindContracts(chain.provider, deployment.registry),
    store: options.store ?? openStore({ data: config.data, ipfs: deployment.ipfs }),
    data: options.deployment ? options.data : config.data,
    confirmations: config.confirmations ?? 1,
  };
}

export async function connect(options: ConnectOptions = {}): Promise<Client> {
  return withSigner(await connectReadOnly(options), options);
}

/** A client on the same connection that signs with another key. */
export async function withSigner(client: ReadClient, options: SigningOptions): Promise<Client> {
  const chain = { ...client.deployment, provider: client.provider };
  return { ...client, ...(await openSigner(chain, { confirmations: client.confirmations, ...options })) };
}

export async function openSigner(chain: Chain, options: SigningOptions): Promise<{ signer: Wallet; sender: Sender }> {
  const config = checkSettings(options);
  const key = options.key ?? (await resolveKey("account", config, chain, options));
  const signer = walletFor(key, chain).connect(chain.provider);
  const { confirmations, maxFeeGwei } = config;
  const maxFeePerGas = maxFeeGwei === undefined ? undefined : parseUnits(maxFeeGwei.toFixed(9), "gwei");
  const folder = config.data === DEFAULT_DATA ? "" : ` --data ${config.data}`;
  const howToFund = isLocalChain(chain)
    ? `Give it test ether with "facetproof fund ${signer.address}${folder}".`
    : undefined;
  return { signer, sender: createSender({ signer, confirmations, maxFeePerGas, howToFund, ...options.senderOptions }) };
}

function devStoppedText(dataDir: string): string {
  return `The local chain of ${dataDir} is not running. Start it with "facetproof dev --data ${dataDir}", and leave that open.`;
}

async function locate(config: Config, options: OpeningOptions): Promise<{ deployment: Deployment; chain: Chain }> {
  const recorded = options.deployment ?? (await readLiveDeployment(config.data));
  const rpc = config.rpc ?? recorded?.rpc;
  const registry = config.registry ?? recorded?.registry;
  if (rpc === undefined || registry === undefined) {
    if (isDevFolder(config.data)) throw new InputError(devStoppedText(config.data));
    throw new InputError(
      `There is no ${deploymentPath(config.data)}. Start a local chain with "facetproof dev --data ${config.data}", ` +
        "or name a deployment with --data, or with --rpc and --registry.",
    );
  }
  const ownChain = options.deployment === undefined && recorded?.rpc === rpc && isLocalChain(recorded);
  const chain = await openChain(rpc, options.rpcDeadlineMs).catch((cause: unknown) => {
    if (!(ownChain && cause instanceof TransientError)) throw cause;
    if (isDevFolder(config.data)) throw new TransientError(devStoppedText(config.data), { cause });
    const mend = `If it is a dev chain, start it with "facetproof dev --data ${config.data}".`;
    throw new TransientError(`${cause.message} ${mend}`, { cause });
  });
  const described = recorded?.registry === registry && recorded.chainId === chain.chainId ? recorded : undefined;
  if (described === undefined && config.registry === undefined) {
    throw new InputError(
      `The deployment is on chain ${recorded?.chainId}, but the node serves chain ${chain.chainId}.`,
    );
  }
  const ipfs = config.ipfs ?? described?.ipfs;
  return { chain, deployment: { block: 0, ...described, rpc, chainId: chain.chainId, registry, ipfs } };
}
