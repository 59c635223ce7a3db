// The index follows the latest block, and a history is told as of an earlier one. What came later is left out by its
// block. The few older stones and requests that have changed since are read again, as they were, and laid over it.
import type { AtBlock, ReadClient } from "../chain/client.js";
import type { Action } from "../chain/enums.js";
import type { Database } from "./database.js";
import type { IndexedStep } from "./entries.js";
import { familyOf } from "./events.js";
import { type IndexedRequest, indexedRequest, readIndexedRequests } from "./requests.js";
import { type IndexedStone, indexedStone, readIndexedStones, stateOf } from "./stones.js";

export interface Moment {
  /** The block whose state the node can give, with its hash and its counts. */
  readonly at: Required<AtBlock>;
  readonly hash: string;
  /** The newest block with the confirmations. It is older than `at` only if the node has dropped its state. */
  readonly confirmed: number;
  readonly stoneCount: number;
  readonly requestCount: number;
}

export interface Past {
  readonly stones: Map<number, IndexedStone>;
  readonly requests: Map<number, IndexedRequest>;
}

interface Changed {
  readonly stones: readonly number[];
  readonly requests: readonly number[];
}

/** What was there at the block `at` and has changed since, but for what has been read again already. */
export function changedSince(db: Database, { at, stoneCount, requestCount }: Moment, past: Past): Changed {
  const stones = db.numbers(
    "select distinct +stone from events where block > ? and +stone <= ? and +request is null",
    ...[at.blockTag, stoneCount],
  );
  const requests = db.numbers(
    `select request from events where block > ?1 and +request <= ?2
     union select id from requests indexed by requestsDiscredited
     where discredited and +id <= ?2 and until >= (select min(time) from slashings where block > ?1)`,
    ...[at.blockTag, requestCount],
  );
  return {
    stones: familyOf(db, stones).filter((id) => id <= stoneCount && !past.stones.has(id)),
    requests: requests.filter((id) => !past.requests.has(id)).sort((a, b) => a - b),
  };
}

export async function readPast(client: ReadClient, { at }: Moment, changed: Changed, past: Past) {
  const [stones, requests] = await Promise.all([
    readIndexedStones(client, changed.stones, at),
    readIndexedRequests(client, changed.requests, at),
  ]);
  for (const stone of stones) past.stones.set(stone.id, stone);
  for (const request of requests) past.requests.set(request.id, request);
}

/**
 * The same, cut back to a confirmed block whose own state the node has dropped. What has happened to a confirmed report
 * since is kept: a fallen accept is never shown as standing.
 */
export function confirmedPart(db: Database, { at, confirmed }: Moment, past: Past): Past {
  if (confirmed === at.blockTag) return past;
  const [stones, requests] = [new Map(past.stones), new Map(past.requests)];
  const moved = db.numbers("select distinct +stone from entries where block > ? and +step > 0", confirmed);
  for (const id of moved) {
    const stone = stones.get(id) ?? indexedStone(db, id);
    if (stone && stone.registeredBlock <= confirmed) stones.set(id, stoneAt(confirmed, stone, stepsOf(db, id)));
  }
  const touched = db.numbers(
    "select id from requests where closedBlock > ?1 union select request from entries where block > ?1 and step = 0",
    confirmed,
  );
  for (const id of new Set([...touched, ...requests.keys()])) {
    const request = requests.get(id) ?? indexedRequest(db, id);
    if (request === undefined || request.requestedBlock > confirmed) requests.delete(id);
    else requests.set(id, (request.closedBlock ?? 0) > confirmed ? asPending(request) : request);
  }
  return { stones, requests };
}

function stepsOf(db: Database, id: number): IndexedStep[] {
  const rows = db.all<{ json: string }>("select json from entries where stone = ? and step > 0 order by step", id);
  return rows.map(({ json }) => JSON.parse(json));
}

function stoneAt(block: number, stone: IndexedStone, steps: readonly IndexedStep[]): IndexedStone {
  const last = (...actions: Action[]) => steps.findLast((step) => step.block <= block && actions.includes(step.action));
  const move = steps.find((step) => step.block > block && (step.action === "taken" || step.action === "cut"));
  const holder = move ? (move.counterparty ?? move.actor) : stone.holder;
  const { action, counterparty: receiver } = last("offered", "withdrawn", "taken") ?? {};
  const offer = action === "offered" && receiver ? { firstRequestId: 0, ...stone.offer, receiver } : undefined;
  const state = stateOf({ holder, offer }, last("flagged", "cleared")?.action === "flagged");
  return { ...stone, holder, offer, state, childIds: last("cut") ? stone.childIds : [] };
}

function asPending(request: IndexedRequest): IndexedRequest {
  const { id, stoneId, requester, requestedAt, requestedBlock, scanner, commitment, scanCid } = request;
  const asked = { id, stoneId, requester, requestedAt, requestedBlock, scanner, commitment, scanCid };
  return { ...asked, status: "pending", reasons: 0, width: 0 };
}
