import { HDNodeWallet } from "ethers";
import { InputError } from "../errors.js";

/** Hardhat's and Anvil's chain, and that of Geth's and Ganache's development modes. */
const LOCAL_CHAIN_IDS = [31337, 1337];

/** Hardhat and Anvil fund the first accounts of this phrase, and print their keys for all to see. */
const PUBLIC_PHRASE = "test test test test test test test test test test test junk";
export const TEST_ACCOUNTS = 20;

export interface ChainName {
  readonly rpc: string;
  readonly chainId: number;
}

/** Both tests are needed: a public chain is on loopback for anyone who runs its node. */
export function isLocalChain({ rpc, chainId }: ChainName): boolean {
  const host = new URL(rpc).hostname;
  const onLoopback = host === "localhost" || host === "[::1]" || /^127(\.\d+){3}$/.test(host);
  return onLoopback && LOCAL_CHAIN_IDS.includes(chainId);
}

let parent: HDNodeWallet | undefined;

export function testAccount(index: number): HDNodeWallet {
  parent ??= HDNodeWallet.fromPhrase(PUBLIC_PHRASE, "", "m/44'/60'/0'/0");
  return parent.deriveChild(index);
}

/** Refuses to give a public test account any standing on a real chain, where anyone could then act as it. */
export function refuseTestAddress(address: string, chain: ChainName): void {
  if (isLocalChain(chain)) return;
  if (!Array.from({ length: TEST_ACCOUNTS }, (_, index) => testAccount(index).address).includes(address)) return;
  throw new InputError(
    `${address} is one of Hardhat's public test accounts, whose keys everyone knows, and chain ${chain.chainId} ` +
      `is not a local one. Make a key of your own with "facetproof key create".`,
  );
}
