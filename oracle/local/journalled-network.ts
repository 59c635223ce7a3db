import { BrowserProvider, Transaction } from "ethers";
import pLimit from "p-limit";
import { FacetproofError, InputError, messageOf } from "../errors.js";
import { collectingTraces } from "./collecting.js";
import { Journal, type JournalRecord } from "./journal.js";
import { type Call, createNetwork, type Network, readBlock, readClock, wallClock } from "./network.js";

const READS = /^(eth|net|web3|debug)_|^(hardhat_metadata|hardhat_getAutomine|personal_sign)$/;
const CLOCK_MOVES = new Set(["evm_increaseTime", "evm_setNextBlockTimestamp"]);
const MINERS = new Set(["eth_sendRawTransaction", "eth_sendTransaction", "evm_mine", "hardhat_mine"]);
const SETTERS = new Set(["hardhat_setBalance", "hardhat_setNextBlockBaseFeePerGas"]);

/** A Hardhat network that outlives its process: each change is on the disk before anyone can see it. */
export class JournalledNetwork implements Network {
  /** Reads wait their turn too, or one could show a block that a crash would still take back. */
  private readonly inTurn = pLimit(1);
  private failure?: FacetproofError;

  private constructor(
    private readonly network: Network,
    private readonly journal: Journal,
  ) {}

  static async open(path: string): Promise<JournalledNetwork> {
    const journal = await Journal.open(path, wallClock());
    try {
      const network = collectingTraces(await createNetwork(journal.genesisTime));
      await replay(network, journal);
      return new JournalledNetwork(network, journal);
    } catch (error) {
      await journal.close();
      throw error;
    }
  }

  request(call: Call): Promise<unknown> {
    return this.inTurn(() => {
      const { method } = call;
      if (this.failure) throw this.failure;
      if (MINERS.has(method) || SETTERS.has(method) || CLOCK_MOVES.has(method)) return this.change(call);
      if (READS.test(method)) return this.network.request(call);
      throw new InputError(`${method} is refused: this chain keeps a journal, and could not replay it.`);
    });
  }

  close(): Promise<void> {
    return this.inTurn(() => {
      this.failure ??= new FacetproofError("The chain has stopped.");
      return this.journal.close();
    });
  }

  private async change(call: Call): Promise<unknown> {
    const head = Number(await this.network.request({ method: "eth_blockNumber" }));
    const result = await this.network.request(call);
    try {
      await this.journal.append(await this.recordOf(call, result, head));
    } catch (error) {
      // Memory is now ahead of the disk, so nothing more may be answered from it.
      this.failure = new FacetproofError(
        `The chain has stopped, because ${this.journal.path} cannot be written (${messageOf(error)}). ` +
          "Free some space and start it again: every acknowledged transaction is kept.",
      );
      throw this.failure;
    }
    return result;
  }

  private async recordOf(call: Call, result: unknown, formerHead: number): Promise<JournalRecord> {
    const head = await readBlock(this.network, "latest");
    const mined = head.number > formerHead;
    const clock = mined ? head.timestamp : await readClock(this.network);
    const record: JournalRecord = { aheadSeconds: Math.max(0, clock - wallClock()) };
    if (!CLOCK_MOVES.has(call.method)) record.call = await this.replayable(call, result);
    if (mined) record.block = head.number === formerHead + 1 ? head : await readBlock(this.network, formerHead + 1);
    return record;
  }

  /** Hardhat fills in what eth_sendTransaction leaves out, and a later Hardhat may do so otherwise. */
  private async replayable({ method, params }: Call, result: unknown): Promise<JournalRecord["call"]> {
    if (method !== "eth_sendTransaction") return { method, params: Array.isArray(params) ? params : [] };
    const sent = await new BrowserProvider(this.network).getTransaction(String(result));
    return { method: "eth_sendRawTransaction", params: [Transaction.from(sent ?? undefined).serialized] };
  }
}

export async function replay(network: Network, journal: Journal, onRecord?: (record: JournalRecord) => void) {
  let aheadSeconds = 0;
  let lineNumber = 1;
  for await (const record of journal.recover()) {
    lineNumber++;
    aheadSeconds = record.aheadSeconds;
    onRecord?.(record);
    await replayRecord(network, record).catch((error) => {
      throw new FacetproofError(
        `${journal.path} does not replay at line ${lineNumber}: ${messageOf(error)}. ` +
          "Restore it from a backup, or start it with the release that wrote it.",
      );
    });
  }
  const lagSeconds = wallClock() + aheadSeconds - (await readClock(network));
  if (lagSeconds > 0) await network.request({ method: "evm_increaseTime", params: [lagSeconds] });
}

async function replayRecord(network: Network, { call, block }: JournalRecord): Promise<void> {
  if (block) await network.request({ method: "evm_setNextBlockTimestamp", params: [block.timestamp] });
  if (call) await network.request(call);
  if (!block) return;
  const { timestamp, receiptsRoot } = await readBlock(network, block.number);
  if (timestamp !== block.timestamp || receiptsRoot !== block.receiptsRoot) {
    throw new FacetproofError(`block ${block.number} comes out otherwise than it was recorded`);
  }
}
