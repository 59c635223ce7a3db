import type { Appeal } from "../../chain/reads/appeals.js";
import { addressOrNone } from "../../chain/reads/decode.js";
import type { Request } from "../../chain/reads/requests.js";
import { readAppealedSettlement } from "../../chain/reads/settlement.js";
import { readSlashings } from "../../chain/reads/slashings.js";
import { RADIUS_UNIT } from "../../evidence/policy.js";
import { reasonNames } from "../../evidence/report.js";
import type { Ledger } from "./ledger.js";
import { type AppealRecord, type DisputeRecord, isoTime, timeOrNone } from "./records.js";

/** Undefined unless a point refuted the report. An accept that was made void on appeal is overturned without one. */
export async function readDispute(ledger: Ledger, request: Request): Promise<DisputeRecord | undefined> {
  if (request.status !== "overturned") return undefined;
  const refutation = await ledger.client.contracts.disputes.refutationOf(request.id, ledger.at);
  if (addressOrNone(refutation.refuter) === undefined) return undefined;
  const block = Number(refutation.blockNumber);
  return {
    request: request.id,
    stone: request.stoneId,
    time: isoTime(refutation.time),
    block,
    refuter: ledger.partyAt(refutation.refuter),
    point: Number(refutation.pointIndex),
    distance: Number(refutation.distance) / RADIUS_UNIT,
    slashed: await slashedIn(ledger, request, block),
  };
}

export async function readAppealRecord(ledger: Ledger, request: Request, appeal: Appeal): Promise<AppealRecord> {
  const isReplaced = appeal.reportDigest !== request.reportDigest;
  const { width } = isReplaced ? (await readAppealedSettlement(ledger.client, appeal)).report : request;
  return {
    appeal: appeal.id,
    request: request.id,
    stone: request.stoneId,
    time: isoTime(appeal.openedAt),
    block: appeal.openedBlock,
    appellant: ledger.partyAt(appeal.appellant),
    reported: { outcome: appeal.outcome, reasons: reasonNames(appeal.reasons), width: width / RADIUS_UNIT },
    ruling: appeal.ruling,
    deadline: isoTime(appeal.deadline),
    closedAt: timeOrNone(appeal.closedAt),
    slashed: appeal.slashed ? await slashedIn(ledger, request, appeal.closedBlock ?? 0) : [],
  };
}

async function slashedIn({ client }: Ledger, request: Request, block: number): Promise<DisputeRecord["slashed"]> {
  return (await readSlashings(client, request.id, block)).map(({ oracle, wei }) => ({ oracle, wei: wei.toString() }));
}
