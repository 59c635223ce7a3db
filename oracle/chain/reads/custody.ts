import type { AtBlock, ReadClient } from "../client.js";
import { ACTIONS, type Action, BASES, type Basis } from "../enums.js";
import { addressOrNone, allPages, numberOrNone } from "./decode.js";
import { isStandingAccept, readRequest } from "./requests.js";
import { isDiscredited } from "./standings.js";

export interface Custody {
  /** None for a stone that has been cut. */
  readonly holder?: string;
  /** A request counts toward the hand-over if its number is at least `firstRequestId`. */
  readonly offer?: { readonly receiver: string; readonly firstRequestId: number };
  /** Who flagged the stone stolen, while the flag stands. */
  readonly flaggedBy?: string;
  /** The notice that the stone will move from a lost key, and from when it can. */
  readonly recovery?: { readonly to: string; readonly dueAt: number };
}

export async function readCustody(client: ReadClient, stoneId: number, at: AtBlock = {}): Promise<Custody> {
  const [state, recovery] = await Promise.all([
    client.contracts.custody.holdingOf(stoneId, at),
    readRecovery(client, stoneId, at),
  ]);
  const receiver = addressOrNone(state.receiver);
  return {
    holder: addressOrNone(state.holder),
    offer: receiver === undefined ? undefined : { receiver, firstRequestId: Number(state.firstRequestId) },
    flaggedBy: addressOrNone(state.flaggedBy),
    recovery,
  };
}

export async function readRecovery(
  { contracts }: ReadClient,
  stoneId: number,
  at: AtBlock = {},
): Promise<Custody["recovery"]> {
  if (contracts.protocol === 1) return undefined;
  const { to, dueAt } = await contracts.custody.recoveryOf(stoneId, at);
  return addressOrNone(to) === undefined ? undefined : { to, dueAt: Number(dueAt) };
}

export interface Step {
  readonly action: Action;
  /** Why the stone changed hands, if it did. */
  readonly basis?: Basis;
  readonly actor: string;
  readonly counterparty?: string;
  readonly requestId?: number;
  readonly time: number;
  readonly block: number;
}

/** A page of a stone's steps, oldest first. */
export async function readStepPage(
  { contracts: { custody, protocol } }: ReadClient,
  { stoneId, offset, limit }: { stoneId: number; offset: number; limit: number },
  at: AtBlock = {},
): Promise<Step[]> {
  const steps = await custody.stepsOf(stoneId, offset, limit, at);
  const actions = steps.map(({ action }) => ACTIONS[Number(action)]);
  const bases =
    protocol === 2 && actions.includes("taken") ? await custody.basesOf(stoneId, offset, limit, at) : undefined;
  return steps.map((step, place) => ({
    action: actions[place],
    basis: actions[place] === "taken" ? BASES[Number(bases?.[place] ?? 1) - 1] : undefined,
    actor: step.actor,
    counterparty: addressOrNone(step.counterparty),
    requestId: numberOrNone(step.requestId),
    time: Number(step.time),
    block: Number(step.blockNumber),
  }));
}

export function readSteps(client: ReadClient, stoneId: number): Promise<Step[]> {
  return allPages((offset, limit) => readStepPage(client, { stoneId, offset, limit }));
}

/** The request that the holder has the stone through, if its accept has been overturned, replaced or discredited since. */
export async function readFallenAccept(client: ReadClient, stoneId: number): Promise<number | undefined> {
  const titles: number[] = [];
  for (const { basis, requestId = 0 } of await readSteps(client, stoneId)) {
    if (basis === "accept") titles.push(requestId);
    if (basis === "undone") titles.pop();
  }
  const title = titles.at(-1);
  if (title === undefined) return undefined;
  const stands = isStandingAccept(await readRequest(client, title)) && !(await isDiscredited(client, title));
  return stands ? undefined : title;
}
