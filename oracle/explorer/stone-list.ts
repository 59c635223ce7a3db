import type { Ledger } from "../audit/history/ledger.js";
import { idsNamedBy } from "../indexer/find.js";
import type { State } from "../indexer/stones.js";
import type { StoneList } from "./model.js";
import { cardIn } from "./stone-view.js";

const STONES_A_PAGE = 25;

/** Newest first. */
export function readStoneList(
  ledger: Ledger,
  { search, state, page }: { search: string; state?: State; page: number },
): Promise<StoneList> {
  return ledger.index.read((view) => {
    const total = view.stoneCount;
    const found =
      search === ""
        ? Array.from({ length: total }, (_, place) => total - place)
        : idsNamedBy(view.db, search, ledger.actors).filter((id) => id <= total);
    const inState = state && new Set(view.idsWhere("state", state));
    const ids = inState ? found.filter((id) => inState.has(id)) : found;
    const pages = Math.max(1, Math.ceil(ids.length / STONES_A_PAGE));
    const shown = Math.min(page, pages);
    const stones = ids
      .slice((shown - 1) * STONES_A_PAGE, shown * STONES_A_PAGE)
      .flatMap((id) => cardIn(ledger, view, id) ?? []);
    return { total, matches: ids.length, page: shown, pages, stones };
  });
}
