import { inBatches } from "../chain/reads/batches.js";
import { FacetproofError, TransientError } from "../errors.js";
import type { Known } from "../lookup/known.js";
import type { Page } from "../lookup/sieve.js";
import { signatureOf } from "../lookup/signature.js";
import { checkedReference, fetchReference } from "../store/evidence.js";
import type { Database } from "./database.js";
import type { Index } from "./open.js";
import { type IndexedStone, indexedStone, shapeOf } from "./stones.js";

const STONES_A_STEP = 200;
const STONES_A_PAGE = 4096;
const FETCH_MS = 10_000;
/** A reference that was slow to fail is left for this many times as long, so that few searches wait for it. */
const PATIENCE = 30;

export type OnProgress = (done: number, total: number) => void;

export interface SigningOptions {
  /** Told how many references have been indexed, while there are new ones. */
  readonly onProgress?: OnProgress;
  /** For a reader in haste: the most to fetch, of which `first` and the stolen ones come first. By default, all. */
  readonly mostSigned?: number;
  readonly first?: readonly number[];
}

/** Gives every stone whose reference can be fetched its signature, and keeps the references of stolen stones. */
export async function signStones(
  index: Index,
  { onProgress, mostSigned = -1, first = [] }: SigningOptions,
): Promise<void> {
  const { db } = index;
  const due = db.numbers(
    `select stone from unsigned where retryAt <= ?
     order by stone in (select value from json_each(?) union select stone from thefts) desc, retryAt, stone limit ?`,
    Date.now(),
    JSON.stringify(first),
    mostSigned,
  );
  for (let start = 0; start < due.length; start += STONES_A_STEP) {
    // Another process may be doing the same, and have got further.
    const stones = due
      .slice(start, start + STONES_A_STEP)
      .flatMap((id) => (isUnsigned(db, id) && indexedStone(db, id)) || []);
    if (!(await sign(index, stones, mostSigned >= 0))) return;
    onProgress?.(Math.min(start + STONES_A_STEP, due.length), due.length);
  }
  const unkept = db.numbers("select stone from thefts join signatures using (stone) where reference is null");
  await inBatches(unkept, (id) => openStone(index, id));
}

/** Gives whether to go on: not if the store is down, nor in haste once a fetch has been slow to fail. */
async function sign(index: Index, stones: readonly IndexedStone[], inHaste: boolean): Promise<boolean> {
  const { db } = index;
  let goesOn = true;
  const results = await inBatches(stones, async (stone) => {
    const fetched = goesOn ? await fetchKnown(index, stone) : undefined;
    if (fetched === undefined) return [];
    if ("reference" in fetched) return [{ stone, signature: signatureOf(fetched) }];
    if (fetched.isStoreDown || (inHaste && fetched.wasSlow)) goesOn = false;
    return [];
  });
  db.transaction(() => {
    const signed: number[] = [];
    for (const { stone, signature } of results.flat()) {
      const sql = "select 1 from stones join unsigned on id = stone where id = ? and shape = ?";
      if (db.one(sql, stone.id, shapeOf(stone)) === undefined) continue;
      db.run("insert or replace into signatures values (?, ?)", stone.id, signature);
      db.run("delete from unsigned where stone = ?", stone.id);
      signed.push(stone.id);
    }
    if (signed.length === 0) return;
    // Searches that went past these stones while they had no signature are made again.
    db.run("update searches set behind = 0 where stone > ?", Math.min(...signed));
    db.run("update searches set ahead = ?1 - 1 where ahead >= ?1", Math.min(...signed));
  });
  return goesOn;
}

export function isUnsigned(db: Database, id: number): boolean {
  return db.one("select 1 from unsigned where stone = ?", id) !== undefined;
}

/** A stone's reference and policy, if the reference can be had. */
export async function openStone(index: Index, id: number): Promise<Known | undefined> {
  const { db } = index;
  const stone = indexedStone(db, id);
  if (stone === undefined) return undefined;
  const theft = db.one<{ reference: ArrayBuffer | null }>("select reference from thefts where stone = ?", id);
  if (theft?.reference) {
    return { reference: checkedReference(new Uint8Array(theft.reference), stone), policy: stone.policy };
  }
  if (isUnsigned(db, id)) return undefined;
  const known = await fetchKnown(index, stone);
  if (!("reference" in known)) return undefined;
  if (theft) {
    const sql = "update thefts set reference = ? where stone = (select id from stones where id = ? and shape = ?)";
    db.run(sql, known.reference.bytes, id, shapeOf(stone));
  }
  return known;
}

/** A stone whose reference cannot be had counts as unsigned until it can, whether or not it has a signature. */
async function fetchKnown(
  { client, db }: Index,
  stone: IndexedStone,
): Promise<Known | { isStoreDown: boolean; wasSlow: boolean }> {
  const started = Date.now();
  try {
    return {
      reference: await fetchReference(client.store, stone, AbortSignal.timeout(FETCH_MS)),
      policy: stone.policy,
    };
  } catch (error) {
    if (!(error instanceof FacetproofError)) throw error;
    const tookMs = Date.now() - started;
    const wasSlow = tookMs > FETCH_MS / 2;
    const retryAt = Date.now() + (wasSlow ? PATIENCE * tookMs : 0);
    db.run("insert or replace into unsigned select id, ? from stones where id = ?", retryAt, stone.id);
    return { isStoreDown: error instanceof TransientError, wasSlow };
  }
}

/** The signatures of the stones from `first` to `last`. SQLite joins each page's, which is thrice as fast as rows. */
export function* signaturePages(db: Database, first: number, last: number): Generator<Page<number>> {
  for (let from = first; from <= last; from += STONES_A_PAGE) {
    const page = db.one<{ keys: string; signatures: ArrayBuffer | null }>(
      `select json_group_array(stone) as keys, cast(group_concat(signature, '') as blob) as signatures
       from signatures where stone between ? and ?`,
      from,
      Math.min(from + STONES_A_PAGE - 1, last),
    );
    if (page?.signatures) yield { keys: JSON.parse(page.keys), signatures: new Uint8Array(page.signatures) };
  }
}
