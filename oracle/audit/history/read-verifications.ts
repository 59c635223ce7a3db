import { inBatches } from "../../chain/reads/batches.js";
import { isStandingAccept, type Request } from "../../chain/reads/requests.js";
import { findDiscredited } from "../../chain/reads/standings.js";
import { RADIUS_UNIT } from "../../evidence/policy.js";
import { reasonNames } from "../../evidence/report.js";
import type { Ledger } from "./ledger.js";
import { readAppealRecord, readDispute } from "./read-disputes.js";
import {
  type AppealRecord,
  type DisputeRecord,
  isoTime,
  type Records,
  type Standing,
  timeOrNone,
  type VerificationRecord,
} from "./records.js";

/** What has happened to a report since it settled. */
interface Sequel {
  readonly dispute?: DisputeRecord;
  readonly appeal?: AppealRecord;
  readonly discredited: boolean;
}

/** Some requests as records, with their refutations and appeals. */
export async function readVerifications(
  ledger: Ledger,
  requests: readonly Request[],
): Promise<Pick<Records, "verifications" | "disputes" | "appeals">> {
  const overturned = requests.filter(({ status }) => status === "overturned");
  const disputes = (await inBatches(overturned, (request) => readDispute(ledger, request))).flatMap(
    (each) => each ?? [],
  );
  const appealed = requests.flatMap((request) => ledger.appealsOf(request.id).map((appeal) => ({ request, appeal })));
  const appeals = await inBatches(appealed, ({ request, appeal }) => readAppealRecord(ledger, request, appeal));
  const accepts = requests
    .filter(isStandingAccept)
    .map((request) => ({ ...request, until: disputableUntil(ledger, request) }));
  const discredited = new Set(await findDiscredited(ledger.client, accepts, ledger.at));
  const disputeOf = new Map(disputes.map((dispute) => [dispute.request, dispute]));
  const appealOf = new Map(appeals.map((appeal) => [appeal.request, appeal]));
  const sequelOf = (id: number) => ({
    dispute: disputeOf.get(id),
    appeal: appealOf.get(id),
    discredited: discredited.has(id),
  });
  return {
    verifications: requests.map((request) => verificationRecord(ledger, request, sequelOf(request.id))),
    disputes: disputes.sort((a, b) => a.block - b.block),
    appeals: appeals.sort((a, b) => a.appeal - b.appeal),
  };
}

export function standingOf({ status, outcome }: Pick<Request, "status" | "outcome">): Standing {
  return status === "settled" ? (outcome ?? "pending") : status;
}

function verificationRecord(
  ledger: Ledger,
  request: Request,
  { dispute, appeal, discredited }: Sequel,
): VerificationRecord {
  const { closedAt, scanner } = request;
  const until = isStandingAccept(request) ? disputableUntil(ledger, request) : undefined;
  const fellOnAppeal = appeal?.reported.outcome === "accepted" && !isStandingAccept(request);
  return {
    request: request.id,
    stone: request.stoneId,
    outcome: standingOf(request),
    reasons: reasonNames(request.reasons),
    width: request.outcome === undefined ? null : request.width / RADIUS_UNIT,
    requester: ledger.partyAt(request.requester),
    requestedAt: isoTime(request.requestedAt),
    block: request.requestedBlock,
    closedAt: timeOrNone(closedAt),
    closedBlock: request.closedBlock ?? null,
    attested: scanner !== undefined,
    scanner: scanner
      ? { ...ledger.partyAt(scanner), revokedAt: timeOrNone(ledger.scanners.get(scanner)?.revokedAt) }
      : null,
    disputable: until !== undefined && (ledger.nowSeconds <= until || appeal?.ruling === "open"),
    disputableUntil: timeOrNone(until),
    overturnedAt: dispute?.time ?? (fellOnAppeal ? appeal.closedAt : null),
    ruling: appeal?.ruling ?? null,
    replaced: appeal?.ruling === "replaced" ? appeal.reported : null,
    discredited,
    commitment: request.commitment,
    scanCid: request.scanCid,
  };
}

/** An appeal that has not been ruled on keeps the window open until its deadline. */
function disputableUntil(ledger: Ledger, { id, closedAt = 0 }: Request): number {
  const appeal = ledger.appealsOf(id).at(-1);
  const stayedUntil = appeal?.ruling === "open" || appeal?.ruling === "lapsed" ? appeal.deadline : 0;
  return Math.max(closedAt + ledger.disputeWindowSeconds, stayedUntil);
}
