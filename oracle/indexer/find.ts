import type { ReadClient } from "../chain/client.js";
import { type Actor, readActors } from "../chain/reads/directory.js";
import type { Database } from "./database.js";
import { folded } from "./folded.js";
import { withIndex } from "./open.js";
import { type IndexedStone, indexedStone, STATES } from "./stones.js";

/** Shorter starts of a hash or an address would match many by chance. */
const HEX = /^(?:0x([0-9a-f]{4,64})|([0-9a-f]{40}|[0-9a-f]{64}))$/;
const NUMBERED = /^(?:#|no\.?|stone)?(\d{1,14})$/;
const MOST_WORDS = 12;
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["retired", "cut"],
  ["flagged", "stolen"],
]);

export interface FoundStones {
  /** How many match, within the limit and beyond it. */
  readonly total: number;
  readonly stones: readonly (IndexedStone & { readonly holderName: string | null })[];
}

/**
 * The stones that the text names as a whole, or else by each of its words: by label, origin, papers, holder, state, or
 * the hash of a transaction. Newest first, but a stone asked for by its number comes before all.
 */
export async function findStones(client: ReadClient, text: string, { limit = Infinity } = {}): Promise<FoundStones> {
  const actors = await readActors(client);
  const nameOf = (holder: string | null) => actors.find(({ address }) => address === holder)?.name ?? null;
  return withIndex(client, async ({ db }) => {
    const ids = idsNamedBy(db, text, actors);
    const stones = ids.slice(0, limit).flatMap((id) => indexedStone(db, id) ?? []);
    return { total: ids.length, stones: stones.map((stone) => ({ ...stone, holderName: nameOf(stone.holder) })) };
  });
}

export function idsNamedBy(db: Database, text: string, actors: readonly Actor[]): number[] {
  const whole = folded(text);
  if (whole === "") return [];
  const words = [...new Set(text.split(/\s+/).map(folded).filter(Boolean))];
  const holdersNamed = (word: string) =>
    actors.filter(({ name }) => folded(name).includes(word)).map(({ address }) => address.toLowerCase());
  const matching = (word: string) => idsMatching(db, word, holdersNamed(word));
  const byWords = words.length > 1 && words.length <= MOST_WORDS ? words.map(matching).reduce(common) : [];
  const numbered = db.numbers("select id from stones where id = ?", Number(NUMBERED.exec(whole)?.[1] ?? 0));
  return [...new Set([...numbered, ...[...matching(whole), ...byWords].sort((a, b) => b - a)])];
}

function common(first: readonly number[], second: readonly number[]): number[] {
  const others = new Set(second);
  return first.filter((id) => others.has(id));
}

function idsMatching(db: Database, word: string, holders: readonly string[]): number[] {
  const [, start, bare] = HEX.exec(word) ?? [];
  const hex = (start ?? bare) ? `0x${start ?? bare}` : null;
  const state = STATES.find((each) => each === (SYNONYMS.get(word) ?? word)) ?? null;
  // One list in one row is read several times faster than a row for each stone.
  const row = db.one<{ ids: string }>(
    `with touched as (select stone, request from events where transactionHash between ?2 and ?2 || 'g')
     select json_group_array(id) as ids from stones
     where instr(words, ?1) or state = ?3 or holder in (select value from json_each(?4))
       or (?2 is not null and (
         holder between ?2 and ?2 || 'g' or id in (select stone from touched)
         or id in (select stone from events where request in (select request from touched))))`,
    word,
    hex,
    state,
    JSON.stringify(holders),
  );
  return JSON.parse(row?.ids ?? "[]");
}

/** The stones whose grading report has this number, and no other laboratory than this one. */
export function stonesWithReport(
  client: ReadClient,
  report: { laboratory: string; number: string },
): Promise<number[]> {
  const [laboratory, number] = [folded(report.laboratory), folded(report.number)];
  return withIndex(client, async ({ db }) =>
    db.numbers("select id from stones where report = ? order by id", number).filter((id) => {
      const theirs = folded(indexedStone(db, id)?.gradingReport?.laboratory ?? "");
      return theirs === laboratory || theirs === "" || laboratory === "";
    }),
  );
}
