import type { Database, Value } from "./database.js";
import { type EntryRow, entriesOfRequest, type IndexedStep } from "./entries.js";
import type { Moment, Past } from "./past.js";
import type { IndexedRequest } from "./requests.js";
import { conditionOf, orderOf, type Selection } from "./selection.js";
import { type IndexedStone, indexedStone } from "./stones.js";

const ROWS_AT_ONCE = 200;
const COLUMNS = "rank, item, stone, entries.json as step, requests.json as request";
const JOINED = "entries left join requests on requests.id = entries.request";
const FIELDS = {
  state: ({ state }: IndexedStone) => state,
  holder: ({ holder }: IndexedStone) => holder,
  receiver: ({ offer }: IndexedStone) => offer?.receiver,
};

/** A line of a history. A step of custody has the request on which the stone was taken, if there was one. */
export interface Entry {
  readonly rank: number;
  /** The number of its stone, request or appeal. */
  readonly item: number;
  readonly stone: number;
  readonly step?: IndexedStep;
  readonly request?: IndexedRequest;
}

type Row = Pick<Entry, "rank" | "item" | "stone"> & Record<"step" | "request", string | null>;

export interface Paging {
  readonly limit: number;
  readonly offset?: number;
  readonly newestFirst?: boolean;
}

/** The index as of one block. It is good only within the reading that gave it, but what it spools outlasts that. */
export class View {
  private readonly pastEntries: EntryRow[];

  constructor(
    readonly db: Database,
    private readonly moment: Moment,
    readonly past: Past,
  ) {
    this.pastEntries = [...past.requests.values()].flatMap(entriesOfRequest);
  }

  stone(id: number): IndexedStone | undefined {
    const stone = this.past.stones.get(id) ?? indexedStone(this.db, id);
    return stone && stone.registeredBlock <= this.moment.confirmed ? stone : undefined;
  }

  /** The stones that have this state, or this address in lower case as their holder or receiver. Newest first. */
  idsWhere(column: keyof typeof FIELDS, value: string): number[] {
    const { stones } = this.past;
    const row = this.db.one<{ ids: string }>(
      `select json_group_array(id) as ids from stones where ${column} = ? and id <= ?`,
      value,
      this.stoneCount,
    );
    const now: number[] = JSON.parse(row?.ids ?? "[]");
    const then = [...stones.values()].filter((stone) => FIELDS[column](stone)?.toLowerCase() === value);
    return [...now.filter((id) => !stones.has(id)), ...then.map(({ id }) => id)].sort((a, b) => b - a);
  }

  /** Stones are numbered in the order of their blocks. */
  get stoneCount(): number {
    let count = this.moment.stoneCount;
    while (count > 0 && this.stone(count) === undefined) count--;
    return count;
  }

  count(selection: Selection): number {
    const [condition, ...values] = this.conditionOf(selection);
    return this.db.numbers(`select count(*) from entries where ${condition}`, ...values)[0];
  }

  page(selection: Selection, { limit, offset = 0, newestFirst = false }: Paging): Entry[] {
    const [condition, ...values] = this.conditionOf(selection);
    const order = orderOf(selection, newestFirst ? "desc" : "asc", values);
    // Only the keys are sorted and skipped.
    const keys = this.db.all<Record<string, number>>(
      `select block, rank, item, step from entries where ${condition}
       order by ${order} limit ?${values.push(limit)} offset ?${values.push(offset)}`,
      ...values,
    );
    const rows = this.db.all<Row>(
      `select ${COLUMNS} from json_each(?) as wanted cross join ${JOINED}
       where (entries.block, rank, item, entries.step) = (value ->> 0, value ->> 1, value ->> 2, value ->> 3)`,
      JSON.stringify(keys.map(Object.values)),
    );
    return rows.map((row) => entryOf(row, this.past));
  }

  /** A stone's newest verification, or its newest with one of these outcomes. */
  latest(stoneId: number, outcomes?: readonly string[]): Entry | undefined {
    return this.page({ stones: [stoneId], kind: "verification", outcomes }, { limit: 1, newestFirst: true })[0];
  }

  /** Copies the lines, oldest first. */
  spoolEntries(spool: Spool, selection: Selection): Iterable<Entry> {
    const [condition, ...values] = this.conditionOf(selection);
    const order = orderOf(selection, "asc", values);
    return spool.addEntries(`select null, ${COLUMNS} from ${JOINED} where ${condition} order by ${order}`, values);
  }

  /** Copies the stones that it names, or else those that have a line in it. */
  spoolStones(spool: Spool, selection: Selection): void {
    if (selection.stones) spool.addStones("select value from json_each(?1)", [JSON.stringify(selection.stones)]);
    else {
      const [condition, ...values] = this.conditionOf(selection);
      spool.addStones(`select stone from entries where ${condition}`, values);
    }
  }

  private conditionOf(selection: Selection) {
    return conditionOf(selection, this.moment.confirmed, this.pastEntries);
  }
}

function entryOf({ rank, item, stone, step, request }: Row, past: Past): Entry {
  const latest: IndexedRequest | undefined = request === null ? undefined : JSON.parse(request);
  const then = latest && (past.requests.get(latest.id) ?? latest);
  return { rank, item, stone, step: step === null ? undefined : JSON.parse(step), request: then };
}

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

  constructor({ db, past }: View) {
    this.db = db;
    this.past = past;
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
          const rows = db.all<Row>("select * from spooledEntries where place between ? and ?", from, to);
          for (const row of rows) yield entryOf(row, past);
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
    for (const range of this.ranges.splice(0))
      this.db.run("delete from spooledEntries where place between ? and ?", ...range);
    this.db.run("delete from spooledStones where reading = ?", this.reading);
  }
}
