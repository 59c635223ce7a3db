import { inBatches, readRange } from "../../chain/reads/batches.js";
import { type Custody, readRecovery, readStepPage } from "../../chain/reads/custody.js";
import { addressOrNone } from "../../chain/reads/decode.js";
import { type Descent, plainDescent, readDescent, readDescentPage } from "../../chain/reads/lineage.js";
import { callPage } from "../../chain/reads/page-decoder.js";
import { type Papers, readPapersPage } from "../../chain/reads/papers.js";
import { decodeRequest, type Request } from "../../chain/reads/requests.js";
import { decodeStone, type Stone } from "../../chain/reads/stones.js";
import { UG_PER_CARAT } from "../../evidence/weight.js";
import { confirmedPart } from "./confirmed-part.js";
import type { Ledger } from "./ledger.js";
import { readVerifications } from "./read-verifications.js";
import {
  type CustodyRecord,
  isoTime,
  type Party,
  type Records,
  type StoneRecord,
  type VerificationRecord,
} from "./records.js";

/** A stone with the part of its state that changes. */
export interface HeldStone extends Stone, Pick<Custody, "recovery"> {
  readonly papers?: Papers;
  readonly descent?: Descent;
  readonly holding: { holder: string; receiver: string; flaggedBy: string; stepCount: bigint };
}

/** The stones from place `from` up to `to`, counted from 0. */
async function readHeldStones({ client, at }: Ledger, from: number, to: number): Promise<HeldStone[]> {
  const { registry, custody } = client.contracts;
  return readRange(from, to, async (offset, limit) => {
    const [stones, holdings, papers, descents] = await Promise.all([
      callPage(registry, registry.stones, offset, limit, at),
      callPage(custody, custody.holdings, offset, limit, at),
      readPapersPage(client, offset, limit, at),
      readDescentPage(client, offset, limit, at),
    ]);
    return stones.map((stone, place) => ({
      ...decodeStone(stone),
      holding: holdings[place],
      papers: papers[place],
      descent: descents[place],
    }));
  });
}

export async function readHeldStone({ client, at }: Ledger, id: number): Promise<HeldStone> {
  const { registry, custody } = client.contracts;
  const [stone, holding, recovery, [papers], [descent]] = await Promise.all([
    registry.stoneOf(id, at),
    custody.holdingOf(id, at),
    readRecovery(client, id, at),
    readPapersPage(client, Math.max(0, id - 1), 1, at),
    readDescentPage(client, Math.max(0, id - 1), 1, at),
  ]);
  return { ...decodeStone(stone), holding, recovery, papers, descent };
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
  const reports = await readVerifications(ledger, requests);
  const byRequest = new Map(reports.verifications.map((verification) => [verification.request, verification]));
  const custody = await inBatches(stones, (stone) => readSteps(ledger, stone, byRequest));
  const records = {
    stones: stones.map((stone) => stoneRecord(ledger, stone)),
    ...reports,
    custody: custody.flat().sort((a, b) => a.block - b.block),
  };
  return ledger.confirmed < ledger.at.blockTag ? confirmedPart(records, ledger.confirmed) : records;
}

export function stoneRecord(ledger: Ledger, { holding, ...stone }: HeldStone): StoneRecord {
  return {
    id: stone.id,
    label: stone.label,
    origin: stone.origin,
    ...stone.papers,
    carats: stone.weightUg / UG_PER_CARAT,
    registrar: ledger.partyAt(stone.registrar),
    registeredAt: isoTime(stone.registeredAt),
    holder: partyOrNone(ledger, holding.holder),
    offeredTo: partyOrNone(ledger, holding.receiver),
    stolen: addressOrNone(holding.flaggedBy) !== undefined,
    ...(stone.recovery && {
      recovery: { to: ledger.partyAt(stone.recovery.to), dueAt: isoTime(stone.recovery.dueAt) },
    }),
    parent: stone.parentId ?? null,
    ...(stone.descent ?? plainDescent(stone)),
    children: stone.childIds,
    referenceHash: stone.referenceHash,
    referenceCid: stone.referenceCid,
  };
}

async function readSteps(
  ledger: Ledger,
  stone: HeldStone,
  verifications: ReadonlyMap<number, VerificationRecord>,
): Promise<CustodyRecord[]> {
  // The first step is always the registration, so a stone that never moved costs no call.
  const first: CustodyRecord = {
    stone: stone.id,
    step: 1,
    action: "registered",
    basis: null,
    time: isoTime(stone.registeredAt),
    block: stone.registeredBlock,
    actor: ledger.partyAt(stone.registrar),
    counterparty: null,
    request: null,
    report: null,
  };
  const steps = await readRange(1, Number(stone.holding.stepCount), (offset, limit) =>
    readStepPage(ledger.client, { stoneId: stone.id, offset, limit }, ledger.at),
  );
  const isReenrolled =
    stone.childIds.length === 1 && (await readDescent(ledger.client, { id: stone.childIds[0] }, ledger.at)).reenrolled;
  const later = steps.map((step, place) => ({
    stone: stone.id,
    step: place + 2,
    action: step.action,
    basis: step.basis ?? null,
    ...(isReenrolled && step.action === "cut" && { reenrolled: true as const }),
    time: isoTime(step.time),
    block: step.block,
    actor: ledger.partyAt(step.actor),
    counterparty: step.counterparty === undefined ? null : ledger.partyAt(step.counterparty),
    request: step.requestId ?? null,
    report: step.basis === "altered" ? null : fateOf(verifications.get(step.requestId ?? 0)),
  }));
  return [first, ...later];
}

function fateOf(verification: VerificationRecord | undefined): CustodyRecord["report"] {
  if (verification === undefined) return null;
  if (verification.outcome !== "accepted") return "overturned";
  if (verification.discredited) return "discredited";
  return verification.disputable ? "disputable" : "final";
}

function partyOrNone(ledger: Ledger, address: string): Party | null {
  return addressOrNone(address) === undefined ? null : ledger.partyAt(address);
}
