// These shapes are what `history --json` prints. Times are ISO 8601 in UTC, by the chain's clock.

import type { Action, Basis, Ruling } from "../../chain/enums.js";
import type { Descent } from "../../chain/reads/lineage.js";
import type { Papers } from "../../chain/reads/papers.js";
import type { Outcome, ReasonName } from "../../evidence/report.js";
import type { Repeats } from "../../indexer/repeats.js";

/** A report's outcome, or what became of a request in place of one. An overturned accept is never `accepted`. */
export const STANDINGS = ["accepted", "rejected", "inconclusive", "overturned", "expired", "pending"] as const;
export type Standing = (typeof STANDINGS)[number];

export type { Action };

export interface Party {
  readonly address: string;
  /** As the administrator names it today. */
  readonly name: string | null;
}

export interface StoneRecord extends Papers, Descent, Partial<Repeats> {
  readonly id: number;
  readonly label: string;
  readonly origin: string;
  readonly carats: number;
  readonly registrar: Party;
  readonly registeredAt: string;
  /** Null once the stone has been cut. */
  readonly holder: Party | null;
  readonly offeredTo: Party | null;
  /** Its own flag. `stolenAs` and `repeats` are there only for a stone that has them. */
  readonly stolen: boolean;
  /** Only in the history of one stone: the notice that it will move from a lost key. */
  readonly recovery?: { readonly to: Party; readonly dueAt: string };
  readonly parent: number | null;
  readonly children: readonly number[];
  readonly referenceHash: string;
  readonly referenceCid: string;
}

export interface VerificationRecord {
  readonly request: number;
  readonly stone: number;
  readonly outcome: Standing;
  readonly reasons: readonly ReasonName[];
  /** Null without a report. */
  readonly width: number | null;
  readonly requester: Party;
  readonly requestedAt: string;
  readonly block: number;
  readonly closedAt: string | null;
  readonly closedBlock: number | null;
  readonly attested: boolean;
  readonly scanner: (Party & { readonly revokedAt: string | null }) | null;
  /** Whether it is an accept that could still be overturned. */
  readonly disputable: boolean;
  readonly disputableUntil: string | null;
  /** When its accept fell. One that was replaced on appeal has the majority's `outcome`. */
  readonly overturnedAt: string | null;
  /** That of its latest appeal. */
  readonly ruling: Ruling | null;
  /** What its first report said, if a majority has replaced that. */
  readonly replaced: AppealRecord["reported"] | null;
  /** Whether it is an accept that will never be final, because one of its oracles was slashed in time. */
  readonly discredited: boolean;
  readonly commitment: string;
  readonly scanCid: string;
}

export interface CustodyRecord {
  readonly stone: number;
  /** Its place among the stone's steps, from 1. */
  readonly step: number;
  readonly action: Action;
  /** Why the stone changed hands, if it did. */
  readonly basis: Basis | null;
  /** On a `cut` that was none: a laboratory enrolled the stone again, as its only child. */
  readonly reenrolled?: true;
  readonly time: string;
  readonly block: number;
  readonly actor: Party;
  /** The receiver of an offer, or the holder from whom the stone was taken. */
  readonly counterparty: Party | null;
  /** The request on which the stone was taken, and what has since become of its report. */
  readonly request: number | null;
  readonly report: "disputable" | "final" | "overturned" | "discredited" | null;
}

export interface DisputeRecord {
  readonly request: number;
  readonly stone: number;
  readonly time: string;
  readonly block: number;
  readonly refuter: Party;
  /** The scan point that overturned the report, and its convex distance under the report's pose. */
  readonly point: number;
  readonly distance: number;
  readonly slashed: readonly { readonly oracle: string; readonly wei: string }[];
}

export interface AppealRecord {
  readonly appeal: number;
  readonly request: number;
  readonly stone: number;
  readonly time: string;
  readonly block: number;
  readonly appellant: Party;
  /** What the appealed report said. */
  readonly reported: { readonly outcome: Outcome; readonly reasons: readonly ReasonName[]; readonly width: number };
  readonly ruling: Ruling;
  readonly deadline: string;
  readonly closedAt: string | null;
  readonly slashed: DisputeRecord["slashed"];
}

/** Each list is oldest first. */
export interface Records {
  readonly stones: readonly StoneRecord[];
  readonly verifications: readonly VerificationRecord[];
  readonly custody: readonly CustodyRecord[];
  readonly disputes: readonly DisputeRecord[];
  readonly appeals: readonly AppealRecord[];
}

export interface Source {
  readonly chainId: number;
  readonly registry: string;
  /** The ERC-721 contract whose tokens the stones are. */
  readonly token: string;
  /** Everything was read as of this block. */
  readonly block: number;
}

export interface History extends Source, Records {
  /** For one stone, the records of the stones that it was cut from, back to the rough. */
  readonly lineage: Records;
  /** Why a repeat may have been missed, if one may. */
  readonly caveats?: readonly string[];
}

export function isoTime(seconds: number | bigint): string {
  return new Date(Number(seconds) * 1000).toISOString().replace(".000Z", "Z");
}

export function timeOrNone(seconds: number | undefined): string | null {
  return seconds === undefined ? null : isoTime(seconds);
}
