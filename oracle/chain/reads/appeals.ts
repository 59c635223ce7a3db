import { OUTCOMES, type Outcome } from "../../evidence/report.js";
import type { AtBlock, ReadClient } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { RULINGS, type Ruling } from "../enums.js";
import type { IAppeals } from "../generated/contracts/Appeals.js";
import { allPages, numberOrNone } from "./decode.js";

export interface Appeal {
  readonly id: number;
  readonly requestId: number;
  readonly appellant: string;
  readonly ruling: Ruling;
  /** Whether the ruling cost the report's signers their bonds. */
  readonly slashed: boolean;
  readonly openedAt: number;
  readonly openedBlock: number;
  /** The last moment for a vote. */
  readonly deadline: number;
  readonly closedAt?: number;
  readonly closedBlock?: number;
  /** The appealed report: what it said, and where its signatures are. */
  readonly outcome: Outcome;
  readonly reasons: number;
  readonly reportDigest: string;
  readonly epoch: number;
  readonly settledBlock: number;
}

export async function readAppeal(client: ReadClient, appealId: number, at: AtBlock = {}): Promise<Appeal> {
  return decodeAppeal(await requireProtocol2(client, "An appeal").appeals.appealOf(appealId, at));
}

export async function readLatestAppeal(
  client: ReadClient,
  requestId: number,
  at: AtBlock = {},
): Promise<Appeal | undefined> {
  const id = await client.contracts.appeals?.latestAppealOf(requestId, at);
  return id ? readAppeal(client, Number(id), at) : undefined;
}

/** Every appeal, oldest first. Each costs a bond, so there are few. */
export async function readAppeals({ contracts: { appeals } }: ReadClient, at: AtBlock = {}): Promise<Appeal[]> {
  if (appeals === undefined) return [];
  return (await allPages((offset, limit) => appeals.appeals(offset, limit, at))).map(decodeAppeal);
}

/** One that closes while the pages are read can hide another until the next reading. */
export async function readOpenAppeals({ contracts: { appeals } }: ReadClient): Promise<Appeal[]> {
  if (appeals === undefined) return [];
  return (await allPages((offset, limit) => appeals.openAppeals(offset, limit))).map(decodeAppeal);
}

function decodeAppeal(appeal: IAppeals.AppealStructOutput): Appeal {
  return {
    id: Number(appeal.id),
    requestId: Number(appeal.requestId),
    appellant: appeal.appellant,
    ruling: RULINGS[Number(appeal.ruling) - 1],
    slashed: appeal.slashed,
    openedAt: Number(appeal.openedAt),
    openedBlock: Number(appeal.openedBlock),
    deadline: Number(appeal.deadline),
    closedAt: numberOrNone(appeal.closedAt),
    closedBlock: numberOrNone(appeal.closedBlock),
    outcome: OUTCOMES[Number(appeal.outcome) - 1],
    reasons: Number(appeal.reasons),
    reportDigest: appeal.reportDigest,
    epoch: Number(appeal.epoch),
    settledBlock: Number(appeal.settledBlock),
  };
}
