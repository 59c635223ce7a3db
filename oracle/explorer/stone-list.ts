import { inBatches } from "../audit/batches.js";
import type { Ledger } from "../audit/history/ledger.js";
import { readHeldStone, readHeldStones, standingOf, stoneRecord } from "../audit/history/read-records.js";
import type { StoneRecord } from "../audit/history/records.js";
import { decodeRequest } from "../chain/reads/requests.js";
import type { StoneCard, StoneList } from "./model.js";
import { cardOf } from "./stone-view.js";

const STONES_A_PAGE = 25;

/** What a stone can be found by, in the form that a search takes. Stone `n` is at place `n - 1`. */
export type SearchIndex = readonly string[];

export async function readSearchIndex(ledger: Ledger): Promise<SearchIndex> {
  const stones = await readHeldStones(ledger, 0, await stoneCount(ledger));
  return stones.map((stone) => {
    const { label, origin, holder } = stoneRecord(ledger, stone);
    return searchable([label, origin, holder?.name ?? "", holder?.address ?? ""].join("\n"));
  });
}

/** Newest first, but a stone asked for by its number comes before all. Without a search, only the page is read. */
export async function readStoneList(
  ledger: Ledger,
  page: number,
  search?: { text: string; index: SearchIndex },
): Promise<StoneList> {
  const total = await stoneCount(ledger);
  const all = Array.from({ length: total }, (_, place) => total - place);
  const ids = search ? matching(all, search.index, search.text) : all;
  const pages = Math.max(1, Math.ceil(ids.length / STONES_A_PAGE));
  const shown = Math.min(page, pages);
  const stones = await inBatches(ids.slice((shown - 1) * STONES_A_PAGE, shown * STONES_A_PAGE), async (id) =>
    readCard(ledger, stoneRecord(ledger, await readHeldStone(ledger, id))),
  );
  return { total, matches: ids.length, page: shown, pages, stones };
}

function matching(ids: readonly number[], index: SearchIndex, text: string): number[] {
  const words = searchable(text).split(/\s+/).filter(Boolean);
  const numbered = Number(/^(?:#|no\.?|stone)?\s*(\d+)$/i.exec(text.trim())?.[1]);
  // Any digit or letter is in most addresses, so an address is matched only from its start.
  const holds = (entry: string, word: string) =>
    (word.startsWith("0x") ? entry : entry.slice(0, entry.lastIndexOf("\n"))).includes(word);
  const found = ids.filter((id) => id !== numbered && words.every((word) => holds(index[id - 1] ?? "", word)));
  return ids.includes(numbered) ? [numbered, ...found] : found;
}

/** Without case or accents. */
function searchable(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();
}

async function stoneCount({ client, at }: Ledger): Promise<number> {
  return Number(await client.contracts.registry.stoneCount(at));
}

async function readCard(ledger: Ledger, stone: StoneRecord): Promise<StoneCard> {
  const { registry } = ledger.client.contracts;
  const length = await registry.historyLength(stone.id, ledger.at);
  const [latest] = length === 0n ? [] : await registry.historyOf(stone.id, length - 1n, 1, ledger.at);
  return cardOf(stone, latest ? standingOf(decodeRequest(latest)) : null);
}
