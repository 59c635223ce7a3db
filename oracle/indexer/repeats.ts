// A repeat is a later stone whose reference is, or was recut from, an earlier one. Nothing on the chain records it, so
// each is found from the references when it is first asked for, and kept.
import type { ReadClient } from "../chain/client.js";
import { isSure, type Relation } from "../lookup/compare.js";
import { searchAmong } from "../lookup/search.js";
import { shortList } from "../lookup/sieve.js";
import { specimenOfReference } from "../lookup/specimen.js";
import { type MatchSummary, matchSummaryOf } from "../wording/matches.js";
import { registryCollection, stoneCountOf } from "./collection.js";
import type { Database } from "./database.js";
import { type Index, withIndex } from "./open.js";
import { isUnsigned, openStone, type SigningOptions, signaturePages, signStones } from "./signatures.js";
import { ancestorsOf } from "./stones.js";

/** How many other stones one call may search from, and fetch: a few seconds' work. The next call goes on from there. */
const MOST_SEARCHES = 40;
const MOST_SIGNED = 2000;
/** A call that could not finish anyway only keeps up with the newest stones. */
const FEW_SEARCHES = 5;
/** A recut weighs no more than its stone, but for the instruments' errors. */
const MOST_GROWTH = 1.03;

export interface Repeat {
  /** The other stone, and whether it was registered before this one. */
  readonly stone: number;
  readonly earlier: boolean;
  /** What the later of the two is to the earlier. */
  readonly relation: Relation;
  /** Whether the other stone is reported stolen. */
  readonly stolen: boolean;
  /** Where facets agree, the chance that they would on another stone. */
  readonly chance?: number;
  readonly explanation: readonly string[];
}

export interface Repeats {
  readonly repeats: readonly Repeat[];
  /** An earlier stone, reported stolen, that this one or one of its ancestors is or was recut from. */
  readonly stolenAs: number | null;
}

export interface RepeatSearch {
  readonly stones: ReadonlyMap<number, Repeats>;
  /** The references that could not be fetched, and the stones that the budget did not reach. */
  readonly unavailable: number;
  readonly unsearched: number;
}

export interface RepeatOptions extends SigningOptions {
  readonly mostSearches?: number;
}

interface Progress {
  readonly behind: number;
  readonly theft: number;
  readonly ahead: number;
  readonly unexamined: number;
}

/** The repeats of some stones, in both directions. */
export function readRepeats(client: ReadClient, ids: readonly number[], options: RepeatOptions = {}) {
  return withIndex(client, async (index): Promise<RepeatSearch> => {
    const { db } = index;
    const first = [...new Set(ids.flatMap((id) => [id, ...ancestorsOf(db, id)]))];
    await signStones(index, { mostSigned: MOST_SIGNED, first, ...options });
    for (const id of first) await searchBehind(index, id);
    let budget = options.mostSearches ?? MOST_SEARCHES;
    const unsearched = new Set<number>();
    for (const id of ids) {
      const count = stoneCountOf(db);
      const alike = await alikeAhead(index, id, count);
      const pending = new Set([...alike.filter((later) => !progressOf(db, later).behind), ...unsearchedRecuts(db, id)]);
      for (const later of pending) {
        if (budget-- > 0) await searchBehind(index, later, !alike.includes(later));
        else unsearched.add(later);
      }
      if (!isUnsigned(db, id) && alike.every((later) => progressOf(db, later).behind)) advance(db, id, "ahead", count);
    }
    return resultOf(
      db,
      ids,
      ids.reduce((sum, id) => sum + progressOf(db, id).unexamined, unsearched.size),
    );
  });
}

/** The repeats of every stone that has any, after searching from the newest stones that have not been. */
export function readAllRepeats(client: ReadClient, options: RepeatOptions = {}) {
  return withIndex(client, async (index): Promise<RepeatSearch> => {
    const { db } = index;
    await signStones(index, { mostSigned: MOST_SIGNED, ...options });
    const pending = db.numbers(
      `select stone from signatures left join searches using (stone)
       where stone not in (select stone from unsigned) and (coalesce(behind, 0) = 0 or exists (
         select 1 from thefts where serial > theft and thefts.stone < signatures.stone and reference is not null))
       order by stone desc`,
    );
    const { mostSearches = pending.length > MOST_SEARCHES ? FEW_SEARCHES : MOST_SEARCHES } = options;
    for (const id of pending.slice(0, mostSearches)) await searchBehind(index, id);
    const ids = db.numbers(
      `with recursive family (id) as (select later from repeats union select stones.id from stones, family where parent = family.id)
       select id from family union select earlier from repeats`,
    );
    return resultOf(db, ids, Math.max(0, pending.length - mostSearches));
  });
}

/** Compares a stone with those before it, as far as it has not been. */
async function searchBehind(index: Index, id: number, theftsOnly = false): Promise<void> {
  const { db } = index;
  const progress = progressOf(db, id);
  const thefts = db.all<{ serial: number; stone: number }>(
    "select serial, stone from thefts where serial > ? and stone < ? order by serial",
    progress.theft,
    id,
  );
  const sieves = !progress.behind && !theftsOnly;
  if (!sieves && thefts.length === 0) return;
  const before = stampOf(db, id);
  const own = await openStone(index, id);
  if (own === undefined) return;
  const all = registryCollection(index, { last: id - 1, ancestors: ancestorsOf(db, id) });
  const collection = { ...all, pages: sieves ? all.pages : () => [], untested: thefts.map(({ stone }) => stone) };
  const { matches, unavailable, unexamined } = await searchAmong(specimenOfReference(own.reference), collection);
  db.transaction(() => {
    if (stampOf(db, id) !== before) return;
    for (const match of matches) {
      db.run("insert or replace into repeats values (?, ?, ?)", id, match.key, JSON.stringify(matchSummaryOf(match)));
    }
    const missed = thefts.find(({ stone }) => unavailable.includes(stone));
    advance(db, id, "theft", missed ? missed.serial - 1 : (thefts.at(-1)?.serial ?? 0));
    advance(db, id, "unexamined", unexamined);
    if (sieves) advance(db, id, "behind", 1);
  });
}

/** Changes if a reorganisation replaces the stone, or an earlier stone gets its signature, during a search. */
function stampOf(db: Database, id: number): string {
  const sql = "select shape, (select count(*) from unsigned where stone < ?1) as unsigned from stones where id = ?1";
  return JSON.stringify(db.one(sql, id));
}

/** The later stones, not yet looked at from this one, whose signatures it fits. */
async function alikeAhead(index: Index, id: number, count: number): Promise<number[]> {
  const first = Math.max(id, progressOf(index.db, id).ahead) + 1;
  const own = first > count ? undefined : await openStone(index, id);
  return own ? shortList(specimenOfReference(own.reference), signaturePages(index.db, first, count)) : [];
}

/** If the stone is stolen, the later stones that have not been tested as its recuts, the nearest in weight first. */
function unsearchedRecuts(db: Database, id: number): number[] {
  return db.numbers(
    `select later.id from thefts cross join stones as own on own.id = thefts.stone
     cross join stones as later on later.id > own.id and later.weightUg <= ? * own.weightUg
     left join searches on searches.stone = later.id
     where thefts.stone = ? and reference is not null and coalesce(theft, 0) < serial
       and later.id not in (select stone from unsigned)
     order by later.weightUg desc`,
    MOST_GROWTH,
    id,
  );
}

function progressOf(db: Database, id: number): Progress {
  return (
    db.one<Progress>("select * from searches where stone = ?", id) ?? { behind: 0, theft: 0, ahead: 0, unexamined: 0 }
  );
}

function advance(db: Database, id: number, field: keyof Progress, value: number): void {
  if (progressOf(db, id)[field] >= value) return;
  db.run(
    `insert into searches (stone, ${field}) select id, ?2 from stones where id = ?1
     on conflict do update set ${field} = max(${field}, ?2)`,
    id,
    value,
  );
}

function resultOf(db: Database, ids: readonly number[], unsearched: number): RepeatSearch {
  const isTheft = (repeat: Repeat) => repeat.earlier && repeat.stolen && isSure(repeat);
  const stones = ids.map((id): [number, Repeats] => {
    const repeats = repeatsOf(db, id);
    const theft = [...repeats, ...ancestorsOf(db, id).flatMap((ancestor) => repeatsOf(db, ancestor))].find(isTheft);
    return [id, { repeats, stolenAs: theft?.stone ?? null }];
  });
  return { stones: new Map(stones), unavailable: db.numbers("select count(*) from unsigned")[0], unsearched };
}

function repeatsOf(db: Database, id: number): Repeat[] {
  const rows = db.all<{ other: number; state: string; json: string }>(
    `select id as other, state, json from repeats join stones on id = later + earlier - ?1
     where later = ?1 or earlier = ?1 order by id`,
    id,
  );
  return rows.map(({ other, state, json }) => {
    const { relation, chance, explanation }: MatchSummary = JSON.parse(json);
    return { stone: other, earlier: other < id, relation, stolen: state === "stolen", chance, explanation };
  });
}
