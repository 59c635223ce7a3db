import type { BaseContract, ContractTransaction, TransactionReceipt } from "ethers";
import { FacetproofError } from "../errors.js";
import type { ActingClient, Sent } from "./client.js";
import { explainFailure } from "./reverts.js";

type Call = Pick<ContractTransaction, "data" | "value"> & { readonly to?: string };

/** Sends a call and waits for its confirmations. A call that would revert is a `ContractError`, and is not sent. */
export async function transact(
  { sender }: Pick<ActingClient, "sender">,
  call: Promise<Call>,
  signal?: AbortSignal,
): Promise<TransactionReceipt> {
  const { to, data, value } = await call;
  return sender.send({ to, data, value }, signal).catch((error) => Promise.reject(explainFailure(error)));
}

export async function send(client: ActingClient, call: Promise<Call>, signal?: AbortSignal): Promise<Sent> {
  return { transaction: (await transact(client, call, signal)).hash };
}

/** One field of each event of one kind that a contract emitted in a transaction. */
export function emittedIfAny(
  receipt: TransactionReceipt,
  contract: BaseContract,
  event: string,
  field: string,
): string[] {
  return receipt.logs
    .filter((log) => log.address === contract.target && log.topics[0] === contract.interface.getEvent(event)?.topicHash)
    .map((log) => String(contract.interface.decodeEventLog(event, log.data, log.topics).getValue(field)));
}

/** As `emittedIfAny`, where there must be at least one. */
export function emitted(receipt: TransactionReceipt, contract: BaseContract, event: string, field: string): string[] {
  const values = emittedIfAny(receipt, contract, event, field);
  if (values.length === 0) throw new FacetproofError(`Transaction ${receipt.hash} has no ${event} event.`);
  return values;
}
