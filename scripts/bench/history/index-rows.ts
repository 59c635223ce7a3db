import type { ReadClient } from "../../../oracle/chain/client.js";
import { Rank } from "../../../oracle/indexer/entries.js";
import { withIndex } from "../../../oracle/indexer/open.js";
import { indexedRequest, saveRequest } from "../../../oracle/indexer/requests.js";
import { indexedStone } from "../../../oracle/indexer/stones.js";

/** More than the explorer keeps answers for, so that none is served twice. */
const SAMPLED = 20;
/** A row that was read as of a later block is never taken for one that a reorganisation has undone. */
const FAR_AHEAD = 1e12;

/** What there is to ask for. */
export interface Sample {
  readonly stoneCount: number;
  readonly requestCount: number;
  readonly busiestCount: number;
  /** The busiest first, and then some spread over the registry. */
  readonly stones: readonly number[];
  readonly labels: readonly string[];
  readonly transactions: readonly string[];
}

export function sampleOf(client: ReadClient): Promise<Sample> {
  return withIndex(client, async ({ db }) => {
    const [stoneCount, requestCount] = ["stones", "requests"].map(
      (table) => db.numbers(`select count(*) from ${table}`)[0],
    );
    const busiest = db.one<{ stone: number; count: number }>(
      "select stone, count(*) as count from entries where rank = ? group by stone order by count desc limit 1",
      Rank.verification,
    );
    if (busiest === undefined) throw new Error("The registry has no request to measure.");
    const spread = Array.from({ length: SAMPLED }, (_, place) => Math.ceil(((place + 1) * stoneCount) / SAMPLED));
    const stones = [...new Set([busiest.stone, ...spread])];
    const hashes = db.all<{ hash: string }>("select distinct transactionHash as hash from events limit ?", SAMPLED);
    return {
      ...{ stoneCount, requestCount, busiestCount: busiest.count, stones },
      labels: stones.map((id) => indexedStone(db, id)?.label || String(id)),
      transactions: hashes.map(({ hash }) => hash),
    };
  });
}

/** Copies the `real` requests and their events under new numbers, in the index alone, until it holds `total`. */
export function copyRequests(client: ReadClient, real: number, total: number): Promise<void> {
  return withIndex(client, async ({ db }) => {
    const requests = Array.from({ length: real }, (_, place) => indexedRequest(db, place + 1) ?? []).flat();
    db.transaction(() => {
      for (let [count] = db.numbers("select count(*) from requests"); count < total; count += real) {
        for (const request of requests) saveRequest(db, { ...request, id: count + request.id }, FAR_AHEAD);
        db.run(
          `insert into events select block, position + 100 * ?1, name, '0x' || lower(hex(randomblob(32))), stone,
           request + ?1 from events where request <= ?2`,
          ...[count, real],
        );
      }
    });
  });
}
