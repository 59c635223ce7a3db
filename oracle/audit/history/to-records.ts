// From what the index keeps to what a history says. Names, and all that changes with time alone, are added here.

import { standingOf } from "../../chain/reads/requests.js";
import { RADIUS_UNIT } from "../../evidence/policy.js";
import { reasonNames } from "../../evidence/report.js";
import { UG_PER_CARAT } from "../../evidence/weight.js";
import { type Entry, type IndexedStep, overturnedAt, Rank } from "../../indexer/entries.js";
import type { IndexedAppeal, IndexedRequest, Refutation } from "../../indexer/requests.js";
import type { IndexedStone } from "../../indexer/stones.js";
import type { Ledger } from "./ledger.js";
import {
  type AppealRecord,
  type CustodyRecord,
  type DisputeRecord,
  isoTime,
  type StoneRecord,
  timeOrNone,
  type VerificationRecord,
} from "./records.js";
import type { HistoryEvent, KindOfRecord } from "./timeline.js";

export function stoneRecord(
  ledger: Ledger,
  stone: IndexedStone,
  recovery?: { to: string; dueAt: number },
): StoneRecord {
  const { gradingReport, kimberley, holder, offer } = stone;
  return {
    id: stone.id,
    label: stone.label,
    origin: stone.origin,
    ...(gradingReport && { gradingReport }),
    ...(kimberley && { kimberley }),
    carats: stone.weightUg / UG_PER_CARAT,
    registrar: ledger.partyAt(stone.registrar),
    registeredAt: isoTime(stone.registeredAt),
    holder: holder === null ? null : ledger.partyAt(holder),
    offeredTo: offer ? ledger.partyAt(offer.receiver) : null,
    stolen: stone.state === "stolen",
    ...(recovery && { recovery: { to: ledger.partyAt(recovery.to), dueAt: isoTime(recovery.dueAt) } }),
    parent: stone.parentId ?? null,
    ...stone.descent,
    children: stone.childIds,
    referenceHash: stone.referenceHash,
    referenceCid: stone.referenceCid,
  };
}

export function eventOf(ledger: Ledger, entry: Entry, stone: StoneRecord): HistoryEvent {
  const told = recordOf(ledger, entry);
  const time = told.kind === "verification" ? told.record.requestedAt : told.record.time;
  return { time, block: told.record.block, stone, ...told };
}

export function recordOf(ledger: Ledger, { rank, item, stone, step, request }: Entry): KindOfRecord {
  if (step) return { kind: "custody", record: custodyRecord(ledger, stone, step, request) };
  if (request && rank === Rank.verification)
    return { kind: "verification", record: verificationRecord(ledger, request) };
  if (request?.refutation && rank === Rank.dispute) {
    return { kind: "dispute", record: disputeRecord(ledger, request, request.refutation) };
  }
  const appeal = request?.appeals?.find(({ id }) => id === item);
  if (request && appeal) return { kind: "appeal", record: appealRecord(ledger, request, appeal) };
  throw new TypeError(`The index has an event of stone ${stone}, but not its record.`);
}

export function verificationRecord(ledger: Ledger, request: IndexedRequest): VerificationRecord {
  const { scanner } = request;
  const appeal = request.appeals?.at(-1);
  return {
    request: request.id,
    stone: request.stoneId,
    outcome: standingOf(request),
    reasons: reasonNames(request.reasons),
    width: request.outcome === undefined ? null : request.width / RADIUS_UNIT,
    requester: ledger.partyAt(request.requester),
    requestedAt: isoTime(request.requestedAt),
    block: request.requestedBlock,
    closedAt: timeOrNone(request.closedAt),
    closedBlock: request.closedBlock ?? null,
    attested: scanner !== undefined,
    scanner: scanner
      ? { ...ledger.partyAt(scanner), revokedAt: timeOrNone(ledger.scanners.get(scanner)?.revokedAt) }
      : null,
    disputable: isDisputable(ledger, request),
    disputableUntil: timeOrNone(request.until),
    overturnedAt: timeOrNone(overturnedAt(request)),
    ruling: appeal?.ruling ?? null,
    replaced: appeal?.ruling === "replaced" ? reportedIn(appeal) : null,
    discredited: request.discredited ?? false,
    commitment: request.commitment,
    scanCid: request.scanCid,
  };
}

export function disputeRecord(ledger: Ledger, request: IndexedRequest, refutation: Refutation): DisputeRecord {
  return {
    request: request.id,
    stone: request.stoneId,
    time: isoTime(refutation.time),
    block: refutation.block,
    refuter: ledger.partyAt(refutation.refuter),
    point: refutation.point,
    distance: refutation.distance / RADIUS_UNIT,
    slashed: refutation.slashings,
  };
}

function appealRecord(ledger: Ledger, request: IndexedRequest, appeal: IndexedAppeal): AppealRecord {
  return {
    appeal: appeal.id,
    request: request.id,
    stone: request.stoneId,
    time: isoTime(appeal.openedAt),
    block: appeal.openedBlock,
    appellant: ledger.partyAt(appeal.appellant),
    reported: reportedIn(appeal),
    ruling: appeal.ruling,
    deadline: isoTime(appeal.deadline),
    closedAt: timeOrNone(appeal.closedAt),
    slashed: appeal.slashings,
  };
}

function custodyRecord(ledger: Ledger, stone: number, step: IndexedStep, request?: IndexedRequest): CustodyRecord {
  return {
    stone,
    step: step.step,
    action: step.action,
    basis: step.basis ?? null,
    ...(step.reenrolled && { reenrolled: true }),
    time: isoTime(step.time),
    block: step.block,
    actor: ledger.partyAt(step.actor),
    counterparty: step.counterparty === undefined ? null : ledger.partyAt(step.counterparty),
    request: step.requestId ?? null,
    report: step.basis === "altered" || request === undefined ? null : fateOf(ledger, request),
  };
}

function reportedIn({ outcome, reasons, width }: IndexedAppeal): AppealRecord["reported"] {
  return { outcome, reasons: reasonNames(reasons), width: width / RADIUS_UNIT };
}

function isDisputable({ nowSeconds }: Ledger, { until, appeals }: IndexedRequest): boolean {
  return until !== undefined && (nowSeconds <= until || appeals?.at(-1)?.ruling === "open");
}

function fateOf(ledger: Ledger, request: IndexedRequest): CustodyRecord["report"] {
  if (standingOf(request) !== "accepted") return "overturned";
  if (request.discredited) return "discredited";
  return isDisputable(ledger, request) ? "disputable" : "final";
}
