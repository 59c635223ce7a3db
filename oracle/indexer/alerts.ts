import type { ReadClient } from "../chain/client.js";
import { inBatches } from "../chain/reads/batches.js";
import { readCustody } from "../chain/reads/custody.js";
import { FacetproofError } from "../errors.js";
import { type RepeatSearch, type Repeats, readRepeats } from "./repeats.js";
import { gapsOf, NO_REPEATS, warningsOf } from "./wording.js";

/** What whoever has a stone in hand must be told, whatever its verdict. */
export interface Alerts extends Repeats {
  /** Whether it is reported stolen, under its own number or as the stone `stolenAs`. */
  readonly stolen: boolean;
  /** The same in sentences, a theft first, and then what the search for repeats left out. */
  readonly warnings: readonly string[];
}

/** A stone's own flag is read from the chain, so it is told even if the search for repeats fails. */
export async function readAlerts(client: ReadClient, stoneId: number): Promise<Alerts> {
  return (await readAlertsOfEach(client, [stoneId]))[0];
}

export async function readAlertsOfEach(client: ReadClient, ids: readonly number[]): Promise<Alerts[]> {
  const search = await orFailure(readRepeats(client, ids));
  return inBatches(ids, async (id) => {
    const stolen = (await readCustody(client, id)).flaggedBy !== undefined;
    const { repeats, stolenAs } = search.stones.get(id) ?? NO_REPEATS;
    const warnings = [...warningsOf({ id, stolen, stolenAs, repeats }), ...gapsOf(search)];
    return { stolen: stolen || stolenAs !== null, stolenAs, repeats, warnings };
  });
}

/** A node that serves no logs, say, must not stop a verdict or a history from being shown. */
export function orFailure(search: Promise<RepeatSearch>): Promise<RepeatSearch & { failure?: string }> {
  return search.catch((error) => {
    if (!(error instanceof FacetproofError)) throw error;
    return { stones: new Map(), unavailable: 0, unsearched: 0, failure: error.message };
  });
}
