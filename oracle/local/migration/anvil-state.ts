import { gzipSync } from "node:zlib";
import { toBeHex } from "ethers";
import type { Chain } from "../../chain/provider.js";
import type { Account, Source, SourceBlock, SourceReceipt } from "./source.js";

/** Anvil refuses a call of over 2 MB, and hexadecimal doubles what gzip cannot shrink. */
const PIECE_BYTES = 900_000;
const SLOTS_AT_ONCE = 2000;

/** A part of a state in the format of `anvil_dumpState`. Anvil merges each into what it has. */
interface Piece {
  accounts: Record<string, Account & { storage: Record<string, string> }>;
  blocks: object[];
  transactions: object[];
}

/** Loads a chain into Anvil piece by piece. None of it counts until `setHead`, and any of it can be loaded twice. */
export class AnvilState {
  private piece = emptyPiece();
  private bytes = 0;

  constructor(
    private readonly node: Chain,
    private readonly source: Source,
  ) {}

  /** Anvil hashes the header by itself, so a field that it lost would show in the block's hash. */
  async addBlock(block: SourceBlock): Promise<void> {
    const { transactions, hash, size, totalDifficulty, uncles, withdrawals, ...header } = block;
    const signed = transactions.map(({ from, blockHash, blockNumber, transactionIndex, ...transaction }) => ({
      transaction,
      impersonated_sender: null,
    }));
    const entry = { header, transactions: signed, ommers: [], withdrawals: null };
    await this.makeRoomFor(entry);
    this.piece.blocks.push(entry);
    for (const place of transactions.keys()) {
      const mined = minedTransaction(block, place, await this.source.receipt(transactions[place].hash));
      await this.makeRoomFor(mined);
      this.piece.transactions.push(mined);
    }
  }

  /** Anvil would hash a slot that is set to zero, so none is. */
  async addAccount(address: string, slots: readonly bigint[]): Promise<void> {
    const account = await this.source.account(address);
    for (let from = 0; from === 0 || from < slots.length; from += SLOTS_AT_ONCE) {
      const storage: Record<string, string> = {};
      for (const slot of slots.slice(from, from + SLOTS_AT_ONCE)) {
        const value = await this.source.slot(address, slot);
        if (BigInt(value) !== 0n) storage[toBeHex(slot, 32)] = value;
      }
      await this.makeRoomFor({ ...account, storage });
      this.piece.accounts[address] = { ...account, storage: { ...this.piece.accounts[address]?.storage, ...storage } };
    }
  }

  async setHead(head: SourceBlock): Promise<void> {
    await this.addBlock(head);
    const block = {
      number: head.number,
      beneficiary: head.miner,
      timestamp: head.timestamp,
      gas_limit: Number(head.gasLimit),
      basefee: Number(head.baseFeePerGas),
      difficulty: "0x0",
      prevrandao: head.mixHash,
      blob_excess_gas_and_price: { excess_blob_gas: 0, blob_gasprice: 1 },
      slot_num: 0,
    };
    await this.flush({ block, best_block_number: Number(head.number) });
  }

  async flush(head: object = { block: null, best_block_number: null }): Promise<void> {
    const state = gzipSync(JSON.stringify({ ...head, ...this.piece, historical_states: null }), { level: 1 });
    await this.node.provider.send("anvil_loadState", [`0x${state.toString("hex")}`]);
    this.piece = emptyPiece();
    this.bytes = 0;
  }

  private async makeRoomFor(entry: object): Promise<void> {
    const bytes = JSON.stringify(entry).length;
    if (this.bytes + bytes > PIECE_BYTES) await this.flush();
    this.bytes += bytes;
  }
}

function emptyPiece(): Piece {
  return { accounts: {}, blocks: [], transactions: [] };
}

function minedTransaction(block: SourceBlock, place: number, receipt: SourceReceipt): object {
  const { hash, from, to, nonce, type } = block.transactions[place];
  const { status, cumulativeGasUsed, logs, logsBloom } = receipt;
  return {
    info: {
      transaction_hash: hash,
      transaction_index: place,
      from,
      to,
      contract_address: receipt.contractAddress,
      traces: [],
      exit: Number(status) === 1 ? "Return" : "Revert",
      out: null,
      nonce: Number(nonce),
      gas_used: receipt.gasUsed,
    },
    receipt: { type, status, cumulativeGasUsed, logs, logsBloom },
    block_hash: block.hash,
    block_number: Number(block.number),
  };
}
