// A history that is read as it is wanted, from a copy of its lines. Each list can be gone through more than once.

import type { Entry } from "../../indexer/entries.js";
import type { Selection } from "../../indexer/selection.js";
import { Spool } from "../../indexer/spool.js";
import type { View } from "../../indexer/view.js";
import type { Ledger } from "./ledger.js";
import type { Records, Source, StoneRecord } from "./records.js";
import { type Describer, describerOf, type HistoryFilter, readSelected } from "./scope.js";
import type { HistoryEvent, KindOfRecord } from "./timeline.js";
import { eventOf, recordOf } from "./to-records.js";

const STONES_KEPT = 1000;

interface Feed {
  readonly source: Source;
  readonly caveats: readonly string[];
  /** Frees the copy. */
  close(): void;
}

/** The stones and their events, a stone's ancestors included, oldest first. */
export interface Timeline extends Feed {
  readonly stones: Iterable<StoneRecord>;
  readonly events: Iterable<HistoryEvent>;
}

export type Lists = { readonly [Name in keyof Records]: Iterable<Records[Name][number]> };

export interface Listing extends Feed {
  readonly own: Lists;
  readonly ancestors: Lists;
}

export async function openTimeline(ledger: Ledger, filter: HistoryFilter): Promise<Timeline> {
  const { copied, spool, describe, feed } = await open(ledger, filter, (view, spool, selection) =>
    view.spoolEntries(spool, selection),
  );
  const recent = new Map<number, StoneRecord>();
  const stoneOf = (id: number) => {
    if (recent.size > STONES_KEPT) recent.clear();
    const stone = recent.get(id) ?? describe(spool.stone(id));
    recent.set(id, stone);
    return stone;
  };
  return {
    ...feed,
    stones: mapped(spool.stones, describe),
    events: mapped(copied, (entry) => eventOf(ledger, entry, stoneOf(entry.stone))),
  };
}

export async function openListing(ledger: Ledger, filter: HistoryFilter): Promise<Listing> {
  const { copied, spool, describe, feed } = await open(ledger, filter, (view, spool, selection) => {
    const copy = (stones?: readonly number[]) => {
      const list = <Kind extends KindOfRecord["kind"]>(kind: Kind) => {
        const entries = stones?.length === 0 ? [] : view.spoolEntries(spool, { ...selection, stones, kind });
        type Told = Extract<KindOfRecord, { kind: Kind }>["record"];
        return mapped(entries, (entry: Entry) => recordOf(ledger, entry).record as Told);
      };
      const lists = { verifications: list("verification"), custody: list("custody") };
      return { ids: stones, lists: { ...lists, disputes: list("dispute"), appeals: list("appeal") } };
    };
    return [copy(selection.stones?.slice(-1)), copy(selection.stones?.slice(0, -1) ?? [])];
  });
  const [own, ancestors] = copied.map(({ ids, lists }) => ({
    stones: mapped(ids?.map((id) => spool.stone(id)) ?? spool.stones, describe),
    ...lists,
  }));
  return { ...feed, own, ancestors };
}

async function open<Copied>(
  ledger: Ledger,
  filter: HistoryFilter,
  copy: (view: View, spool: Spool, selection: Selection) => Copied,
): Promise<{ copied: Copied; spool: Spool; describe: Describer["describe"]; feed: Feed }> {
  const { spool, copied, line } = await readSelected(ledger, filter, (view, selection) => {
    const spool = new Spool(view);
    view.spoolStones(spool, selection);
    return { spool, copied: copy(view, spool, selection), line: selection.stones };
  });
  try {
    const { describe, caveats } = await describerOf(ledger, line);
    const { deployment, contracts } = ledger.client;
    const { chainId, registry } = deployment;
    const source = { chainId, registry, token: await contracts.custody.getAddress(), block: ledger.confirmed };
    return { copied, spool, describe, feed: { source, caveats, close: () => spool.close() } };
  } catch (error) {
    spool.close();
    throw error;
  }
}

export function mapped<Item, Result>(items: Iterable<Item>, change: (item: Item) => Result): Iterable<Result> {
  return {
    *[Symbol.iterator]() {
      for (const item of items) yield change(item);
    },
  };
}
