import { Comparer, chanceOf, type Likeness, RELATIONS, type Relation, relationOf } from "./compare.js";
import type { Known } from "./known.js";
import { type Page, shortList } from "./sieve.js";
import { signatureOf } from "./signature.js";
import type { Specimen } from "./specimen.js";

/** About half a minute's work. Only stones with no large flat facets, or very loose policies, make so long a list. */
export const MOST_VERDICTS = 100;

/** Stones to search among, each known by a key. */
export interface Collection<Key> {
  readonly size: number;
  pages(): Iterable<Page<Key>>;
  /** Those that the specimen may have been recut from. */
  readonly suspects: readonly Key[];
  /** Those of them that are yet to be tested. By default, all. */
  readonly untested?: readonly Key[];
  /** Stones that are no match, because the specimen is known to come from them. */
  readonly excluded?: readonly Key[];
  /** Undefined when the stone's reference cannot be had. */
  open(key: Key): Promise<Known | undefined>;
}

export interface Match<Key> extends Likeness {
  readonly key: Key;
  readonly known: Known;
  readonly relation: Relation;
  /** With an agreement, the chance of as good a one among the stones searched. */
  readonly chance?: number;
}

export interface Found<Key> {
  /** Best first. */
  readonly matches: readonly Match<Key>[];
  readonly shortListed: number;
  /** Stones on the short list that the budget did not reach. */
  readonly unexamined: number;
  readonly unavailable: readonly Key[];
}

export interface SearchOptions {
  /** The most stones of the short list that get a verdict. */
  readonly mostVerdicts?: number;
}

/** The signatures make a short list, the verdict decides on it, and the suspects are tested for a recut. */
export async function searchAmong<Key>(
  specimen: Specimen,
  collection: Collection<Key>,
  { mostVerdicts = MOST_VERDICTS }: SearchOptions = {},
): Promise<Found<Key>> {
  const isWanted = (key: Key) => !collection.excluded?.includes(key);
  const all = shortList(specimen, collection.pages()).filter(isWanted);
  const suspects = new Set(collection.suspects);
  const listed = new Set(
    [...all.filter((key) => suspects.has(key)), ...all.filter((key) => !suspects.has(key))].slice(0, mostVerdicts),
  );
  const comparer = new Comparer(specimen);
  const matches: Match<Key>[] = [];
  const unavailable: Key[] = [];
  for (const key of new Set([...listed, ...(collection.untested ?? collection.suspects).filter(isWanted)])) {
    const known = await collection.open(key);
    if (known === undefined) {
      unavailable.push(key);
      continue;
    }
    const likeness = comparer.likenessTo(known, listed.has(key));
    const searched = suspects.has(key) ? suspects.size : collection.size;
    const relation = relationOf(likeness, searched);
    const chance = likeness.agreement && chanceOf(likeness.agreement, searched);
    if (relation) matches.push({ ...likeness, key, known, relation, chance });
  }
  return { matches: matches.sort(byMerit), shortListed: all.length, unexamined: all.length - listed.size, unavailable };
}

function byMerit<Key>(a: Match<Key>, b: Match<Key>): number {
  return (
    RELATIONS.indexOf(a.relation) - RELATIONS.indexOf(b.relation) ||
    (a.relation === "same" ? 0 : (a.chance ?? 1) - (b.chance ?? 1)) ||
    (a.facetResidualMm ?? 1) - (b.facetResidualMm ?? 1)
  );
}

/** A collection that is held in memory, in which every stone is a suspect. Its keys are places in the list. */
export function collectionOf(stones: readonly Known[]): Collection<number> {
  const keys = [...stones.keys()];
  return {
    size: keys.length,
    pages: () => keys.map((key) => ({ keys: [key], signatures: signatureOf(stones[key]) })),
    suspects: keys,
    open: async (key) => stones[key],
  };
}
