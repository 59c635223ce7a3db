import type { Ledger } from "../audit/history/ledger.js";
import { readHeldStone, stoneRecord } from "../audit/history/read-records.js";
import { standingOf } from "../audit/history/read-verifications.js";
import { inBatches } from "../chain/reads/batches.js";
import { decodeRequest } from "../chain/reads/requests.js";
import { findStoneIds } from "../indexer/find.js";
import { withIndex } from "../indexer/open.js";
import type { State } from "../indexer/stones.js";
import type { StoneCard, StoneList } from "./model.js";
import { cardOf } from "./stone-view.js";

const STONES_A_PAGE = 25;

/** Newest first. Without a search, only the stones on the page are read. */
export async function readStoneList(
  ledger: Ledger,
  { search, state, page }: { search: string; state?: State; page: number },
): Promise<StoneList> {
  const total = Number(await ledger.client.contracts.registry.stoneCount(ledger.at));
  const found =
    search === ""
      ? Array.from({ length: total }, (_, place) => total - place)
      : (await findStoneIds(ledger.client, search)).filter((id) => id <= total);
  const inState =
    state &&
    new Set(
      await withIndex(ledger.client, async ({ db }) => db.numbers("select id from stones where state = ?", state)),
    );
  const ids = inState ? found.filter((id) => inState.has(id)) : found;
  const pages = Math.max(1, Math.ceil(ids.length / STONES_A_PAGE));
  const shown = Math.min(page, pages);
  const stones = await inBatches(ids.slice((shown - 1) * STONES_A_PAGE, shown * STONES_A_PAGE), (id) =>
    readCard(ledger, id),
  );
  return { total, matches: ids.length, page: shown, pages, stones };
}

export async function readCard(ledger: Ledger, id: number): Promise<StoneCard> {
  const { registry } = ledger.client.contracts;
  const [stone, length] = await Promise.all([readHeldStone(ledger, id), registry.historyLength(id, ledger.at)]);
  const [latest] = length === 0n ? [] : await registry.historyOf(id, length - 1n, 1, ledger.at);
  return cardOf(stoneRecord(ledger, stone), latest ? standingOf(decodeRequest(latest)) : null);
}
