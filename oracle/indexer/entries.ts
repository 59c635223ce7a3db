// The lines of a history, as the index orders and filters them.
import type { Step } from "../chain/reads/custody.js";
import { isStandingAccept, standingOf } from "../chain/reads/requests.js";
import type { Database } from "./database.js";
import type { IndexedRequest } from "./requests.js";

/** The order within a block. A stone goes back in the very transaction that overturns its accept, and is told after. */
export const Rank = { custody: 0, verification: 1, dispute: 2, appeal: 3, return: 4 } as const;

export interface IndexedStep extends Step {
  /** Its place among the stone's steps, from 1. */
  readonly step: number;
  readonly reenrolled?: true;
}

/** A row of the table `entries`, in the order of its columns. */
export type EntryRow = [
  block: number,
  rank: number,
  item: number,
  step: number,
  stone: number,
  request: number | null,
  time: number,
  parties: string,
  standings: string,
  json: string | null,
];

/** A line of a history. A step of custody has the request on which the stone was taken, if there was one. */
export interface Entry {
  readonly rank: number;
  /** The number of its stone, request or appeal. */
  readonly item: number;
  readonly stone: number;
  readonly step?: IndexedStep;
  readonly request?: IndexedRequest;
}

export type JoinedRow = Pick<Entry, "rank" | "item" | "stone"> & Record<"step" | "request", string | null>;

/** A request that is in `past` is told as it is there. */
export function entryOf(
  { rank, item, stone, step, request }: JoinedRow,
  past: ReadonlyMap<number, IndexedRequest>,
): Entry {
  const latest: IndexedRequest | undefined = request === null ? undefined : JSON.parse(request);
  const then = latest && (past.get(latest.id) ?? latest);
  return { rank, item, stone, step: step === null ? undefined : JSON.parse(step), request: then };
}

/** When its accept fell, to a refutation or on appeal. */
export function overturnedAt(request: IndexedRequest): number | undefined {
  const appeal = request.appeals?.at(-1);
  const fellOnAppeal = appeal?.outcome === "accepted" && !isStandingAccept(request);
  return request.refutation?.time ?? (fellOnAppeal ? appeal.closedAt : undefined);
}

export function entryOfStep(stone: number, step: IndexedStep): EntryRow {
  const { block, basis, requestId = null, time, actor, counterparty } = step;
  const rank = basis === "undone" ? Rank.return : Rank.custody;
  return [
    block,
    rank,
    stone,
    step.step,
    stone,
    requestId,
    time,
    listed([actor, counterparty]),
    "",
    JSON.stringify(step),
  ];
}

/** An accept that was replaced on appeal is found as overturned, and by the outcome that took its place. */
export function entriesOfRequest(request: IndexedRequest): EntryRow[] {
  const { id, stoneId, refutation, appeals = [] } = request;
  const standings = listed([standingOf(request), overturnedAt(request) === undefined ? undefined : "overturned"]);
  const entry = (
    rank: number,
    item: number,
    block: number,
    time: number,
    parties: string,
    its = standings,
  ): EntryRow => [block, rank, item, 0, stoneId, id, time, parties, its, null];
  const withSlashed = (party: string, slashed: readonly { oracle: string }[]) =>
    listed([party, ...slashed.map(({ oracle }) => oracle)]);
  const rows = appeals.map(({ id: appeal, openedBlock, openedAt, appellant, slashings }) =>
    entry(Rank.appeal, appeal, openedBlock, openedAt, withSlashed(appellant, slashings)),
  );
  if (refutation) {
    const { block, time, refuter, slashings } = refutation;
    rows.push(entry(Rank.dispute, id, block, time, withSlashed(refuter, slashings), "overturned"));
  }
  const { requestedBlock, requestedAt, requester, scanner } = request;
  return [entry(Rank.verification, id, requestedBlock, requestedAt, listed([requester, scanner])), ...rows];
}

export function saveEntries(db: Database, rows: readonly EntryRow[]): void {
  for (const row of rows) db.run("insert or replace into entries values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", ...row);
}

function listed(words: readonly (string | undefined)[]): string {
  return words.filter(Boolean).join(" ");
}
