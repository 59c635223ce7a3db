import { OUTCOMES, type Outcome } from "../../evidence/report.js";
import type { AtBlock, ReadClient } from "../client.js";
import { STATUSES, type Status } from "../enums.js";
import type { RequestStructOutput } from "../generated/contracts/Registry.js";
import { addressOrNone, allPages, numberOrNone, PAGE_SIZE, textOf } from "./decode.js";

export interface Request {
  readonly id: number;
  readonly stoneId: number;
  readonly status: Status;
  /** An overturned report keeps the outcome that it claimed, so never read this without `status`. */
  readonly outcome?: Outcome;
  readonly reasons: number;
  /** In parts of `RADIUS_UNIT`. */
  readonly width: number;
  readonly requester: string;
  readonly requestedAt: number;
  readonly requestedBlock: number;
  /** The key that attested the scan. */
  readonly scanner?: string;
  readonly commitment: string;
  readonly scanCid: string;
  readonly subject: string;
  /** When it was settled or expired. */
  readonly closedAt?: number;
  readonly closedBlock?: number;
  readonly lastSignedBlock?: number;
  /** The digest of the settling report, and the committee's epoch in which it was signed. */
  readonly reportDigest: string;
  readonly epoch: number;
}

export async function readRequest(client: ReadClient, requestId: number, at: AtBlock = {}): Promise<Request> {
  return decodeRequest(await client.contracts.registry.requestOf(requestId, at));
}

/** A stone's requests, oldest first. */
export async function readRequestsOf(client: ReadClient, stoneId: number, at: AtBlock = {}): Promise<Request[]> {
  const { registry } = client.contracts;
  return (await allPages((offset, limit) => registry.historyOf(stoneId, offset, limit, at))).map(decodeRequest);
}

/** The pending requests, oldest first. */
export async function readPendingRequests(client: ReadClient, at: AtBlock = {}): Promise<Request[]> {
  const pending: Request[] = [];
  for (;;) {
    const page = await client.contracts.registry.pendingRequests(pending.at(-1)?.id ?? 0, PAGE_SIZE, at);
    pending.push(...page.map(decodeRequest));
    if (page.length < PAGE_SIZE) return pending;
  }
}

export async function readLatestRequest(
  client: ReadClient,
  { stoneId, commitment }: Pick<Request, "stoneId" | "commitment">,
  at: AtBlock = {},
): Promise<Request | undefined> {
  const id = await client.contracts.registry.latestRequestOf(stoneId, commitment, at);
  return id === 0n ? undefined : readRequest(client, Number(id), at);
}

/** What a request pays now, in wei. */
export async function readRequestFee({ contracts }: ReadClient): Promise<bigint> {
  return contracts.protocol === 1 ? 0n : contracts.registry.requestFee();
}

/** A report's outcome, or what became of the request in place of one. */
export function standingOf({ status, outcome }: Pick<Request, "status" | "outcome">) {
  return status === "settled" ? (outcome ?? "pending") : status;
}

export function isStandingAccept(request: Pick<Request, "status" | "outcome">): boolean {
  return request.status === "settled" && request.outcome === "accepted";
}

export function decodeRequest(request: RequestStructOutput): Request {
  return {
    id: Number(request.id),
    stoneId: Number(request.stoneId),
    status: STATUSES[Number(request.status) - 1],
    outcome: OUTCOMES[Number(request.outcome) - 1],
    reasons: Number(request.reasons),
    width: Number(request.width),
    requester: request.requester,
    requestedAt: Number(request.requestedAt),
    requestedBlock: Number(request.requestedBlock),
    scanner: addressOrNone(request.scanner),
    commitment: request.commitment,
    scanCid: textOf(request, "scanCid"),
    subject: request.subject,
    closedAt: numberOrNone(request.closedAt),
    closedBlock: numberOrNone(request.closedBlock),
    lastSignedBlock: numberOrNone(request.lastSignedBlock),
    reportDigest: request.reportDigest,
    epoch: Number(request.epoch),
  };
}
