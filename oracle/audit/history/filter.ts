import type { Party, Records, Standing } from "./records.js";

export interface RecordFilter {
  /** The addresses of which at least one must have taken part. */
  readonly addresses?: ReadonlySet<string>;
  /** Keeps only verifications with one of these outcomes, and their disputes. */
  readonly outcomes?: readonly Standing[];
  /** Both ends count. A verification is dated by its request. */
  readonly since?: Date;
  readonly until?: Date;
}

/** The events that pass the filter. Every stone stays. */
export function filtered(records: Records, { addresses, outcomes, since, until }: RecordFilter): Records {
  const passes = (time: string, parties: readonly (Pick<Party, "address"> | null)[], outcome?: Standing) =>
    (since === undefined || new Date(time) >= since) &&
    (until === undefined || new Date(time) <= until) &&
    (addresses === undefined || parties.some((party) => party !== null && addresses.has(party.address))) &&
    (outcomes === undefined || (outcome !== undefined && outcomes.includes(outcome)));
  return {
    stones: records.stones,
    verifications: records.verifications.filter((each) =>
      passes(each.requestedAt, [each.requester, each.scanner], each.outcome),
    ),
    custody: records.custody.filter((each) => passes(each.time, [each.actor, each.counterparty])),
    disputes: records.disputes.filter(({ time, refuter, slashed }) =>
      passes(time, [refuter, ...slashed.map(({ oracle }) => ({ address: oracle }))], "overturned"),
    ),
  };
}

export function withoutIdleStones(records: Records): Records {
  const named = new Set([...records.verifications, ...records.custody, ...records.disputes].map(({ stone }) => stone));
  return { ...records, stones: records.stones.filter(({ id }) => named.has(id)) };
}
