import { setTimeout as sleep } from "node:timers/promises";
import { type JsonRpcError, type JsonRpcPayload, type JsonRpcResult, toQuantity } from "ethers";
import * as z from "zod";

/** No provider keeps a node in service that is this far behind. */
const LONGEST_LAG_MS = 60_000;
const LONGEST_WAIT_MS = 20_000;
const RETRY_MS = 50;

/** The methods that read state. Each takes its block as the second parameter. */
const STATE_READS = new Set(["eth_call", "eth_estimateGas", "eth_getCode", "eth_getBalance"]);

export type Reply = JsonRpcResult | JsonRpcError;

const receiptSchema = z.object({ transactionHash: z.string(), blockNumber: z.string().transform(Number) });

interface Floor {
  readonly transaction: string;
  readonly block: number;
  readonly lapsesAt: number;
}

/**
 * Behind a load balancer, the node that gives a receipt may be ahead of the one that answers next. So for a while
 * after a receipt, "latest" is spelt as a number no lower than its block, and a node that lacks a block is asked again.
 */
export class OwnWrites {
  private floor?: Floor;

  constructor(
    private readonly post: (call: JsonRpcPayload) => Promise<Reply>,
    /** How long a block may be missing before it counts as undone by a reorganisation. */
    private readonly patienceMs: number,
  ) {}

  async send(call: JsonRpcPayload): Promise<Reply> {
    const start = performance.now();
    for (;;) {
      const reply = await this.ask(call);
      const waitedMs = performance.now() - start;
      if (!lacksBlock(call, reply) || waitedMs > (this.floor ? LONGEST_WAIT_MS : this.patienceMs)) return reply;
      await sleep(RETRY_MS + waitedMs / 4);
      if (this.floor) await this.head(this.floor);
    }
  }

  private async ask(call: JsonRpcPayload): Promise<Reply> {
    if (this.floor && performance.now() > this.floor.lapsesAt) this.floor = undefined;
    const { floor } = this;
    const [subject, block = "latest"] = Array.isArray(call.params) ? call.params : [];
    if (floor && call.method === "eth_blockNumber") return { ...(await this.head(floor)), id: call.id };
    if (floor && STATE_READS.has(call.method) && block === "latest") {
      const head = await this.head(floor);
      const reply = await this.post("result" in head ? { ...call, params: [subject, head.result] } : call);
      // A transaction runs in the next block, whose number and time may be just what it waits for.
      if (call.method !== "eth_estimateGas" || "result" in reply || lacksBlock(call, reply)) return reply;
      const next = await this.post(call);
      return "result" in next && (await this.agrees(head)) ? next : reply;
    }
    const reply = await this.post(call);
    if (call.method === "eth_getTransactionReceipt") this.raiseFloor(reply);
    return reply;
  }

  private raiseFloor(reply: Reply): void {
    const receipt = receiptSchema.safeParse("result" in reply && reply.result).data;
    if (receipt === undefined || receipt.blockNumber < (this.floor?.block ?? 0)) return;
    const lapsesAt = performance.now() + LONGEST_LAG_MS;
    this.floor = { transaction: receipt.transactionHash, block: receipt.blockNumber, lapsesAt };
  }

  /** The node's newest block, or the floor while a node that lags is the better explanation for a lower one. */
  private async head(floor: Floor): Promise<Reply> {
    const start = performance.now();
    for (;;) {
      const head = await this.call("eth_blockNumber");
      if (!("result" in head) || Number(head.result) >= floor.block) return head;
      const receipt = await this.call("eth_getTransactionReceipt", floor.transaction);
      const block = receiptSchema.safeParse("result" in receipt && receipt.result).data?.blockNumber;
      if (block !== undefined) return { ...head, result: toQuantity(Math.max(block, Number(head.result))) };
      if (performance.now() - start > this.patienceMs) {
        if (this.floor === floor) this.floor = undefined;
        return head;
      }
      await sleep(this.patienceMs / 10);
    }
  }

  /** Whether the node's own "latest" has reached a block. */
  private async agrees(head: Reply): Promise<boolean> {
    const own = await this.call("eth_blockNumber");
    return "result" in own && "result" in head && Number(own.result) >= Number(head.result);
  }

  private call(method: string, ...params: unknown[]): Promise<Reply> {
    return this.post({ jsonrpc: "2.0", id: 0, method, params });
  }
}

/** Nodes share no code for this, but each names the block or its header. */
function lacksBlock({ method, params }: JsonRpcPayload, reply: Reply): boolean {
  if ("result" in reply) return method === "eth_getBlockByNumber" && reply.result === null && /^0x/.test(`${params}`);
  const message = reply.error?.message ?? "";
  return STATE_READS.has(method) && /block|header/i.test(message) && !/revert|gas|state|prun/i.test(message);
}
