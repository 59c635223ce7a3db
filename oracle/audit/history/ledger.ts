import type { AtBlock, ReadClient } from "../../chain/client.js";
import { type Appeal, readAppeals } from "../../chain/reads/appeals.js";
import { readableBlock } from "../../chain/reads/blocks.js";
import { readActors, readScanners, type Scanner } from "../../chain/reads/directory.js";
import { TransientError } from "../../errors.js";
import type { Party } from "./records.js";

/** A deployment as of one block, so that all that is read from it agrees. */
export interface Ledger {
  readonly client: ReadClient;
  readonly at: Required<AtBlock>;
  /** The newest block with the confirmations. It is older than `at` only if the node has dropped its state. */
  readonly confirmed: number;
  /** The earliest time that the next block can have. An idle chain's own clock stands still. */
  readonly nowSeconds: number;
  readonly disputeWindowSeconds: number;
  readonly scanners: ReadonlyMap<string, Scanner>;
  readonly parties: readonly Party[];
  partyAt(address: string): Party;
  /** Oldest first. */
  appealsOf(requestId: number): readonly Appeal[];
}

export async function openLedger(client: ReadClient): Promise<Ledger> {
  const { confirmed, ...at } = await readableBlock(client);
  const [block, disputeWindow, actors, scanners, appeals] = await Promise.all([
    client.provider.getBlock(at.blockTag),
    client.contracts.registry.disputeWindow(at),
    readActors(client, at),
    readScanners(client, at),
    readAppeals(client, at),
  ]);
  if (block === null) throw new TransientError(`The chain's node lacks its own block ${at.blockTag}. Try again.`);
  const parties = [...scanners, ...actors].map(({ address, name }) => ({ address, name }));
  const byAddress = new Map(parties.map((party) => [party.address, party]));
  const byRequest = new Map<number, Appeal[]>();
  for (const appeal of appeals) byRequest.set(appeal.requestId, [...(byRequest.get(appeal.requestId) ?? []), appeal]);
  return {
    client,
    at,
    confirmed,
    nowSeconds: Math.max(block.timestamp, Date.now() / 1000),
    disputeWindowSeconds: Number(disputeWindow),
    scanners: new Map(scanners.map((scanner) => [scanner.address, scanner])),
    parties,
    partyAt: (address) => byAddress.get(address) ?? { address, name: null },
    appealsOf: (requestId) => byRequest.get(requestId) ?? [],
  };
}
