import type { AtBlock, ReadClient } from "../chain/client.js";
import { inBatches } from "../chain/reads/batches.js";
import { PAGE_SIZE } from "../chain/reads/decode.js";
import type { Database } from "./database.js";

/** The registry's index, and the chain that it follows. */
export interface Index {
  readonly client: ReadClient;
  readonly db: Database;
}

export const TABLES = ["stones", "journeys", "requests"] as const;

/** Something that the contracts number from 1, and of which the index keeps a copy. */
export interface Subject<Row extends { readonly id: number } = { readonly id: number }> {
  /** It has the `id` of each, and the `block` as of which it was read. */
  readonly table: (typeof TABLES)[number];
  count(client: ReadClient, at: AtBlock): Promise<bigint>;
  /** A few that are read again at every new block, in case a node has left out the logs that changed them. */
  doubted?(db: Database): number[];
  /** Marks as stale those that have changed by this block with no event of their own, and gives their number. */
  sweep?(db: Database, block: number): number;
  /** `ids` are in ascending order. */
  read(index: Index, ids: readonly number[], at: AtBlock): Promise<Row[]>;
  /** Keeps one as it was at a block, unless another process has kept it as of a later one. */
  save(db: Database, row: Row, block: number): void;
  /** Drops what other tables hold of one that a reorganisation has taken back. */
  forget?(db: Database, id: number): void;
}

/** `ids` are in ascending order. Each unbroken run of them is read as one page. */
export async function readInRuns<Row>(
  ids: readonly number[],
  page: (offset: number, limit: number) => Promise<Row[]>,
): Promise<Row[]> {
  const runs: { offset: number; limit: number }[] = [];
  for (const id of ids) {
    const last = runs.at(-1);
    if (last && last.offset + last.limit + 1 === id && last.limit < PAGE_SIZE) last.limit++;
    else runs.push({ offset: id - 1, limit: 1 });
  }
  return (await inBatches(runs, ({ offset, limit }) => page(offset, limit))).flat();
}
