import type { AtBlock, ReadClient } from "../chain/client.js";
import { type Appeal, readAppeals } from "../chain/reads/appeals.js";
import { inBatches } from "../chain/reads/batches.js";
import { addressOrNone } from "../chain/reads/decode.js";
import { callPage } from "../chain/reads/page-decoder.js";
import { decodeRequest, isStandingAccept, type Request } from "../chain/reads/requests.js";
import { readAppealedSettlement } from "../chain/reads/settlement.js";
import { readSlashings } from "../chain/reads/slashings.js";
import { findDiscredited } from "../chain/reads/standings.js";
import type { Database } from "./database.js";
import { entriesOfRequest, saveEntries } from "./entries.js";
import { readInRuns, type Subject } from "./subject.js";

const MOST_DOUBTED = 8;

type Slashings = readonly { readonly oracle: string; readonly wei: string }[];

export interface Refutation {
  readonly refuter: string;
  readonly time: number;
  readonly block: number;
  readonly point: number;
  /** In parts of `RADIUS_UNIT`. */
  readonly distance: number;
  readonly slashings: Slashings;
}

export interface IndexedAppeal extends Appeal {
  /** That of the appealed report. */
  readonly width: number;
  readonly slashings: Slashings;
}

/** A request, and all that has happened to its report. Nothing in it changes with time alone. */
export interface IndexedRequest extends Omit<Request, "subject" | "reportDigest" | "epoch" | "lastSignedBlock"> {
  /** Of a standing accept: the last moment at which it can be disputed. */
  readonly until?: number;
  readonly discredited?: true;
  /** An accept that was made void on appeal is overturned without one. */
  readonly refutation?: Refutation;
  /** Oldest first. */
  readonly appeals?: readonly IndexedAppeal[];
}

export const REQUESTS: Subject<IndexedRequest> = {
  table: "requests",
  count: ({ contracts }, at) => contracts.registry.requestCount(at),
  doubted: (db) =>
    db.numbers("select item from entries where standings = 'pending' order by item limit ?", MOST_DOUBTED),
  read: ({ client }, ids, at) => readIndexedRequests(client, ids, at),
  save: saveRequest,
  sweep(db, block) {
    const marked = db.run(
      `insert or ignore into stale select 'requests', id, 0, ?1 from slashings cross join requests
       where not swept and slashings.block <= ?1 and requests.block < slashings.block and until >= time and not discredited`,
      block,
    );
    if (marked === 0) db.run("update slashings set swept = 1 where not swept and block <= ?", block);
    return marked;
  },
};

export function saveRequest(db: Database, request: IndexedRequest, block: number): void {
  const { id, closedBlock = null, until = null, discredited = false } = request;
  const changed = db.run(
    `insert or replace into requests select ?1, ?2, ?3, ?4, ?5, ?6
     where not exists (select 1 from requests where id = ?1 and block > ?2)`,
    ...[id, block, closedBlock, until, Number(discredited), JSON.stringify(request)],
  );
  if (changed > 0) saveEntries(db, entriesOfRequest(request));
}

export function indexedRequest(db: Database, id: number): IndexedRequest | undefined {
  const row = db.one<{ json: string }>("select json from requests where id = ?", id);
  return row && JSON.parse(row.json);
}

/** `ids` are in ascending order. */
export async function readIndexedRequests(client: ReadClient, ids: readonly number[], at: AtBlock) {
  const { registry } = client.contracts;
  const page = (offset: number, limit: number) => callPage(registry, registry.requests, offset, limit, at);
  return withSequels(client, (await readInRuns(ids, page)).map(decodeRequest), at);
}

export async function withSequels(
  client: ReadClient,
  requests: readonly Request[],
  at: AtBlock,
): Promise<IndexedRequest[]> {
  const [appeals, disputeWindow] = requests.some(({ outcome }) => outcome !== undefined)
    ? await Promise.all([readAppeals(client, at), client.contracts.registry.disputeWindow(at)])
    : [[], 0n];
  const appealsOf = new Map<number, Appeal[]>();
  for (const appeal of appeals) appealsOf.set(appeal.requestId, [...(appealsOf.get(appeal.requestId) ?? []), appeal]);
  const indexed = await inBatches(requests, async (request): Promise<IndexedRequest> => {
    const { subject: _subject, reportDigest: _digest, epoch: _epoch, lastSignedBlock: _block, ...kept } = request;
    const own = appealsOf.get(request.id);
    return {
      ...kept,
      until: isStandingAccept(request) ? disputableUntil(request, Number(disputeWindow), own?.at(-1)) : undefined,
      refutation: request.status === "overturned" ? await readRefutation(client, request.id, at) : undefined,
      appeals: own && (await inBatches(own, (appeal) => readAppealed(client, request, appeal))),
    };
  });
  const accepts = indexed.flatMap(({ id, closedBlock, until }) => (until ? [{ id, closedBlock, until }] : []));
  const discredited = new Set(await findDiscredited(client, accepts, at));
  return indexed.map((request) => (discredited.has(request.id) ? { ...request, discredited: true } : request));
}

/** An appeal that has not been ruled on keeps the window open until its deadline. */
function disputableUntil({ closedAt = 0 }: Request, windowSeconds: number, appeal?: Appeal): number {
  const stayedUntil = appeal?.ruling === "open" || appeal?.ruling === "lapsed" ? appeal.deadline : 0;
  return Math.max(closedAt + windowSeconds, stayedUntil);
}

async function readRefutation(client: ReadClient, id: number, at: AtBlock): Promise<Refutation | undefined> {
  const { refuter, time, blockNumber, pointIndex, distance } = await client.contracts.disputes.refutationOf(id, at);
  if (addressOrNone(refuter) === undefined) return undefined;
  const block = Number(blockNumber);
  const slashings = await slashedIn(client, id, block);
  return { refuter, time: Number(time), block, point: Number(pointIndex), distance: Number(distance), slashings };
}

async function readAppealed(client: ReadClient, request: Request, appeal: Appeal): Promise<IndexedAppeal> {
  const isReplaced = appeal.reportDigest !== request.reportDigest;
  const { width } = isReplaced ? (await readAppealedSettlement(client, appeal)).report : request;
  const slashings = appeal.slashed ? await slashedIn(client, request.id, appeal.closedBlock ?? 0) : [];
  return { ...appeal, width, slashings };
}

async function slashedIn(client: ReadClient, id: number, block: number): Promise<Slashings> {
  return (await readSlashings(client, id, block)).map(({ oracle, wei }) => ({ oracle, wei: wei.toString() }));
}
