import { addressOrNone, numberOrNone } from "../../chain/reads/decode.js";
import { decodeRequest, isStandingAccept, type Request } from "../../chain/reads/requests.js";
import { decodeStone, type Stone } from "../../chain/reads/stones.js";
import { explainFailure } from "../../chain/reverts.js";
import { RADIUS_UNIT } from "../../evidence/policy.js";
import { reasonNames } from "../../evidence/report.js";
import { UG_PER_CARAT } from "../../evidence/weight.js";
import { inBatches, readRange } from "../batches.js";
import type { Ledger } from "./ledger.js";
import { callPage } from "./page-decoder.js";
import {
  ACTIONS,
  type CustodyRecord,
  type DisputeRecord,
  isoTime,
  type Party,
  type Records,
  type Standing,
  type StoneRecord,
  type VerificationRecord,
} from "./records.js";

/** A stone with the part of its state that changes. */
export interface HeldStone extends Stone {
  readonly holding: { holder: string; receiver: string; flaggedBy: string; stepCount: bigint };
}

/** The stones from place `from` up to `to`, counted from 0. */
export async function readHeldStones({ client, at }: Ledger, from: number, to: number): Promise<HeldStone[]> {
  const { registry, custody } = client.contracts;
  return readRange(from, to, async (offset, limit) => {
    const [stones, holdings] = await Promise.all([
      callPage(registry, registry.stones, offset, limit, at),
      callPage(custody, custody.holdings, offset, limit, at),
    ]);
    return stones.map((stone, place) => ({ ...decodeStone(stone), holding: holdings[place] }));
  });
}

export async function readHeldStone({ client, at }: Ledger, id: number): Promise<HeldStone> {
  const { registry, custody } = client.contracts;
  const [stone, holding] = await Promise.all([registry.stoneOf(id, at), custody.holdingOf(id, at)]);
  return { ...decodeStone(stone), holding };
}

export async function readAllRecords(ledger: Ledger): Promise<Records> {
  const { registry } = ledger.client.contracts;
  const [stoneCount, requestCount] = await Promise.all([
    registry.stoneCount(ledger.at),
    registry.requestCount(ledger.at),
  ]);
  const stones = await readHeldStones(ledger, 0, Number(stoneCount));
  const requests = await readRange(0, Number(requestCount), async (offset, limit) =>
    (await callPage(registry, registry.requests, offset, limit, ledger.at)).map(decodeRequest),
  );
  return recordsOf(ledger, stones, requests);
}

export async function readRecordsOf(ledger: Ledger, stones: readonly HeldStone[]): Promise<Records> {
  const { registry } = ledger.client.contracts;
  const requests: Request[][] = [];
  for (const { id } of stones) {
    const length = Number(await registry.historyLength(id, ledger.at));
    const page = async (offset: number, limit: number) =>
      (await callPage(registry, registry.historyOf, id, offset, limit, ledger.at)).map(decodeRequest);
    requests.push(await readRange(0, length, page));
  }
  return recordsOf(ledger, stones, requests.flat());
}

async function recordsOf(ledger: Ledger, stones: readonly HeldStone[], requests: readonly Request[]): Promise<Records> {
  const overturned = requests.filter(({ status }) => status === "overturned");
  const disputes = await inBatches(overturned, (request) => readDispute(ledger, request));
  const disputeOf = new Map(disputes.map((dispute) => [dispute.request, dispute]));
  const verifications = requests.map((request) => verificationRecord(ledger, request, disputeOf.get(request.id)));
  const byRequest = new Map(verifications.map((verification) => [verification.request, verification]));
  const custody = await inBatches(stones, (stone) => readSteps(ledger, stone, byRequest));
  return {
    stones: stones.map((stone) => stoneRecord(ledger, stone)),
    verifications,
    custody: custody.flat().sort((a, b) => a.block - b.block),
    disputes: disputes.sort((a, b) => a.block - b.block),
  };
}

export function stoneRecord(ledger: Ledger, { holding, ...stone }: HeldStone): StoneRecord {
  return {
    id: stone.id,
    label: stone.label,
    origin: stone.origin,
    carats: stone.weightUg / UG_PER_CARAT,
    registrar: ledger.partyAt(stone.registrar),
    registeredAt: isoTime(stone.registeredAt),
    holder: partyOrNone(ledger, holding.holder),
    offeredTo: partyOrNone(ledger, holding.receiver),
    stolen: addressOrNone(holding.flaggedBy) !== undefined,
    parent: stone.parentId ?? null,
    children: stone.childIds,
    referenceHash: stone.referenceHash,
    referenceCid: stone.referenceCid,
  };
}

export function standingOf({ status, outcome }: Pick<Request, "status" | "outcome">): Standing {
  return status === "settled" ? (outcome ?? "pending") : status;
}

export function verificationRecord(ledger: Ledger, request: Request, dispute?: DisputeRecord): VerificationRecord {
  const { closedAt, scanner } = request;
  const until =
    isStandingAccept(request) && closedAt !== undefined ? closedAt + ledger.disputeWindowSeconds : undefined;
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
    attested: scanner !== undefined,
    scanner: scanner
      ? { ...ledger.partyAt(scanner), revokedAt: timeOrNone(ledger.scanners.get(scanner)?.revokedAt) }
      : null,
    disputable: until !== undefined && ledger.nowSeconds <= until,
    disputableUntil: timeOrNone(until),
    overturnedAt: dispute?.time ?? null,
    commitment: request.commitment,
    scanCid: request.scanCid,
  };
}

async function readSteps(
  ledger: Ledger,
  stone: HeldStone,
  verifications: ReadonlyMap<number, VerificationRecord>,
): Promise<CustodyRecord[]> {
  const { custody } = ledger.client.contracts;
  // The first step is always the registration, so a stone that never moved costs no call.
  const first: CustodyRecord = {
    stone: stone.id,
    step: 1,
    action: "registered",
    time: isoTime(stone.registeredAt),
    block: stone.registeredBlock,
    actor: ledger.partyAt(stone.registrar),
    counterparty: null,
    request: null,
    report: null,
  };
  const steps = await readRange(1, Number(stone.holding.stepCount), (offset, limit) =>
    callPage(custody, custody.stepsOf, stone.id, offset, limit, ledger.at),
  );
  const later = steps.map((step, place) => ({
    stone: stone.id,
    step: place + 2,
    action: ACTIONS[Number(step.action)],
    time: isoTime(step.time),
    block: Number(step.blockNumber),
    actor: ledger.partyAt(step.actor),
    counterparty: partyOrNone(ledger, step.counterparty),
    request: numberOrNone(step.requestId) ?? null,
    report: fateOf(verifications.get(Number(step.requestId))),
  }));
  return [first, ...later];
}

function fateOf(verification: VerificationRecord | undefined): CustodyRecord["report"] {
  if (verification === undefined) return null;
  if (verification.outcome === "overturned") return "overturned";
  return verification.disputable ? "disputable" : "final";
}

export async function readDispute(ledger: Ledger, request: Request): Promise<DisputeRecord> {
  const { disputes, committee } = ledger.client.contracts;
  const refutation = await disputes.refutationOf(request.id, ledger.at);
  const block = Number(refutation.blockNumber);
  const slashings = await committee
    .queryFilter(committee.filters.OracleSlashed(request.id), block, block)
    .catch((error) => Promise.reject(explainFailure(error)));
  return {
    request: request.id,
    stone: request.stoneId,
    time: isoTime(refutation.time),
    block,
    refuter: ledger.partyAt(refutation.refuter),
    point: Number(refutation.pointIndex),
    distance: Number(refutation.distance) / RADIUS_UNIT,
    slashed: slashings.map(({ args }) => ({ oracle: args.oracle, wei: args.amount.toString() })),
  };
}

function partyOrNone(ledger: Ledger, address: string): Party | null {
  return addressOrNone(address) === undefined ? null : ledger.partyAt(address);
}

function timeOrNone(seconds: number | undefined): string | null {
  return seconds === undefined ? null : isoTime(seconds);
}
