import { getAddress, isAddress } from "ethers";
import type { ReadClient } from "../chain/client.js";
import { isLocalChain } from "../chain/networks.js";
import { InputError } from "../errors.js";
import { findDevAccount } from "../settings/dev-accounts.js";
import { quoted } from "../text.js";
import { filtered, type RecordFilter, withoutIdleStones } from "./history/filter.js";
import { type Ledger, openLedger } from "./history/ledger.js";
import { type HeldStone, readAllRecords, readHeldStone, readRecordsOf } from "./history/read-records.js";
import type { History, Records } from "./history/records.js";
import { withRepeats } from "./history/repeats.js";

const NO_RECORDS: Records = { stones: [], verifications: [], custody: [], disputes: [], appeals: [] };

interface HistoryFilter extends Omit<RecordFilter, "addresses"> {
  /** By default, every stone. */
  readonly stoneId?: number;
  /** An address, or the name of an actor or a scanner. */
  readonly actor?: string;
}

/** What the chain holds of one stone and its lineage, or of all stones. It is read from contract state, at one block. */
export async function readHistory(client: ReadClient, options: HistoryFilter = {}): Promise<History> {
  return withRepeats(client, await readFromChain(client, options), options.stoneId === undefined);
}

async function readFromChain(client: ReadClient, options: HistoryFilter): Promise<History> {
  const ledger = await openLedger(client);
  const filter = {
    ...options,
    addresses: options.actor === undefined ? undefined : addressesOf(ledger, options.actor),
  };
  const { chainId, registry } = client.deployment;
  const source = { chainId, registry, token: await client.contracts.custody.getAddress(), block: ledger.confirmed };
  if (options.stoneId === undefined) {
    return { ...source, ...withoutIdleStones(filtered(await readAllRecords(ledger), filter)), lineage: NO_RECORDS };
  }
  const stone = await readHeldStone(ledger, options.stoneId);
  const own = await readRecordsOf(ledger, [stone]);
  const lineage = await readRecordsOf(ledger, await ancestorsOf(ledger, stone));
  return { ...source, ...filtered(own, filter), lineage: filtered(lineage, filter) };
}

async function ancestorsOf(ledger: Ledger, stone: HeldStone): Promise<HeldStone[]> {
  const ancestors: HeldStone[] = [];
  for (let id = stone.parentId; id !== undefined; id = ancestors[0].parentId) {
    ancestors.unshift(await readHeldStone(ledger, id));
  }
  return ancestors;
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
