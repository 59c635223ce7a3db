import type { ReadClient } from "../../chain/client.js";
import { readableBlock } from "../../chain/reads/blocks.js";
import { type Actor, readActors, readScanners, type Scanner } from "../../chain/reads/directory.js";
import { TransientError } from "../../errors.js";
import { IndexAsOf, prepareIndex } from "../../indexer/as-of.js";
import type { Moment } from "../../indexer/past.js";
import type { Party } from "./records.js";

/** A deployment as of one block, so that all that is read from it agrees. */
export interface Ledger extends Moment {
  readonly client: ReadClient;
  readonly index: IndexAsOf;
  /** The earliest time that the next block can have. An idle chain's own clock stands still. */
  readonly nowSeconds: number;
  readonly actors: readonly Actor[];
  readonly scanners: ReadonlyMap<string, Scanner>;
  readonly parties: readonly Party[];
  partyAt(address: string): Party;
}

/** For a reader that will not try again. Its block is chosen last, lest a first indexing outlast that block's state. */
export async function openIndexedLedger(client: ReadClient): Promise<Ledger> {
  await prepareIndex(client);
  return openLedger(client);
}

export async function openLedger(client: ReadClient): Promise<Ledger> {
  const { registry } = client.contracts;
  const { confirmed, ...at } = await readableBlock(client);
  const [block, stoneCount, requestCount, actors, scanners] = await Promise.all([
    client.provider.getBlock(at.blockTag),
    registry.stoneCount(at),
    registry.requestCount(at),
    readActors(client, at),
    readScanners(client, at),
  ]);
  if (!block?.hash) throw new TransientError(`The chain's node lacks its own block ${at.blockTag}. Try again.`);
  const moment = {
    at,
    hash: block.hash,
    confirmed,
    stoneCount: Number(stoneCount),
    requestCount: Number(requestCount),
  };
  const parties = [...scanners, ...actors].map(({ address, name }) => ({ address, name }));
  const byAddress = new Map(parties.map((party) => [party.address, party]));
  return {
    ...moment,
    client,
    index: new IndexAsOf(client, moment),
    nowSeconds: Math.max(block.timestamp, Date.now() / 1000),
    actors,
    scanners: new Map(scanners.map((scanner) => [scanner.address, scanner])),
    parties,
    partyAt: (address) => byAddress.get(address) ?? { address, name: null },
  };
}
