import type { Database } from "./database.js";
import { type Entry, type EntryRow, entriesOfRequest, entryOf, type JoinedRow } from "./entries.js";
import type { Moment, Past } from "./past.js";
import { conditionOf, orderOf, type Selection } from "./selection.js";
import type { Spool } from "./spool.js";
import { type IndexedStone, indexedStone } from "./stones.js";

const COLUMNS = "rank, item, stone, entries.json as step, requests.json as request";
const JOINED = "entries left join requests on requests.id = entries.request";
const FIELDS = {
  state: ({ state }: IndexedStone) => state,
  holder: ({ holder }: IndexedStone) => holder,
  receiver: ({ offer }: IndexedStone) => offer?.receiver,
};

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
    const rows = this.db.all<JoinedRow>(
      `select ${COLUMNS} from json_each(?) as wanted cross join ${JOINED}
       where (entries.block, rank, item, entries.step) = (value ->> 0, value ->> 1, value ->> 2, value ->> 3)`,
      JSON.stringify(keys.map(Object.values)),
    );
    return rows.map((row) => entryOf(row, this.past.requests));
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
