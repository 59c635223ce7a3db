// What a history is of: which stones, under which filter, and with what that the index does not keep.
import { getAddress, isAddress } from "ethers";
import { isLocalChain } from "../../chain/networks.js";
import { readRecovery } from "../../chain/reads/custody.js";
import { refusal } from "../../chain/reverts.js";
import { InputError } from "../../errors.js";
import { orFailure } from "../../indexer/alerts.js";
import { readAllRepeats, readRepeats } from "../../indexer/repeats.js";
import type { EntryFilter, Selection } from "../../indexer/selection.js";
import type { IndexedStone } from "../../indexer/stones.js";
import type { View } from "../../indexer/view.js";
import { gapsOf, NO_REPEATS } from "../../indexer/wording.js";
import { findDevAccount } from "../../settings/dev-accounts.js";
import { quoted } from "../../text.js";
import type { Ledger } from "./ledger.js";
import type { Standing, StoneRecord } from "./records.js";
import { stoneRecord } from "./to-records.js";

export interface HistoryFilter extends Omit<EntryFilter, "addresses"> {
  /** By default, every stone. */
  readonly stoneId?: number;
  /** An address, or the name of an actor or a scanner. */
  readonly actor?: string;
  readonly outcomes?: readonly Standing[];
}

/** Looks at the index with the selection that a filter means. */
export async function readSelected<Result>(
  ledger: Ledger,
  { stoneId, actor, ...filter }: HistoryFilter,
  look: (view: View, selection: Selection) => Result,
): Promise<Result> {
  const addresses = actor === undefined ? undefined : addressesOf(ledger, actor);
  if (stoneId === undefined) return ledger.index.read((view) => look(view, { ...filter, addresses }));
  if (!(stoneId >= 1 && stoneId <= ledger.stoneCount)) throw refusal("UnknownStone", stoneId);
  await ledger.index.distrust(stoneId);
  return ledger.index.read((view) => look(view, { ...filter, addresses, stones: lineOf(view, stoneId) }));
}

/** From the rough to the stone. */
function lineOf(view: View, id: number): number[] {
  const line: number[] = [];
  for (let stone = view.stone(id); stone; stone = view.stone(stone.parentId ?? 0)) line.unshift(stone.id);
  if (line.length === 0) throw refusal("UnknownStone", id);
  return line;
}

/** A firm may have several keys under one name, and the name then means them all. */
function addressesOf({ parties, client }: Ledger, actor: string): Set<string> {
  const named = parties.filter(({ name }) => name?.toLowerCase() === actor.toLowerCase());
  // An address means itself, even if someone was named to look like it.
  if (actor.startsWith("0x") && isAddress(actor)) return new Set([getAddress(actor)]);
  if (named.length > 0) return new Set(named.map(({ address }) => address));
  const account = isLocalChain(client.deployment) ? findDevAccount(actor) : undefined;
  if (account !== undefined) return new Set([account.address]);
  throw new InputError(
    `--actor: no one is named ${quoted(actor)}. Give an address, or a name from "facetproof actor list".`,
  );
}

export interface Describer {
  describe(stone: IndexedStone): StoneRecord;
  /** Why a repeat may have been missed. */
  readonly caveats: readonly string[];
}

/** Gives records their repeats, which the chain does not record, and the last of a `line` its notice of recovery. */
export async function describerOf(ledger: Ledger, line?: readonly number[]): Promise<Describer> {
  const { client, at } = ledger;
  const own = line?.at(-1);
  const [search, recovery] = await Promise.all([
    orFailure(line ? readRepeats(client, line) : readAllRepeats(client)),
    own === undefined ? undefined : readRecovery(client, own, at),
  ]);
  return {
    describe(stone) {
      const { repeats, stolenAs } = search.stones.get(stone.id) ?? NO_REPEATS;
      const record = stoneRecord(ledger, stone, stone.id === own ? recovery : undefined);
      return { ...record, ...(repeats.length > 0 && { repeats }), ...(stolenAs !== null && { stolenAs }) };
    },
    caveats: gapsOf(search),
  };
}
