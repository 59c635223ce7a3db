import type { ReadClient } from "../chain/client.js";
import { type Lists, openListing } from "./history/feed.js";
import { openIndexedLedger } from "./history/ledger.js";
import type { History, Records } from "./history/records.js";
import type { HistoryFilter } from "./history/scope.js";

/** What the chain holds of one stone and its lineage, or of all stones, as of one block. All of it is held in memory. */
export async function readHistory(client: ReadClient, options: HistoryFilter = {}): Promise<History> {
  const { source, own, ancestors, caveats, close } = await openListing(await openIndexedLedger(client), options);
  try {
    return { ...source, ...gathered(own), lineage: gathered(ancestors), ...(caveats.length > 0 && { caveats }) };
  } finally {
    close();
  }
}

function gathered({ stones, verifications, custody, disputes, appeals }: Lists): Records {
  return {
    stones: [...stones],
    verifications: [...verifications],
    custody: [...custody],
    disputes: [...disputes],
    appeals: [...appeals],
  };
}
