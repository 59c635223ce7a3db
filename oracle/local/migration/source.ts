import { toBeHex, toQuantity } from "ethers";
import * as z from "zod";
import { TEST_ACCOUNTS, testAccount } from "../../chain/networks.js";
import { collectingTraces } from "../collecting.js";
import { Journal } from "../journal.js";
import { replay } from "../journalled-network.js";
import { COINBASE, createNetwork, type Network, readClock, wallClock } from "../network.js";
import { type Footprint, touch, traceFootprint } from "./footprint.js";

const hex = z.string().regex(/^0x[0-9a-f]*$/i);
const count = hex.transform(Number);

const transactionSchema = z.looseObject({ hash: hex, from: hex, to: hex.nullable(), nonce: hex, type: hex, v: hex });
const blockSchema = z.looseObject({
  hash: hex,
  number: hex,
  timestamp: hex,
  miner: hex,
  mixHash: hex,
  gasLimit: hex,
  baseFeePerGas: hex,
  transactions: z.array(transactionSchema),
});
const receiptSchema = z.object({
  status: hex,
  gasUsed: count,
  cumulativeGasUsed: hex,
  contractAddress: hex.nullable(),
  logsBloom: hex,
  logs: z.array(z.object({ address: hex, topics: z.array(hex), data: hex })),
});

export type SourceBlock = z.infer<typeof blockSchema>;
export type SourceReceipt = z.infer<typeof receiptSchema>;

export interface Account {
  readonly nonce: number;
  readonly balance: string;
  readonly code: string;
}

/** A journal's chain, replayed in memory so that all of it can be read out. */
export class Source {
  private constructor(
    readonly network: Network,
    readonly footprint: Footprint,
    readonly head: number,
    /** How far the chain's clock is ahead of the machine's. */
    readonly aheadSeconds: number,
  ) {}

  /** `onBlock` is told of each block as it is replayed. */
  static async replay(path: string, onBlock: (number: number) => void): Promise<Source> {
    const journal = await Journal.open(path, wallClock());
    try {
      const hardhat = await createNetwork(journal.genesisTime);
      const footprint = traceFootprint(hardhat);
      touch(footprint, COINBASE);
      for (let index = 0; index < TEST_ACCOUNTS; index++) touch(footprint, testAccount(index).address);
      const network = collectingTraces(hardhat);
      await replay(network, journal, ({ call, block }) => {
        if (call?.method === "hardhat_setBalance") touch(footprint, String(call.params[0]));
        if (block) onBlock(block.number);
      });
      const head = count.parse(await network.request({ method: "eth_blockNumber" }));
      return new Source(hardhat, footprint, head, (await readClock(network)) - wallClock());
    } finally {
      await journal.close();
    }
  }

  async block(number: number): Promise<SourceBlock> {
    return blockSchema.parse(await this.ask("eth_getBlockByNumber", toQuantity(number), true));
  }

  async receipt(hash: string): Promise<SourceReceipt> {
    return receiptSchema.parse(await this.ask("eth_getTransactionReceipt", hash));
  }

  async account(address: string): Promise<Account> {
    return {
      nonce: count.parse(await this.ask("eth_getTransactionCount", address, "latest")),
      balance: hex.parse(await this.ask("eth_getBalance", address, "latest")),
      code: hex.parse(await this.ask("eth_getCode", address, "latest")),
    };
  }

  async slot(address: string, slot: bigint): Promise<string> {
    return hex.parse(await this.ask("eth_getStorageAt", address, toBeHex(slot, 32), "latest"));
  }

  ask(method: string, ...params: unknown[]): Promise<unknown> {
    return this.network.request({ method, params });
  }
}
