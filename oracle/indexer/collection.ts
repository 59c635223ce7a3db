import type { Known } from "../lookup/known.js";
import type { Collection } from "../lookup/search.js";
import type { Database } from "./database.js";
import type { Index } from "./open.js";
import { openStone, signaturePages } from "./signatures.js";

interface Scope {
  /** The last stone to search. By default, the newest. */
  readonly last?: number;
  /** Stones that the specimen is known to come from, and so does not repeat. */
  readonly ancestors?: readonly number[];
}

export function stoneCountOf(db: Database): number {
  return db.numbers("select coalesce(max(id), 0) from stones")[0];
}

/** The registry's stones, of which those reported stolen are the suspects. */
export function registryCollection(index: Index, scope: Scope = {}): Collection<number> {
  const { db } = index;
  const { last = stoneCountOf(db), ancestors = [] } = scope;
  // A stone that was registered many times is opened, and so judged, once.
  let latest: { shape?: string; known?: Known } = {};
  return {
    size: last,
    pages: () => signaturePages(db, 1, last),
    suspects: db.numbers("select stone from thefts where stone <= ? order by stone", last),
    excluded: ancestors,
    async open(id) {
      const shape = db.one<{ shape: string }>("select shape from stones where id = ?", id)?.shape;
      if (latest.known === undefined || shape !== latest.shape) latest = { shape, known: await openStone(index, id) };
      return latest.known;
    },
  };
}
