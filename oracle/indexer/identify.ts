import type { ReadClient } from "../chain/client.js";
import type { ReadOptions } from "../formats/read.js";
import type { PointSet } from "../geometry/types.js";
import { type SearchOptions, searchAmong } from "../lookup/search.js";
import type { Specimen } from "../lookup/specimen.js";
import { type Identification, specimenOf } from "../offline/identify.js";
import { caveatsOf, matchSummaryOf } from "../wording/matches.js";
import { registryCollection } from "./collection.js";
import { withIndex } from "./open.js";
import { type SigningOptions, signStones } from "./signatures.js";
import { ancestorsOf, indexedStone, type State } from "./stones.js";

export interface RegistrySearchOptions extends SearchOptions, Pick<SigningOptions, "onProgress"> {
  /** The stone that the specimen is cut from. Neither it nor its ancestors count as matches. */
  readonly parentId?: number;
}

export interface RegisteredName {
  readonly id: number;
  readonly label: string;
  readonly origin: string;
  readonly state: State;
  readonly stolen: boolean;
}

/** Which registered stones a scan is, and which stolen ones it was recut from. It is a file, or points in millimetres. */
export async function identifyScan(
  client: ReadClient,
  scan: string | PointSet,
  { read, ...options }: RegistrySearchOptions & { readonly read?: ReadOptions } = {},
): Promise<Identification<RegisteredName>> {
  return identifySpecimen(client, await specimenOf(scan, read), options);
}

export function identifySpecimen(
  client: ReadClient,
  specimen: Specimen,
  options: RegistrySearchOptions = {},
): Promise<Identification<RegisteredName>> {
  return withIndex(client, async (index) => {
    const { db } = index;
    const { parentId } = options;
    await signStones(index, { onProgress: options.onProgress });
    const ancestors = parentId === undefined ? [] : [parentId, ...ancestorsOf(db, parentId)];
    const collection = registryCollection(index, { ancestors });
    const { matches, shortListed, unexamined } = await searchAmong(specimen, collection, options);
    const missed = new Set(db.numbers("select stone from unsigned"));
    const counts = {
      searched: collection.size - missed.size,
      searchedForRecuts: collection.suspects.filter((id) => !missed.has(id)).length,
      shortListed,
      unexamined,
      unavailable: missed.size,
    };
    const caveats = caveatsOf(counts, specimen.shortfall);
    const named = matches.flatMap((match) => {
      const stone = indexedStone(db, match.key);
      if (stone === undefined) return [];
      const { id, label, origin, state } = stone;
      return [{ id, label, origin, state, stolen: state === "stolen", ...matchSummaryOf(match) }];
    });
    return { matches: named, ...counts, complete: caveats.length === 0, caveats };
  });
}
