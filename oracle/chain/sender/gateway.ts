import {
  formatEther,
  isCallException,
  isError,
  JsonRpcApiProvider,
  keccak256,
  type Signer,
  type TransactionReceipt,
  type TransactionRequest,
} from "ethers";
import * as z from "zod";
import { FacetproofError, messageOf, TransientError } from "../../errors.js";
import { visible } from "../../text.js";
import { withDeadline } from "../deadline.js";
import type { Market } from "./fees.js";

const RPC_DEADLINE_MS = 30_000;
/** The most gas that a transaction may ask for, since EIP-7825. */
export const GAS_CAP = 16_777_216n;

export type Call = Pick<TransactionRequest, "to" | "data" | "value">;

/** The node answered, and does not hold the transaction. */
export interface Refusal {
  reason: string;
  outOfFunds: boolean;
  nonceTaken: boolean;
}

/** Where ethers keeps a JSON-RPC error. Without one, the node's answer never arrived. */
const rpcErrorSchema = z.object({ error: z.object({ message: z.string() }) });
const nodeAnswerSchema = z.union([rpcErrorSchema, z.object({ info: rpcErrorSchema }).transform(({ info }) => info)]);

/** What the sender asks of the chain, each call with a deadline, and each failure but a revert as a TransientError. */
export class Gateway {
  private readonly provider: JsonRpcApiProvider;

  constructor(
    private readonly signer: Signer,
    private readonly howToFund = "Send it some.",
  ) {
    if (!(signer.provider instanceof JsonRpcApiProvider)) {
      throw new FacetproofError("The sender needs a signer that is connected to a JSON-RPC provider.");
    }
    this.provider = signer.provider;
  }

  async estimateGas(call: Call): Promise<bigint> {
    try {
      return await withDeadline(this.estimateUnderCap(call), RPC_DEADLINE_MS, "The chain");
    } catch (error) {
      if (isOutOfFunds(error)) throw await this.outOfFunds("more");
      // ethers calls every failed estimate a CALL_EXCEPTION, a rate limit included.
      if (isCallException(error) && (error.data !== null || /revert/i.test(reasonOf(error)))) throw error;
      throw transient(error);
    }
  }

  /** Asked directly, because ethers may answer from a cache. */
  async nonce(tag: "latest" | "pending"): Promise<number> {
    return Number(await this.ask("eth_getTransactionCount", await this.signer.getAddress(), tag));
  }

  async market(): Promise<Market> {
    const [block, gasPrice, tip] = await Promise.all([
      this.ask("eth_getBlockByNumber", "latest", false),
      this.ask("eth_gasPrice"),
      this.ask("eth_maxPriorityFeePerGas").catch(() => undefined),
    ]);
    const price = BigInt(String(gasPrice));
    const stated = z.object({ baseFeePerGas: z.coerce.bigint().nullish() }).safeParse(block).data?.baseFeePerGas;
    if (stated === undefined || stated === null) return { baseFee: undefined, tip: price };
    const fairTip = tip === undefined ? price / 10n : BigInt(String(tip));
    // The gas price knows of the next block's base fee, the latest block only of its own.
    return { baseFee: price - fairTip > stated ? price - fairTip : stated, tip: fairTip };
  }

  async sign(request: TransactionRequest): Promise<string> {
    const { chainId } = await this.bounded(this.provider.getNetwork());
    return this.signer.signTransaction({ ...request, chainId });
  }

  /** A transaction whose fate is "unknown" may be on its way, so it must be followed, and never signed afresh. */
  async broadcast(signed: string): Promise<"taken" | "unknown" | Refusal> {
    try {
      await withDeadline(this.provider.send("eth_sendRawTransaction", [signed]), RPC_DEADLINE_MS, "The chain");
      return "taken";
    } catch (error) {
      if (!nodeAnswerSchema.safeParse(error).success) return "unknown";
      const reason = reasonOf(error);
      const refusal = {
        reason,
        outOfFunds: isOutOfFunds(error),
        nonceTaken: /replacement|nonce too low/i.test(reason),
      };
      // A gateway that retries by itself gets an error for the second copy of a transaction that it has delivered.
      return this.knows(signed).then(
        (known) => (known ? "taken" : refusal),
        () => "unknown",
      );
    }
  }

  async knows(signed: string): Promise<boolean> {
    return Boolean(await this.ask("eth_getTransactionByHash", keccak256(signed)));
  }

  async receipt(hashes: readonly string[]): Promise<TransactionReceipt | undefined> {
    const receipts = await this.bounded(Promise.all(hashes.map((hash) => this.provider.getTransactionReceipt(hash))));
    return receipts.find((receipt) => receipt !== null) ?? undefined;
  }

  async head(): Promise<number> {
    return Number(await this.ask("eth_blockNumber"));
  }

  async depthOf(receipt: TransactionReceipt): Promise<number> {
    return (await this.head()) - receipt.blockNumber + 1;
  }

  async outOfFunds(needed: string): Promise<TransientError> {
    const address = await this.signer.getAddress();
    const balance = formatEther(await this.bounded(this.provider.getBalance(address)));
    return new TransientError(
      `${address} is out of funds: it holds ${balance} ether, and the transaction needs ${needed}. ${this.howToFund}`,
    );
  }

  /** Hardhat's search for an estimate can itself step over the cap, and then fails for a call that fits. */
  private estimateUnderCap(call: Call): Promise<bigint> {
    return this.signer.estimateGas(call).catch(async (error) => {
      if (!/gas limit.*\bcap\b/i.test(reasonOf(error))) throw error;
      await this.signer.call({ ...call, gasLimit: GAS_CAP });
      return GAS_CAP;
    });
  }

  private ask(method: string, ...params: unknown[]): Promise<unknown> {
    return this.bounded(this.provider.send(method, params));
  }

  private bounded<Value>(answer: Promise<Value>): Promise<Value> {
    return withDeadline(answer, RPC_DEADLINE_MS, "The chain").catch((error) => {
      throw transient(error);
    });
  }
}

function isOutOfFunds(error: unknown): boolean {
  return isError(error, "INSUFFICIENT_FUNDS") || /(insufficient|enough|out of) ?funds/i.test(reasonOf(error));
}

function reasonOf(error: unknown): string {
  const short = z.object({ shortMessage: z.string() }).safeParse(error).data?.shortMessage;
  return visible(nodeAnswerSchema.safeParse(error).data?.error.message ?? short ?? messageOf(error));
}

function transient(error: unknown): TransientError {
  if (error instanceof TransientError) return error;
  return new TransientError(`The chain's RPC failed: ${reasonOf(error)}`, { cause: error });
}
