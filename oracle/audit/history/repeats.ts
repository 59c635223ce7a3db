import type { ReadClient } from "../../chain/client.js";
import { orFailure } from "../../indexer/alerts.js";
import { readAllRepeats, readRepeats } from "../../indexer/repeats.js";
import { gapsOf, NO_REPEATS } from "../../indexer/wording.js";
import type { History, Records, StoneRecord } from "./records.js";

/** A history with each stone's repeats, which the chain does not record. `isWhole` is true for every stone's. */
export async function withRepeats(client: ReadClient, history: History, isWhole: boolean): Promise<History> {
  const ids = [...history.lineage.stones, ...history.stones].map(({ id }) => id);
  const search = await orFailure(isWhole ? readAllRepeats(client) : readRepeats(client, ids));
  const marked = (stone: StoneRecord): StoneRecord => {
    const { repeats, stolenAs } = search.stones.get(stone.id) ?? NO_REPEATS;
    return { ...stone, ...(repeats.length > 0 && { repeats }), ...(stolenAs !== null && { stolenAs }) };
  };
  const markedIn = (records: Records) => ({ ...records, stones: records.stones.map(marked) });
  const caveats = gapsOf(search);
  return {
    ...history,
    ...markedIn(history),
    lineage: markedIn(history.lineage),
    ...(caveats.length > 0 && { caveats }),
  };
}
