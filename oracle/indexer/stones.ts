import { createHash } from "node:crypto";
import type { AtBlock, ReadClient } from "../chain/client.js";
import type { Custody } from "../chain/reads/custody.js";
import { addressOrNone } from "../chain/reads/decode.js";
import { type Descent, plainDescent, readDescentPage } from "../chain/reads/lineage.js";
import { callPage } from "../chain/reads/page-decoder.js";
import { type Papers, readPapersPage } from "../chain/reads/papers.js";
import { decodeStone, type Stone } from "../chain/reads/stones.js";
import type { Database } from "./database.js";
import { folded } from "./folded.js";
import { readInRuns, type Subject } from "./subject.js";

export const STATES = ["held", "offered", "stolen", "cut"] as const;
export type State = (typeof STATES)[number];

export interface IndexedStone extends Stone, Papers, Pick<Custody, "offer"> {
  /** Null once the stone has been cut. */
  readonly holder: string | null;
  readonly state: State;
  readonly descent: Descent;
  /** Its steps of custody, the registration included. */
  readonly stepCount: number;
}

export const STONES: Subject<IndexedStone> = {
  table: "stones",
  count: ({ contracts }, at) => contracts.registry.stoneCount(at),
  read: ({ client }, ids, at) => readIndexedStones(client, ids, at),
  save: saveStone,
  forget,
};

/** `ids` are in ascending order. */
export function readIndexedStones(client: ReadClient, ids: readonly number[], at: AtBlock): Promise<IndexedStone[]> {
  const { registry, custody } = client.contracts;
  return readInRuns(ids, async (offset, limit) => {
    const [stones, holdings, papers, descents] = await Promise.all([
      callPage(registry, registry.stones, offset, limit, at),
      callPage(custody, custody.holdings, offset, limit, at),
      readPapersPage(client, offset, limit, at),
      readDescentPage(client, offset, limit, at),
    ]);
    return stones.map(decodeStone).map((stone, place): IndexedStone => {
      const { receiver, firstRequestId, flaggedBy, stepCount } = holdings[place];
      const holder = addressOrNone(holdings[place].holder) ?? null;
      const offer = addressOrNone(receiver) ? { receiver, firstRequestId: Number(firstRequestId) } : undefined;
      const state = stateOf({ holder, offer }, addressOrNone(flaggedBy) !== undefined);
      const descent = descents[place] ?? plainDescent(stone);
      return { ...stone, ...papers[place], holder, offer, state, descent, stepCount: Number(stepCount) };
    });
  });
}

export function stateOf({ holder, offer }: Pick<IndexedStone, "holder" | "offer">, isFlagged: boolean): State {
  if (isFlagged) return "stolen";
  if (offer) return "offered";
  return holder === null ? "cut" : "held";
}

export function indexedStone(db: Database, id: number): IndexedStone | undefined {
  const row = db.one<{ json: string }>("select json from records where stone = ?", id);
  return row && JSON.parse(row.json);
}

export function ancestorsOf(db: Database, id: number): number[] {
  return db.numbers(
    `with recursive line (id) as (select parent from stones where id = ? union select parent from stones join line using (id))
     select id from line where id is not null`,
    id,
  );
}

/** Stones with one shape have one signature, and the same matches. */
export function shapeOf({ referenceHash, policy, parentId }: Stone): string {
  return createHash("sha256")
    .update(JSON.stringify([referenceHash, policy, parentId]))
    .digest("base64")
    .slice(0, 22);
}

/** Keeps a stone as it was at a block, unless another process has kept it as of a later one. */
export function saveStone(db: Database, stone: IndexedStone, block: number): void {
  const { id, gradingReport: report, kimberley } = stone;
  const shape = shapeOf(stone);
  const old = db.one<{ block: number; shape: string }>("select block, shape from stones where id = ?", id);
  if (old && old.block > block) return;
  if (old && old.shape !== shape) forget(db, id);
  if (old?.shape !== shape) db.run("insert or replace into unsigned values (?, 0)", id);
  const texts = [
    stone.label,
    stone.origin,
    report && report.laboratory + report.number,
    ...Object.values(kimberley ?? {}),
  ];
  const words = texts.map((text) => folded(text ?? "")).join(" ");
  db.run(
    "insert or replace into stones values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    ...[id, block, shape, stone.parentId ?? null, stone.weightUg, stone.holder?.toLowerCase() ?? null],
    ...[stone.offer?.receiver.toLowerCase() ?? null, stone.state, folded(report?.number ?? "") || null, words],
  );
  db.run("insert or replace into records values (?, ?)", id, JSON.stringify(stone));
  if (stone.state === "stolen") db.run("insert or ignore into thefts (stone) values (?)", id);
  else if (old && db.run("delete from thefts where stone = ?", id) > 0) forgetRepeatsOf(db, id);
}

function forget(db: Database, id: number): void {
  forgetRepeatsOf(db, id);
  for (const table of ["records", "thefts", "signatures", "unsigned", "searches"]) {
    db.run(`delete from ${table} where stone = ?`, id);
  }
  db.run("delete from repeats where later = ?", id);
}

/** The later stones that repeated it are searched again, so that the index holds what a new one would. */
function forgetRepeatsOf(db: Database, id: number): void {
  db.run("delete from searches where stone = ?1 or stone in (select later from repeats where earlier = ?1)", id);
  db.run("delete from repeats where earlier = ?", id);
}
