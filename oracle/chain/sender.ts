import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { formatEther, keccak256, type Signer, type TransactionReceipt } from "ethers";
import pLimit from "p-limit";
import { TransientError } from "../errors.js";
import { type Fees, feesToOffer } from "./sender/fees.js";
import { type Call, GAS_CAP, Gateway, type Refusal } from "./sender/gateway.js";

const NONCE_RACES = 200;
const PLAIN_TRANSFER_GAS = 21_000n;

export interface SenderEvent {
  kind: "sent" | "replaced" | "unblocked";
  nonce: number;
  hash: string;
}

export interface SenderOptions {
  /** Must be connected to a JSON-RPC provider. */
  signer: Signer;
  /** The blocks that a transaction must lie under, its own included. */
  confirmations?: number;
  pollMs?: number;
  /** How long a transaction may stay unmined before it is offered again with a higher fee. */
  replaceAfterMs?: number;
  /** How long `send` follows a transaction before it gives up. */
  deadlineMs?: number;
  /** In wei. No offer goes above it. */
  maxFeePerGas?: bigint;
  /** The sentence that ends the message of an account that is out of funds. */
  howToFund?: string;
  onEvent?: (event: SenderEvent) => void;
}

export interface Sender {
  /** Throws ethers' CALL_EXCEPTION for a revert, and a TransientError where trying again may help. */
  send(call: Call, signal?: AbortSignal): Promise<TransactionReceipt>;
}

/** A nonce, and every transaction that has been offered for it. At most one of them can be mined. */
interface Slot {
  call: Call;
  gasLimit: bigint;
  nonce: number;
  hashes: string[];
  fees?: Fees;
  /** The latest offer, while it is not known to have reached the node. Later nonces wait on it. */
  undelivered?: string;
}

/** The one way out for a key's transactions. Nonces are given out one at a time; the waiting is done side by side. */
export function createSender(options: SenderOptions): Sender {
  return new SerialSender(options);
}

class SerialSender implements Sender {
  private readonly inTurn = pLimit(1);
  private readonly noncesInUse = new Set<number>();
  private readonly gateway: Gateway;
  private blocker?: Slot;

  constructor(private readonly options: SenderOptions) {
    this.gateway = new Gateway(options.signer, options.howToFund);
  }

  async send(call: Call, signal?: AbortSignal): Promise<TransactionReceipt> {
    const slot = await this.inTurn(() => this.submit(call, signal));
    const receipt = await this.follow(slot, signal).finally(() => this.noncesInUse.delete(slot.nonce));
    if (receipt.status !== 0) return receipt;
    // A receipt holds no reason. The state that made the call revert usually still does.
    await this.gateway.estimateGas(call);
    throw new TransientError(`Transaction ${receipt.hash} reverted, but would pass now. Send it again.`);
  }

  private async submit(call: Call, signal?: AbortSignal): Promise<Slot> {
    for (let race = 1, lowest = 0; ; race++) {
      signal?.throwIfAborted();
      // Estimating first means that a call which reverts never takes a nonce, and so leaves no gap.
      const gasLimit = withMargin(await this.gateway.estimateGas(call));
      const slot: Slot = { call, gasLimit, nonce: await this.freeNonce(lowest), hashes: [] };
      const refusal = await this.offer(slot, "sent");
      if (!refusal) {
        this.noncesInUse.add(slot.nonce);
        return slot;
      }
      const lostRace = refusal.nonceTaken || (await this.gateway.nonce("pending")) > slot.nonce;
      if (!lostRace || race === NONCE_RACES) throw await this.explain(refusal, slot);
      lowest = slot.nonce + 1;
      await sleep(Math.random() * Math.min(10 * race, 200));
    }
  }

  /** The chain's count can lag, leave out a stuck transaction, or fall back over one that we still follow. */
  private async freeNonce(lowest: number): Promise<number> {
    let nonce = Math.max(lowest, await this.gateway.nonce("pending"));
    while (this.noncesInUse.has(nonce)) nonce++;
    return nonce;
  }

  private async offer(slot: Slot, kind: SenderEvent["kind"]): Promise<Refusal | undefined> {
    const { call, gasLimit, nonce } = slot;
    const fees = feesToOffer(await this.gateway.market(), slot.fees, this.options.maxFeePerGas);
    const signed = await this.gateway.sign({ ...call, gasLimit, nonce, ...fees });
    const hash = keccak256(signed);
    const fate = await this.gateway.broadcast(signed);
    const refusal = typeof fate === "string" ? undefined : fate;
    if (!refusal) slot.undelivered = fate === "unknown" ? signed : undefined;
    // After a refusal for too small a rise the next offer must be higher still. After one for want of funds it must not.
    if (!refusal?.outOfFunds || !slot.fees) slot.fees = fees;
    if (refusal || slot.hashes.includes(hash)) return refusal;
    slot.hashes.push(hash);
    this.options.onEvent?.({ kind, nonce, hash });
    return undefined;
  }

  private async follow(slot: Slot, signal?: AbortSignal): Promise<TransactionReceipt> {
    const { pollMs = 250, replaceAfterMs = 30_000, deadlineMs = 600_000, confirmations = 1 } = this.options;
    const deadline = performance.now() + deadlineMs;
    let nextOffer = performance.now() + replaceAfterMs;
    let superseded = false;
    while (performance.now() < deadline) {
      try {
        if (slot.undelivered && (await this.gateway.broadcast(slot.undelivered)) === "taken")
          slot.undelivered = undefined;
        const receipt = await this.gateway.receipt(slot.hashes);
        if (receipt && (confirmations <= 1 || (await this.gateway.depthOf(receipt)) >= confirmations)) return receipt;
        if (!receipt && performance.now() >= nextOffer) {
          // A lagging node may show the nonce as spent before it shows our receipt, so it gets one more round.
          if (superseded) break;
          superseded = await this.push(slot);
          nextOffer = performance.now() + replaceAfterMs;
        }
      } catch (error) {
        if (!(error instanceof TransientError)) throw error;
      }
      await sleep(pollMs, undefined, { signal });
    }
    throw unconfirmed(slot, superseded);
  }

  /** Offers an unmined transaction again at a higher fee. True if its nonce is spent already. */
  private async push(slot: Slot): Promise<boolean> {
    const next = await this.gateway.nonce("latest");
    if (next > slot.nonce) return true;
    if (this.noncesInUse.has(next) || next === slot.nonce) await this.offer(slot, "replaced");
    else if (slot.nonce === Math.min(...this.noncesInUse)) await this.unblock(next, slot.nonce);
    return false;
  }

  /** Earlier nonces that nobody follows, say from before a restart, are spent on empty transfers. */
  private async unblock(from: number, until: number): Promise<void> {
    const call = { to: await this.options.signer.getAddress() };
    const fees = this.blocker?.nonce === from ? this.blocker.fees : undefined;
    for (let nonce = from; nonce < until; nonce++) {
      const slot: Slot = { call, gasLimit: PLAIN_TRANSFER_GAS, nonce, hashes: [], fees };
      await this.offer(slot, "unblocked");
      if (nonce === from) this.blocker = slot;
    }
  }

  private async explain(refusal: Refusal, slot: Slot): Promise<TransientError> {
    if (!refusal.outOfFunds) return new TransientError(`The chain refused the transaction: ${refusal.reason}`);
    const cost = slot.gasLimit * (slot.fees?.maxFeePerGas ?? slot.fees?.gasPrice ?? 0n) + BigInt(slot.call.value ?? 0);
    return this.gateway.outOfFunds(`up to ${formatEther(cost)}`);
  }
}

/**
 * The state may change before the call is mined: a signature that was the first can become the one that settles.
 * The random part keeps equal calls from two processes from becoming one and the same transaction.
 */
function withMargin(gas: bigint): bigint {
  const wanted = gas + gas / 8n + BigInt(randomInt(100_000, 150_000));
  return gas <= GAS_CAP && wanted > GAS_CAP ? GAS_CAP : wanted;
}

function unconfirmed({ hashes, nonce }: Slot, superseded: boolean): TransientError {
  const hash = hashes[hashes.length - 1];
  return new TransientError(
    superseded
      ? `Transaction ${hash} was not mined: another from the same key took its nonce, ${nonce}. Send it again.`
      : `Transaction ${hash} was not confirmed in time. It may still be mined: look it up before you send it again.`,
  );
}
