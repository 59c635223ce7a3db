import { type Database, isDamage, isUnwritable, type Value } from "./database.js";
import { type Entry, entryOf, type JoinedRow } from "./entries.js";
import type { Past } from "./past.js";
import type { IndexedStone } from "./stones.js";

const ROWS_AT_ONCE = 200;

let readings = 0;

/**
 * A reader's own copy of some of the index, in a temporary file. An export that is read slowly then holds no lock, stays
 * as of its block whatever the chain does meanwhile, and keeps only a few rows in memory.
 */
export class Spool {
  readonly stones: Iterable<IndexedStone> = { [Symbol.iterator]: () => this.stonesInOrder() };
  private readonly reading = ++readings;
  private readonly ranges: [first: number, last: number][] = [];
  private readonly db: Database;
  private readonly past: Past;

  constructor({ db, past }: { db: Database; past: Past }) {
    this.db = db;
    this.past = { stones: new Map(past.stones), requests: new Map(past.requests) };
  }

  addEntries(select: string, values: readonly Value[]): Iterable<Entry> {
    const { db, past } = this;
    const [before] = db.numbers("select coalesce(max(place), 0) from spooledEntries");
    const last = before + db.run(`insert into spooledEntries ${select}`, ...values);
    this.ranges.push([before + 1, last]);
    return {
      *[Symbol.iterator]() {
        for (let from = before + 1; from <= last; from += ROWS_AT_ONCE) {
          const to = Math.min(last, from + ROWS_AT_ONCE - 1);
          const rows = db.all<JoinedRow>("select * from spooledEntries where place between ? and ?", from, to);
          for (const row of rows) yield entryOf(row, past.requests);
        }
      },
    };
  }

  addStones(ids: string, values: readonly Value[]): void {
    const sql = `insert or ignore into spooledStones select ?${values.length + 1}, stone, json from records where stone in (${ids})`;
    this.db.run(sql, ...values, this.reading);
  }

  stone(id: number): IndexedStone {
    const sql = "select json from spooledStones where reading = ? and id = ?";
    const stone =
      this.past.stones.get(id) ?? JSON.parse(this.db.one<{ json: string }>(sql, this.reading, id)?.json ?? "null");
    if (stone === null) throw new TypeError(`The history has an event of stone ${id}, but not the stone.`);
    return stone;
  }

  private *stonesInOrder(): Generator<IndexedStone> {
    const sql = "select id, json from spooledStones where reading = ? and id > ? order by id limit ?";
    for (let after = 0; ; ) {
      const rows = this.db.all<{ id: number; json: string }>(sql, this.reading, after, ROWS_AT_ONCE);
      for (const { id, json } of rows) yield this.past.stones.get(id) ?? JSON.parse(json);
      if (rows.length < ROWS_AT_ONCE) return;
      after = rows[rows.length - 1].id;
    }
  }

  close(): void {
    try {
      for (const range of this.ranges.splice(0)) {
        this.db.run("delete from spooledEntries where place between ? and ?", ...range);
      }
      this.db.run("delete from spooledStones where reading = ?", this.reading);
    } catch (error) {
      // Such a connection is given up at its next use, and its copies go with it.
      if (!isDamage(error) && !isUnwritable(error)) throw error;
    }
  }
}
