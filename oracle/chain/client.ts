import type { JsonRpcProvider, Wallet } from "ethers";
import type { Store } from "../store/store.js";
import type { Contracts } from "./contracts.js";
import type { Deployment } from "./deployment.js";
import type { Sender } from "./sender.js";

/** All that reading a deployment needs. It holds no timer or open handle, so there is nothing to close. */
export interface ReadClient {
  readonly deployment: Deployment;
  readonly provider: JsonRpcProvider;
  /** For calls only. A revert is thrown as a `ContractError`, and trouble with the node as a `TransientError`. */
  readonly contracts: Contracts;
  readonly store: Store;
  /** The blocks that make a transaction final, its own included. */
  readonly confirmations: number;
}

export interface Client extends ReadClient {
  readonly signer: Wallet;
  readonly sender: Sender;
}

/** Reads the state as of a block, so that several reads agree with each other. By default, the latest. */
export interface AtBlock {
  readonly blockTag?: number;
}

/** What an action that has nothing else to tell resolves with. */
export interface Sent {
  readonly transaction: string;
}
