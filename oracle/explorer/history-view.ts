import { exportHistory } from "../audit/history/export.js";
import type { Ledger } from "../audit/history/ledger.js";
import { type HistoryFilter, readSelected } from "../audit/history/scope.js";
import { eventOf, stoneRecord } from "../audit/history/to-records.js";
import { visible } from "../text.js";
import { RefusalError, type Reply } from "./http.js";
import type { EventList } from "./model.js";
import { stepOf } from "./stone-view.js";

const EVENTS_A_PAGE = 50;
const MOST_DOWNLOADS = 8;

const FILES = {
  csv: { type: "text/csv", ending: "csv" },
  epcis: { type: "application/ld+json", ending: "jsonld" },
};

export function readEventList(ledger: Ledger, filter: HistoryFilter, wanted: number): Promise<EventList> {
  return readSelected(ledger, filter, (view, selection) => {
    const total = view.count(selection);
    const pages = Math.max(1, Math.ceil(total / EVENTS_A_PAGE));
    const page = Math.min(wanted, pages);
    const entries = view.page(selection, {
      limit: EVENTS_A_PAGE,
      offset: (page - 1) * EVENTS_A_PAGE,
      newestFirst: true,
    });
    const steps = entries.flatMap((entry) => {
      const stone = view.stone(entry.stone);
      return stone
        ? [{ ...stepOf(eventOf(ledger, entry, stoneRecord(ledger, stone))), label: visible(stone.label) }]
        : [];
    });
    return { total, page, pages, steps };
  });
}

/** Each download keeps a copy of its lines in the temporary folder, so only a few run at once. */
export class Downloads {
  private running = 0;

  async start(ledger: Ledger, filter: HistoryFilter, format: keyof typeof FILES): Promise<Reply> {
    if (this.running >= MOST_DOWNLOADS)
      throw new RefusalError(429, "Other downloads are running. Try again in a minute.");
    this.running++;
    const { text } = await exportHistory(ledger, filter, { format }).catch((error) => {
      this.running--;
      throw error;
    });
    const { type, ending } = FILES[format];
    const name = filter.stoneId === undefined ? "history" : `stone-${filter.stoneId}`;
    return { type, body: text.once("close", () => this.running--), file: `${name}.${ending}` };
  }
}
