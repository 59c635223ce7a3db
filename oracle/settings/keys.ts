import { isKeystoreJson, Wallet } from "ethers";
import { type ChainName, isLocalChain, refuseTestAddress } from "../chain/networks.js";
import { InputError } from "../errors.js";
import type { Config, Environment } from "./config.js";
import { devWallet } from "./dev-accounts.js";
import { readText } from "./json-file.js";

/** Asks a person for a keystore's password. Undefined where there is nobody to ask. */
type AskPassword = (question: string) => Promise<string | undefined>;

export interface KeySources {
  readonly environment?: Environment;
  readonly ask?: AskPassword;
  /** The dev account that signs on a local chain when no key is given. */
  readonly devAccount?: string;
}

const KINDS = {
  account: { variable: "FACETPROOF_", flag: "--", dev: "admin" },
  scanner: { variable: "FACETPROOF_SCANNER_", flag: "--scanner-", dev: "scanner" },
} as const;

type KeyKind = keyof typeof KINDS;

export function walletFor(key: string, chain: ChainName): Wallet {
  const wallet = parseKey(key, "The key");
  refuseTestAddress(wallet.address, chain);
  return wallet;
}

/** The configured key, or on a local chain a dev account's. */
export async function resolveKey(
  kind: KeyKind,
  config: Config,
  chain: ChainName,
  sources: KeySources,
): Promise<string> {
  const { variable, flag, dev } = KINDS[kind];
  const key = await configuredKey(kind, config, sources);
  if (key !== undefined) return key;
  if (isLocalChain(chain)) return devWallet(sources.devAccount ?? dev).privateKey;
  throw new InputError(`No ${kind} key for chain ${chain.chainId}. Give ${flag}keystore FILE, or set ${variable}KEY.`);
}

/** A dev account named by `as`, else the keystore's key, else the one in the environment. */
export async function configuredKey(kind: KeyKind, config: Config, sources: KeySources): Promise<string | undefined> {
  if (kind === "account" && config.as !== undefined) return devWallet(config.as).privateKey;
  const keystore = kind === "account" ? config.keystore : config.scannerKeystore;
  if (keystore !== undefined) {
    const json = await readKeystore(keystore);
    return decrypt(keystore, json, await passwordFor(keystore, kind, config, sources));
  }
  const variable = `${KINDS[kind].variable}KEY`;
  const key = (sources.environment ?? process.env)[variable];
  return key ? parseKey(key, variable).privateKey : undefined;
}

export async function passwordFor(
  keystore: string,
  kind: KeyKind,
  config: Config,
  sources: KeySources,
): Promise<string> {
  const { variable, flag } = KINDS[kind];
  const file = kind === "account" ? config.passwordFile : config.scannerPasswordFile;
  if (file !== undefined) {
    const text = await readText(file);
    if (text === undefined) throw new InputError(`${flag}password-file: there is no such file.`);
    return text.replace(/\r?\n$/, "");
  }
  const inEnvironment = (sources.environment ?? process.env)[`${variable}PASSWORD`];
  const password = inEnvironment ?? (await sources.ask?.(`Password for ${keystore}: `));
  if (password !== undefined) return password;
  throw new InputError(`${keystore} needs a password. Give ${flag}password-file FILE, or set ${variable}PASSWORD.`);
}

async function readKeystore(path: string): Promise<string> {
  if (/^(0x)?[0-9a-f]{64}$/i.test(path)) {
    throw new InputError("A keystore is a file. Never put a key in an argument, where other users can read it.");
  }
  const json = await readText(path);
  if (json === undefined) throw new InputError(`There is no keystore ${path}. "facetproof key create" makes one.`);
  if (!isKeystoreJson(json)) throw new InputError(`${path} is not an Ethereum keystore of version 3.`);
  return json;
}

function decrypt(path: string, json: string, password: string): string {
  try {
    return Wallet.fromEncryptedJsonSync(json, password).privateKey;
  } catch {
    throw new InputError(`${path} cannot be opened: the password is wrong, or the file is damaged.`);
  }
}

/** Ethers' error is dropped, because it may quote the key. */
function parseKey(key: string, source: string): Wallet {
  try {
    return new Wallet(`0x${key.trim().replace(/^0x/, "")}`);
  } catch {
    throw new InputError(`${source} is not a private key: expected 64 hex digits.`);
  }
}
