import type { EventEmitter } from "node:events";
import { toBeHex } from "ethers";
import type { Network } from "../network.js";

/** The parts of Hardhat's trace events that are read here. A step shows only the top of its stack. */
interface Message {
  readonly caller: object;
  readonly to?: object;
}
interface Step {
  readonly opcode: { readonly name: string };
  readonly stack: readonly bigint[];
}
interface MessageResult {
  readonly execResult: { readonly contractAddress?: object };
}

/** For each account that a transaction may have changed, the storage slots that it may have written. */
export type Footprint = Map<string, Set<bigint>>;

/**
 * Hardhat cannot list its accounts or their storage, so this notes each one that is touched from now on. It uses the
 * events that Hardhat keeps for coverage tools. A write that is reverted is noted too, which does no harm.
 */
export function traceFootprint(hardhat: Network): Footprint {
  const { events } = (hardhat as Network & { _node: { _vm: { evm: { events: EventEmitter } } } })._node._vm.evm;
  const footprint: Footprint = new Map();
  const frames: { to?: object; slots: bigint[] }[] = [];
  events.on("beforeMessage", ({ caller, to }: Message) => {
    touch(footprint, String(caller));
    frames.push({ to, slots: [] });
  });
  events.on("step", ({ opcode, stack }: Step) => {
    if (opcode.name === "SSTORE") frames.at(-1)?.slots.push(...stack.slice(-1));
    if (opcode.name === "SELFDESTRUCT") touch(footprint, toBeHex(BigInt.asUintN(160, stack.at(-1) ?? 0n), 20));
  });
  events.on("afterMessage", ({ execResult }: MessageResult) => {
    const { to = execResult.contractAddress, slots = [] } = frames.pop() ?? {};
    if (to === undefined) return;
    const written = touch(footprint, String(to));
    for (const slot of slots) written.add(slot);
  });
  return footprint;
}

export function touch(footprint: Footprint, address: string): Set<bigint> {
  const slots = footprint.get(address.toLowerCase()) ?? new Set();
  footprint.set(address.toLowerCase(), slots);
  return slots;
}
