import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { formatEther, keccak256, type Signer, type TransactionReceipt } from "ethers";
import pLimit from "p-limit";
import { TransientError } from "../errors.js";
import { type Fees, feesToOffer, type Market } from "./sender/fees.js";
import { type Call, GAS_CAP, Gateway, type Refusal } from "./sender/gateway.js";
import { Lookout } from "./sender/lookout.js";

const NONCE_RACES = 200;
/** Calls that are estimated while they wait for a nonce. More would be sent on estimates that have gone stale. */
const ESTIMATES_AHEAD = 4;
/** How long the market's price, and the count of a key that is busy sending, are taken to hold. */
const FRESH_MS = 2000;
const DEFAULT_POLL_MS = 250;
const CHECKS_PER_OFFER = 10;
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
  /** The latest offer that was not refused. Later nonces wait on it. */
  signed?: string;
  isDelivered?: boolean;
}

/** What the chain said for one transaction, which serves those that come close behind it. */
interface Outlook {
  readonly market: Market;
  readonly readAt: number;
  nextNonce: number;
}

/** The one way out for a key's transactions. Nonces are given out one at a time; the waiting is done side by side. */
export function createSender(options: SenderOptions): Sender {
  return new SerialSender(options);
}

class SerialSender implements Sender {
  private readonly nearTurn = pLimit(ESTIMATES_AHEAD);
  private readonly inTurn = pLimit(1);
  private readonly noncesInUse = new Set<number>();
  private readonly gateway: Gateway;
  private readonly lookout: Lookout;
  private outlook?: Outlook;
  private blocker?: Slot;

  constructor(private readonly options: SenderOptions) {
    this.gateway = new Gateway(options.signer, options.howToFund);
    this.lookout = new Lookout(this.gateway, options.pollMs ?? DEFAULT_POLL_MS, this.noncesInUse);
  }

  async send(call: Call, signal?: AbortSignal): Promise<TransactionReceipt> {
    const slot = await this.nearTurn(() => {
      signal?.throwIfAborted();
      // Estimating first means that a call which reverts never takes a nonce, and so leaves no gap.
      const gas = this.gateway.estimateGas(call);
      gas.catch(() => undefined);
      return this.inTurn(async () => this.submit(call, await gas, signal));
    });
    const receipt = await this.follow(slot, signal).finally(() => this.noncesInUse.delete(slot.nonce));
    if (receipt.status !== 0) return receipt;
    // A receipt holds no reason. The state that made the call revert usually still does.
    await this.gateway.estimateGas(call);
    throw new TransientError(`Transaction ${receipt.hash} reverted, but would pass now. Send it again.`);
  }

  private async submit(call: Call, estimate: bigint, signal?: AbortSignal): Promise<Slot> {
    for (let race = 1, lowest = 0, gas = estimate; ; race++) {
      signal?.throwIfAborted();
      const former = this.outlook;
      const outlook = await this.lookAhead();
      const nonce = this.freeNonce(Math.max(lowest, outlook.nextNonce));
      const slot: Slot = { call, gasLimit: withMargin(gas), nonce, hashes: [] };
      const refusal = await this.offer(slot, "sent", outlook.market);
      if (!refusal) {
        this.noncesInUse.add(nonce);
        outlook.nextNonce = nonce + 1;
        return slot;
      }
      this.outlook = undefined;
      if (outlook === former) continue;
      const lostRace = refusal.nonceTaken || (await this.gateway.nonce("pending")) > nonce;
      if (!lostRace || race >= NONCE_RACES) throw await this.explain(refusal, slot);
      lowest = nonce + 1;
      await sleep(Math.random() * Math.min(10 * race, 200));
      gas = await this.gateway.estimateGas(call);
    }
  }

  /** With nothing on its way, another process may have used the key, or the chain may have gone back. */
  private async lookAhead(): Promise<Outlook> {
    const { outlook, gateway } = this;
    if (outlook && performance.now() - outlook.readAt < FRESH_MS) {
      if (this.noncesInUse.size === 0) outlook.nextNonce = await gateway.nonce("pending");
      return outlook;
    }
    const [market, nextNonce] = await Promise.all([gateway.market(), gateway.nonce("pending")]);
    this.outlook = { market, nextNonce, readAt: performance.now() };
    return this.outlook;
  }

  /** The chain's count can lag, leave out a stuck transaction, or fall back over one that we still follow. */
  private freeNonce(lowest: number): number {
    let nonce = lowest;
    while (this.noncesInUse.has(nonce)) nonce++;
    return nonce;
  }

  private async offer(slot: Slot, kind: SenderEvent["kind"], market?: Market): Promise<Refusal | undefined> {
    const { call, gasLimit, nonce } = slot;
    const fees = feesToOffer(market ?? (await this.gateway.market()), slot.fees, this.options.maxFeePerGas);
    const signed = await this.gateway.sign({ ...call, gasLimit, nonce, ...fees });
    const hash = keccak256(signed);
    let fate = await this.gateway.broadcast(signed);
    // Every later nonce would be held up by this one, or refused, so the doubt is worth settling at once.
    if (fate === "unknown" && (await this.gateway.broadcast(signed)) === "taken") fate = "taken";
    const refusal = typeof fate === "string" ? undefined : fate;
    if (!refusal) Object.assign(slot, { signed, isDelivered: fate === "taken" });
    // After a refusal for too small a rise the next offer must be higher still. After one for want of funds it must not.
    if (!refusal?.outOfFunds || !slot.fees) slot.fees = fees;
    if (refusal || slot.hashes.includes(hash)) return refusal;
    slot.hashes.push(hash);
    this.options.onEvent?.({ kind, nonce, hash });
    return undefined;
  }

  private async follow(slot: Slot, signal?: AbortSignal): Promise<TransactionReceipt> {
    const { pollMs = DEFAULT_POLL_MS, replaceAfterMs = 30_000, deadlineMs = 600_000, confirmations = 1 } = this.options;
    const deadline = performance.now() + deadlineMs;
    let nextOffer = performance.now() + replaceAfterMs;
    let nextCheck = performance.now() + replaceAfterMs / CHECKS_PER_OFFER;
    let superseded = false;
    if (this.lookout.isCrowded && slot.isDelivered) await this.lookout.next(signal);
    while (performance.now() < deadline) {
      try {
        if (slot.signed && !slot.isDelivered)
          slot.isDelivered = (await this.gateway.broadcast(slot.signed)) === "taken";
        const receipt = await this.gateway.receipt(slot.hashes);
        if (receipt && (confirmations <= 1 || (await this.gateway.depthOf(receipt)) >= confirmations)) return receipt;
        if (!receipt && performance.now() >= nextCheck) {
          nextCheck = performance.now() + replaceAfterMs / CHECKS_PER_OFFER;
          await this.resendIfForgotten(slot);
        }
        if (!receipt && performance.now() >= nextOffer) {
          // A lagging node may show the nonce as spent before it shows our receipt, so it gets one more round.
          if (superseded) break;
          superseded = await this.push(slot);
          nextOffer = performance.now() + replaceAfterMs;
        }
      } catch (error) {
        if (!(error instanceof TransientError)) throw error;
      }
      await (slot.isDelivered ? this.lookout.next(signal) : sleep(pollMs, undefined, { signal }));
    }
    throw unconfirmed(slot, superseded);
  }

  /** A node drops what waits when it restarts, and some drop what a reorganisation undid. No higher fee is needed. */
  private async resendIfForgotten({ signed }: Slot): Promise<void> {
    if (signed && !(await this.gateway.knows(signed))) await this.gateway.broadcast(signed);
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
