import type { Ledger } from "../audit/history/ledger.js";
import { readHeldStones, stoneRecord } from "../audit/history/read-records.js";

/** Up to this many stones, reading them all again is quick enough for a search to wait for. */
const FEW_STONES = 200;
const STALE_MS = 60_000;

interface Entry {
  readonly words: string;
  readonly holder: string;
}

/**
 * What each stone can be found by. In a large register a search waits only for the stones that are new, and the
 * rest are read again behind its back, so a search by holder can lag a minute behind a hand-over.
 */
export class SearchIndex {
  /** Stone `n` is at place `n - 1`. */
  private entries: readonly Entry[] = [];
  private readAt = performance.now();
  private ledger?: Ledger;
  private updating: Promise<unknown> = Promise.resolve();

  constructor(private readonly fewStones = FEW_STONES) {}

  /** Newest first, but a stone asked for by its number comes before all. */
  async find(ledger: Ledger, total: number, text: string): Promise<number[]> {
    const update = this.updating.then(() => this.update(ledger, total));
    this.updating = update.catch(() => undefined);
    await update;
    const words = folded(text).split(/\s+/).filter(Boolean);
    // Most addresses hold any given digit, so an address is matched only from its start.
    const matches = (entry: Entry) =>
      words.every((word) => entry.words.includes(word) || (word.startsWith("0x") && entry.holder.startsWith(word)));
    const numbered = Number(/^(?:#|no\.?|stone)?\s*(\d+)$/i.exec(text)?.[1]);
    const found = this.entries
      .slice(0, total)
      .flatMap((entry, place) => (place + 1 !== numbered && matches(entry) ? [place + 1] : []));
    return [...(numbered >= 1 && numbered <= total ? [numbered] : []), ...found.reverse()];
  }

  private async update(ledger: Ledger, total: number): Promise<void> {
    if (ledger === this.ledger) return;
    const kept = total <= this.fewStones ? [] : this.entries.slice(0, total);
    this.entries = [...kept, ...(await readEntries(ledger, kept.length, total))];
    this.ledger = ledger;
    if (kept.length === 0) this.readAt = performance.now();
    if (performance.now() - this.readAt > STALE_MS) void this.refresh(ledger, total);
  }

  private async refresh(ledger: Ledger, total: number): Promise<void> {
    this.readAt = Infinity;
    // Should this fail, the old entries serve until the next search tries again.
    const fresh = await readEntries(ledger, 0, total).catch(() => []);
    this.entries = [...fresh, ...this.entries.slice(fresh.length)];
    this.readAt = performance.now();
  }
}

async function readEntries(ledger: Ledger, from: number, to: number): Promise<Entry[]> {
  return (await readHeldStones(ledger, from, to)).map((stone) => {
    const { label, origin, holder } = stoneRecord(ledger, stone);
    return { words: folded(`${label} ${origin} ${holder?.name ?? ""}`), holder: holder?.address.toLowerCase() ?? "" };
  });
}

/** Without case or accents. */
function folded(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();
}
