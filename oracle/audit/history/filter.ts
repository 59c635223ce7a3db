import type { Party, Records, Standing, VerificationRecord } from "./records.js";

export interface RecordFilter {
  /** The addresses of which at least one must have taken part. */
  readonly addresses?: ReadonlySet<string>;
  /** Keeps only verifications with one of these outcomes, and their disputes and appeals. */
  readonly outcomes?: readonly Standing[];
  /** Both ends count. A verification is dated by its request. */
  readonly since?: Date;
  readonly until?: Date;
}

/** The events that pass the filter. Every stone stays. */
export function filtered(records: Records, { addresses, outcomes, since, until }: RecordFilter): Records {
  const passes = (time: string, parties: readonly (Pick<Party, "address"> | null)[], ...standings: Standing[]) =>
    (since === undefined || new Date(time) >= since) &&
    (until === undefined || new Date(time) <= until) &&
    (addresses === undefined || parties.some((party) => party !== null && addresses.has(party.address))) &&
    (outcomes === undefined || standings.some((standing) => outcomes.includes(standing)));
  const byRequest = new Map(records.verifications.map((each) => [each.request, each]));
  return {
    stones: records.stones,
    verifications: records.verifications.filter((each) =>
      passes(each.requestedAt, [each.requester, each.scanner], ...standingsOf(each)),
    ),
    custody: records.custody.filter((each) => passes(each.time, [each.actor, each.counterparty])),
    disputes: records.disputes.filter(({ time, refuter, slashed }) =>
      passes(time, [refuter, ...slashed.map(({ oracle }) => ({ address: oracle }))], "overturned"),
    ),
    appeals: records.appeals.filter(({ time, request, appellant, slashed }) =>
      passes(
        time,
        [appellant, ...slashed.map(({ oracle }) => ({ address: oracle }))],
        ...standingsOf(byRequest.get(request)),
      ),
    ),
  };
}

/** An accept that was replaced on appeal is found as overturned, and by the outcome that took its place. */
function standingsOf(verification: VerificationRecord | undefined): Standing[] {
  if (verification === undefined) return [];
  return verification.overturnedAt === null ? [verification.outcome] : [verification.outcome, "overturned"];
}

export function withoutIdleStones(records: Records): Records {
  const named = new Set(
    [...records.verifications, ...records.custody, ...records.disputes, ...records.appeals].map(({ stone }) => stone),
  );
  return { ...records, stones: records.stones.filter(({ id }) => named.has(id)) };
}
