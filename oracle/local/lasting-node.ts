import { isCallException, parseEther, toQuantity } from "ethers";
import * as z from "zod";
import { isLocalChain } from "../chain/networks.js";
import { type Chain, openChain } from "../chain/provider.js";
import { InputError, TransientError } from "../errors.js";
import { devWallet } from "../settings/dev-accounts.js";
import { publicPart } from "../store/endpoint.js";
import type { Mark } from "./chain-record.js";

/** Anvil would otherwise keep a whole copy of the state for each of 500 blocks. */
export const ANVIL_COMMAND = "anvil --accounts 20 --state FILE --state-interval 60 --prune-history 64";

/** Code that stores to transient storage and copies memory, as only Cancun and later forks can. */
const CANCUN_PROBE = "0x5f5f5d5f5f5f5e00";
const LEAST_BALANCE = parseEther("10");

const blockSchema = z.object({ number: z.string().transform(Number), hash: z.string() });
const clockSchema = z.object({ timestamp: z.string().transform(Number) });

/** Opens a node that someone else runs, if `dev`'s contracts and public keys can be used on it. */
export async function openLastingNode(rpc: string): Promise<Chain> {
  const node = await openChain(rpc).catch((cause: unknown) => {
    if (!(cause instanceof TransientError)) throw cause;
    throw new TransientError(`${cause.message} Start it, as with "${ANVIL_COMMAND}", or give its URL with --node.`);
  });
  if (!isLocalChain(node)) {
    throw unfit(node, `serves chain ${node.chainId}, and dev's keys are public`, "Use chain 31337 or 1337 on loopback");
  }
  await node.provider.call({ data: CANCUN_PROBE }).catch((error) => {
    if (!isCallException(error)) throw error;
    throw unfit(
      node,
      "lacks Cancun's opcodes, which the contracts use",
      "Start it with --hardfork cancun, or a later one",
    );
  });
  return node;
}

export function unfit({ rpc }: Pick<Chain, "rpc">, cause: string, mend: string): InputError {
  return new InputError(`The node at ${publicPart(rpc)} ${cause}. ${mend}.`);
}

export async function checkFunds(node: Chain, accounts: readonly string[]): Promise<void> {
  for (const name of accounts) {
    const { address } = devWallet(name);
    if ((await node.provider.getBalance(address)) >= LEAST_BALANCE) continue;
    const mend = "Start Anvil with --accounts 20 and its default mnemonic, or send the account 10 ether";
    throw unfit(node, `has not funded the dev account ${name}, ${address}`, mend);
  }
}

export async function markOf({ provider }: Chain, block: number | "latest"): Promise<Mark | undefined> {
  const tag = block === "latest" ? block : toQuantity(block);
  return blockSchema.nullable().parse(await provider.send("eth_getBlockByNumber", [tag, false])) ?? undefined;
}

export async function headOf(node: Chain): Promise<Mark> {
  const head = await markOf(node, "latest");
  if (head === undefined) throw unfit(node, "has no latest block", "Start it again");
  return head;
}

/** Anvil also gives the blocks of a migration that was cut short, which lie beyond its head. */
export async function holds(node: Chain, { number, hash }: Mark): Promise<boolean> {
  return number <= (await headOf(node)).number && (await markOf(node, number))?.hash === hash;
}

/** Moves a clock that is behind up to a time, and past the latest block. A node with no such control is left alone. */
export async function catchUpClock({ provider }: Chain, seconds: number): Promise<void> {
  const timeOf = async (tag: string) =>
    clockSchema.safeParse(await provider.send("eth_getBlockByNumber", [tag, false]));
  const [latest, pending] = [(await timeOf("latest")).data, (await timeOf("pending")).data];
  const wanted = Math.max(seconds, latest?.timestamp ?? 0);
  if (pending === undefined || pending.timestamp >= wanted - 1) return;
  await provider.send("evm_increaseTime", [wanted - pending.timestamp]).catch((error) => {
    if (error instanceof TransientError) throw error;
  });
}
