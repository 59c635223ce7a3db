import { parseEther } from "ethers";
import { createHardhatNetworkProvider } from "hardhat/internal/hardhat-network/provider/provider.js";
import * as z from "zod";
import { devWallet } from "../settings/dev-accounts.js";

export const LOCAL_CHAIN_ID = 31337;
export const COINBASE = "0xc014ba5ec014ba5ec014ba5ec014ba5ec014ba5e";

const FUNDED_ACCOUNTS = 20;

export interface Call {
  readonly method: string;
  readonly params?: readonly unknown[] | object;
}

/** An EIP-1193 provider, as far as the local chain needs one. */
export interface Network {
  request(call: Call): Promise<unknown>;
}

/**
 * A new Hardhat network in this process. It is made without Hardhat's runtime environment, which allows one network
 * a process and looks for a project in the working directory.
 *
 * Every value here decides what a journal replays to, so none is left to Hardhat's defaults, and changing one needs a
 * new journal version.
 */
export function createNetwork(genesisTime: number): Promise<Network> {
  return createHardhatNetworkProvider(
    {
      chainId: LOCAL_CHAIN_ID,
      networkId: LOCAL_CHAIN_ID,
      hardfork: "cancun",
      blockGasLimit: 30_000_000,
      initialBaseFeePerGas: 1_000_000_000,
      minGasPrice: 0n,
      coinbase: COINBASE,
      initialDate: new Date(genesisTime * 1000),
      genesisAccounts: fundedAccounts(),
      automine: true,
      intervalMining: 0,
      mempoolOrder: "priority",
      chains: new Map(),
      // Otherwise each block adds a second, and under load the clock outruns requests' deadlines.
      allowBlocksWithSameTimestamp: true,
      // As on a public chain, a reverted transaction is mined and gets a receipt.
      throwOnTransactionFailures: false,
      throwOnCallFailures: true,
      allowUnlimitedContractSize: false,
      enableTransientStorage: false,
      enableRip7212: false,
    },
    { enabled: false },
  );
}

function fundedAccounts(): { privateKey: string; balance: bigint }[] {
  return Array.from({ length: FUNDED_ACCOUNTS }, (_, index) => ({
    privateKey: devWallet(index).privateKey,
    balance: parseEther("10000"),
  }));
}

const quantitySchema = z.string().transform(Number);
const blockSchema = z.object({ number: quantitySchema, timestamp: quantitySchema, receiptsRoot: z.string() });

export async function readBlock(network: Network, tag: "latest" | number): Promise<z.infer<typeof blockSchema>> {
  const name = tag === "latest" ? tag : `0x${tag.toString(16)}`;
  return blockSchema.parse(await network.request({ method: "eth_getBlockByNumber", params: [name, false] }));
}

/** The timestamp that a block mined now would get. */
export async function readClock(network: Network): Promise<number> {
  const block = await network.request({ method: "eth_getBlockByNumber", params: ["pending", false] });
  return blockSchema.pick({ timestamp: true }).parse(block).timestamp;
}

export function wallClock(): number {
  return Math.floor(Date.now() / 1000);
}
