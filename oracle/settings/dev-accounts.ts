import type { HDNodeWallet } from "ethers";
import { TEST_ACCOUNTS, testAccount } from "../chain/networks.js";
import { InputError } from "../errors.js";
import { quoted } from "../text.js";

const NAMED = ["admin", "miner", "cutter", "laboratory", "dealer", "retailer", "scanner", "auditor"];
const FIRST_ORACLE = 10;
const WATCHER = 19;
export const MAX_DEV_ORACLES = WATCHER - FIRST_ORACLE;

/** A public test account by a name such as `dealer` or `oracle2`, or by its number. Undefined for other text. */
export function findDevAccount(name: string): HDNodeWallet | undefined {
  const index = indexOf(name);
  return index === undefined ? undefined : testAccount(index);
}

export function devWallet(name: string | number): HDNodeWallet {
  const wallet = findDevAccount(String(name));
  if (wallet !== undefined) return wallet;
  const names = `${NAMED.join(", ")}, oracle1 to oracle${MAX_DEV_ORACLES}, watcher, or a number below ${TEST_ACCOUNTS}`;
  throw new InputError(`${quoted(String(name))} is not a dev account. Use ${names}.`);
}

function indexOf(name: string): number | undefined {
  if (NAMED.includes(name)) return NAMED.indexOf(name);
  if (name === "watcher") return WATCHER;
  if (/^oracle[1-9]$/.test(name)) return FIRST_ORACLE + Number(name.at(-1)) - 1;
  return /^\d+$/.test(name) && Number(name) < TEST_ACCOUNTS ? Number(name) : undefined;
}
