// What hosted nodes do and a local one does not, as faults of the proxy.
import { type JsonRpcProvider, toQuantity } from "ethers";
import type { Fault } from "../../scripts/harness/faulty-proxy.js";

const STATE_READS = ["eth_call", "eth_estimateGas", "eth_getCode", "eth_getBalance"];

function failure(message: string, data?: unknown) {
  return { error: { code: -32000, message, data } };
}

/** A load balancer: for a time after each new block, reads go to a node that lacks it, and receipts to one that has it. */
export function lagging(chain: JsonRpcProvider, lagMs = 200): Fault {
  const seenAt = new Map<number, number>();
  return async ({ method, params }, forward) => {
    if (method !== "eth_blockNumber" && !STATE_READS.includes(method)) return forward();
    const newest = Number(await chain.send("eth_blockNumber", []));
    if (!seenAt.has(newest)) seenAt.set(newest, seenAt.size === 0 ? -lagMs : performance.now());
    if (performance.now() - Number(seenAt.get(newest)) >= lagMs) return forward();
    const head = toQuantity(newest - 1);
    if (method === "eth_blockNumber") return { result: head };
    const [subject, block = "latest"] = params;
    if (block !== "latest") return Number(block) < newest ? forward() : failure("header not found");
    return chain.send(method, [subject, head]).then(
      (result) => ({ result }),
      (error) => failure("execution reverted", error.data),
    );
  };
}

/** A node that keeps the states of its last few blocks only. */
export function pruned(chain: JsonRpcProvider, states: number): Fault {
  return async ({ method, params }, forward) => {
    const isOld =
      STATE_READS.includes(method) && Number(params[1]) <= Number(await chain.send("eth_blockNumber", [])) - states;
    return isOld ? failure("historical state 1f0e is not available") : forward();
  };
}
