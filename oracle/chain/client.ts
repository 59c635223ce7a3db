import type { JsonRpcProvider, Wallet } from "ethers";
import type { Store } from "../store/store.js";
import type { Contracts } from "./contracts.js";
import type { Sender } from "./sender.js";

/** Where a registry lives. The registry itself names the other contracts. */
export interface Deployment {
  rpc: string;
  chainId: number;
  registry: string;
  /** The block that the contracts were deployed in. No search of the logs need start before it. */
  block: number;
  /** The IPFS node that holds the evidence, if it is not in the folder's embedded store. */
  ipfs?: string;
  explorer?: string;
}

/** All that reading a deployment needs. It holds no timer or open handle, so there is nothing to close. */
export interface ReadClient {
  readonly deployment: Deployment;
  readonly provider: JsonRpcProvider;
  /** For calls only. A revert is thrown as a `ContractError`, and trouble with the node as a `TransientError`. */
  readonly contracts: Contracts;
  readonly store: Store;
  /** The folder in which the index is kept. Without one, it is temporary. */
  readonly data?: string;
  /** The blocks that make a transaction final, its own included. */
  readonly confirmations: number;
}

/** All that an action needs. The key may be elsewhere, in a browser's wallet say, with a sender that asks it. */
export interface ActingClient extends ReadClient {
  readonly signer: { readonly address: string };
  readonly sender: Sender;
}

/** A client that holds its own key. */
export interface Client extends ActingClient {
  readonly signer: Wallet;
}

/** Reads the state as of a block, so that several reads agree with each other. By default, the latest. */
export interface AtBlock {
  readonly blockTag?: number;
}

/** What an action that has nothing else to tell resolves with. */
export interface Sent {
  readonly transaction: string;
}
