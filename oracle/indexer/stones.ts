import { createHash } from "node:crypto";
import type { AtBlock, ReadClient } from "../chain/client.js";
import { inBatches } from "../chain/reads/batches.js";
import { addressOrNone, PAGE_SIZE } from "../chain/reads/decode.js";
import { callPage } from "../chain/reads/page-decoder.js";
import { type Papers, readPapersPage } from "../chain/reads/papers.js";
import { decodeStone, type Stone } from "../chain/reads/stones.js";
import type { Database } from "./database.js";
import { folded } from "./folded.js";

export const STATES = ["held", "offered", "stolen", "cut"] as const;
export type State = (typeof STATES)[number];

export interface IndexedStone extends Stone, Papers {
  /** Null once the stone has been cut. */
  readonly holder: string | null;
  readonly state: State;
}

/** `ids` are in ascending order. Each unbroken run of them is read as one page. */
export async function readIndexedStones(client: ReadClient, ids: readonly number[], at: AtBlock) {
  const { registry, custody } = client.contracts;
  const runs: { offset: number; limit: number }[] = [];
  for (const id of ids) {
    const last = runs.at(-1);
    if (last && last.offset + last.limit + 1 === id && last.limit < PAGE_SIZE) last.limit++;
    else runs.push({ offset: id - 1, limit: 1 });
  }
  const pages = await inBatches(runs, async ({ offset, limit }) => {
    const [stones, holdings, papers] = await Promise.all([
      callPage(registry, registry.stones, offset, limit, at),
      callPage(custody, custody.holdings, offset, limit, at),
      readPapersPage(client, offset, limit, at),
    ]);
    return stones.map((stone, place): IndexedStone => {
      const { holder, receiver, flaggedBy } = holdings[place];
      const state = addressOrNone(flaggedBy)
        ? "stolen"
        : addressOrNone(receiver)
          ? "offered"
          : addressOrNone(holder)
            ? "held"
            : "cut";
      return { ...decodeStone(stone), ...papers[place], holder: addressOrNone(holder) ?? null, state };
    });
  });
  return pages.flat();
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
    "insert or replace into stones values (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    ...[id, block, shape, stone.parentId ?? null, stone.weightUg, stone.holder?.toLowerCase() ?? null, stone.state],
    ...[folded(report?.number ?? "") || null, words],
  );
  db.run("insert or replace into records values (?, ?)", id, JSON.stringify(stone));
  if (stone.state === "stolen") db.run("insert or ignore into thefts (stone) values (?)", id);
  else if (old && db.run("delete from thefts where stone = ?", id) > 0) forgetRepeatsOf(db, id);
}

/** Drops the stones that a reorganisation has taken back. */
export function dropStonesAfter(db: Database, count: number, block: number): void {
  for (const id of db.numbers("select id from stones where id > ? and block <= ?", count, block)) {
    forget(db, id);
    db.run("delete from stones where id = ?", id);
  }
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
