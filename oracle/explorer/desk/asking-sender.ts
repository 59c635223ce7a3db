import { setTimeout as sleep } from "node:timers/promises";
import type { MessagePort } from "node:worker_threads";
import { formatEther, type TransactionReceipt, type TransactionResponse, toQuantity, VoidSigner } from "ethers";
import pLimit from "p-limit";
import type { ReadClient } from "../../chain/client.js";
import { isLocalChain } from "../../chain/networks.js";
import type { Preview } from "../../chain/preview.js";
import { type Call, Gateway } from "../../chain/sender/gateway.js";
import type { Sender } from "../../chain/sender.js";
import { FacetproofError, InputError, TransientError } from "../../errors.js";
import { decodeCall } from "../call-entries.js";
import type { Bench } from "./bench.js";
import { meaningOf } from "./meanings.js";
import type { Answer } from "./order.js";

const FIRST_POLL_MS = 200;
const SLOWEST_POLL_MS = 3000;
const WAITING = { state: "working", progress: "Waiting for the chain…" } as const;

interface Asking {
  readonly client: ReadClient;
  readonly account: string;
  /** A dev account's own sender. Without one, the browser's wallet sends. */
  readonly devSender?: Sender;
  readonly bench: Bench;
  readonly port: MessagePort;
  readonly patienceMs: number;
}

/**
 * Shows each transaction of an action to its owner, and follows it once it is sent. It finds a wallet's transaction on the
 * chain by its content, so one that is sped up, or confirmed while the page is closed, is found all the same.
 */
export class AskingSender implements Sender {
  private readonly inTurn = pLimit(1);
  private readonly gateway: Gateway;
  private step = 0;
  private answer?: Answer;
  private ending?: Error;

  constructor(private readonly asking: Asking) {
    const { client, account, port } = asking;
    const howToFund = isLocalChain(client.deployment)
      ? `Give it test ether with "facetproof fund ${account}".`
      : undefined;
    this.gateway = new Gateway(new VoidSigner(account, client.provider), howToFund);
    port.on("message", (answer: Answer) => {
      if (answer.step === this.step) this.answer = answer;
    });
  }

  send(call: Call): Promise<TransactionReceipt> {
    return this.inTurn(async () => {
      // Whoever declines one transaction of a batch is not asked about the rest.
      if (this.ending) throw this.ending;
      const { bench, account } = this.asking;
      await this.checkFunds(call);
      const transaction = {
        from: account,
        to: String(call.to),
        data: call.data ?? "0x",
        value: toQuantity(call.value ?? 0),
      };
      const receipt = await this.ask(transaction).finally(() => bench.show({ ...WAITING, signing: null }));
      bench.sent(receipt.hash);
      if (receipt.status === 1) return receipt;
      await this.gateway.estimateGas(call);
      throw new TransientError(`Transaction ${receipt.hash} failed, and changed nothing. Try again.`);
    });
  }

  /** The estimate throws a contract's refusal too, so nobody is asked to sign what would fail. */
  private async checkFunds(call: Call): Promise<void> {
    const { client, account } = this.asking;
    const gas = await this.gateway.estimateGas(call);
    const { baseFee = 0n, tip } = await this.gateway.market();
    const cost = gas * (baseFee + tip) + BigInt(call.value ?? 0);
    if (cost > (await client.provider.getBalance(account)))
      throw await this.gateway.outOfFunds(`about ${formatEther(cost)}`);
  }

  private async ask(transaction: Preview): Promise<TransactionReceipt> {
    const { client, bench, devSender, patienceMs } = this.asking;
    const call = decodeCall(client.contracts, transaction);
    if (call === undefined) throw new FacetproofError("The desk signs only calls to the registry's contracts.");
    const lookout = await this.lookoutFor(transaction);
    const [step, meaning] = [++this.step, meaningOf(call.name, call.args)];
    this.answer = undefined;
    const signing = { step, ...meaning, entries: call.entries, transaction, stage: "ready" as const };
    bench.show({ state: "signing", progress: "Waiting for your signature.", signing });
    const start = performance.now();
    for (let isTold = false, lookAt = 0; ; await sleep(FIRST_POLL_MS / 4)) {
      const { says } = this.answer ?? ({} as Partial<Answer>);
      const waitedMs = performance.now() - start;
      if (says === "sent" && !isTold) {
        bench.show(WAITING);
        if (devSender) return devSender.send(transaction);
        [isTold, lookAt] = [true, 0];
      }
      const isOver = says === "declined" || waitedMs > (isTold ? 2 : 1) * patienceMs;
      if (!devSender && (isOver || waitedMs >= lookAt)) {
        // A node that is down for a while must not end the wait for what may have been sent.
        const receipt = await lookout().catch(() => undefined);
        if (receipt) return receipt;
        lookAt = waitedMs + Math.min(FIRST_POLL_MS + waitedMs / 20, SLOWEST_POLL_MS);
      }
      if (isOver) throw this.giveUp(isTold, says === "declined");
    }
  }

  private giveUp(wasSent: boolean, isDeclined: boolean): Error {
    const fate = wasSent
      ? "The wallet sent the transaction, but it has not been seen on this chain. It may still arrive: look in the wallet before you try again."
      : `${isDeclined ? "You declined to sign" : "Nobody signed in time"}, so ${this.step > 1 ? "nothing more" : "nothing"} was sent.`;
    this.ending = new InputError(fate);
    return this.ending;
  }

  /** Gives the receipt once it has its confirmations. Blocks are read only when the account has sent something. */
  private async lookoutFor({ from, to, data }: Preview): Promise<() => Promise<TransactionReceipt | undefined>> {
    const { provider, confirmations } = this.asking.client;
    let block = await provider.getBlockNumber();
    let nonce = await provider.getTransactionCount(from, block);
    const hashes = new Set<string>();
    const isIt = (other: TransactionResponse) => other.from === from && other.to === to && other.data === data;
    return async () => {
      const head = await provider.getBlockNumber();
      const count = await provider.getTransactionCount(from, head);
      for (let next = block + 1; count !== nonce && next <= head; next++) {
        const mined = (await provider.getBlock(next, true))?.prefetchedTransactions ?? [];
        for (const { hash } of mined.filter(isIt)) hashes.add(hash);
      }
      [block, nonce] = [head, count];
      // A contract's account sends through another's transaction, which only the wallet can name.
      if (this.answer?.hash) hashes.add(this.answer.hash);
      const receipt = await this.gateway.receipt([...hashes]);
      const isOurs = receipt?.to === to || receipt?.logs.some(({ address }) => address === to);
      return receipt && isOurs && head - receipt.blockNumber + 1 >= confirmations ? receipt : undefined;
    };
  }
}
