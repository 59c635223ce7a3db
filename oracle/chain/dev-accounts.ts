import { HDNodeWallet } from "ethers";
import { InputError } from "../errors.js";
import { quoted } from "../text.js";

/** Hardhat and Anvil fund the first accounts of this phrase, and print their keys for all to see. */
const PUBLIC_PHRASE = "test test test test test test test test test test test junk";
const ACCOUNTS = 20;

const NAMED = ["admin", "miner", "cutter", "laboratory", "dealer", "retailer", "scanner", "auditor"];
const FIRST_ORACLE = 10;
const WATCHER = 19;
export const MAX_DEV_ORACLES = WATCHER - FIRST_ORACLE;

let parent: HDNodeWallet | undefined;

/** A public test account by a name such as `dealer` or `oracle2`, or by its number. Undefined for other text. */
export function findDevAccount(name: string): HDNodeWallet | undefined {
  const index = indexOf(name);
  if (index === undefined) return undefined;
  parent ??= HDNodeWallet.fromPhrase(PUBLIC_PHRASE, "", "m/44'/60'/0'/0");
  return parent.deriveChild(index);
}

export function devWallet(name: string | number): HDNodeWallet {
  const wallet = findDevAccount(String(name));
  if (wallet !== undefined) return wallet;
  const names = `${NAMED.join(", ")}, oracle1 to oracle${MAX_DEV_ORACLES}, watcher, or a number below ${ACCOUNTS}`;
  throw new InputError(`${quoted(String(name))} is not a dev account. Use ${names}.`);
}

export function isDevAddress(address: string): boolean {
  return Array.from({ length: ACCOUNTS }, (_, index) => devWallet(index).address).includes(address);
}

function indexOf(name: string): number | undefined {
  if (NAMED.includes(name)) return NAMED.indexOf(name);
  if (name === "watcher") return WATCHER;
  if (/^oracle[1-9]$/.test(name)) return FIRST_ORACLE + Number(name.at(-1)) - 1;
  return /^\d+$/.test(name) && Number(name) < ACCOUNTS ? Number(name) : undefined;
}
