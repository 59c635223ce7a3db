import type { AtBlock, ReadClient } from "../client.js";
import { addressOrNone } from "./decode.js";

export interface Custody {
  /** None for a stone that has been cut. */
  readonly holder?: string;
  /** A request counts toward the hand-over if its number is at least `firstRequestId`. */
  readonly offer?: { readonly receiver: string; readonly firstRequestId: number };
  /** Who flagged the stone stolen, while the flag stands. */
  readonly flaggedBy?: string;
}

export async function readCustody(client: ReadClient, stoneId: number, at: AtBlock = {}): Promise<Custody> {
  const state = await client.contracts.custody.holdingOf(stoneId, at);
  const receiver = addressOrNone(state.receiver);
  return {
    holder: addressOrNone(state.holder),
    offer: receiver === undefined ? undefined : { receiver, firstRequestId: Number(state.firstRequestId) },
    flaggedBy: addressOrNone(state.flaggedBy),
  };
}
