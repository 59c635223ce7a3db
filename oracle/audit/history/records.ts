// These shapes are what `history --json` prints. Times are ISO 8601 in UTC, by the chain's clock.
import type { ReasonName } from "../../evidence/report.js";

/** A report's outcome, or what became of a request in place of one. An overturned accept is never `accepted`. */
export const STANDINGS = ["accepted", "rejected", "inconclusive", "overturned", "expired", "pending"] as const;
export type Standing = (typeof STANDINGS)[number];

/** In the order of the contract's enumeration. */
export const ACTIONS = ["registered", "offered", "withdrawn", "taken", "flagged", "cleared", "cut"] as const;
export type Action = (typeof ACTIONS)[number];

export interface Party {
  readonly address: string;
  /** As the administrator names it today. */
  readonly name: string | null;
}

export interface StoneRecord {
  readonly id: number;
  readonly label: string;
  readonly origin: string;
  readonly carats: number;
  readonly registrar: Party;
  readonly registeredAt: string;
  /** Null once the stone has been cut. */
  readonly holder: Party | null;
  readonly offeredTo: Party | null;
  readonly stolen: boolean;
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
  readonly attested: boolean;
  readonly scanner: (Party & { readonly revokedAt: string | null }) | null;
  /** Whether one point could still overturn it. Only an accept can be disputed. */
  readonly disputable: boolean;
  readonly disputableUntil: string | null;
  readonly overturnedAt: string | null;
  readonly commitment: string;
  readonly scanCid: string;
}

export interface CustodyRecord {
  readonly stone: number;
  /** Its place among the stone's steps, from 1. */
  readonly step: number;
  readonly action: Action;
  readonly time: string;
  readonly block: number;
  readonly actor: Party;
  /** The receiver of an offer, or the holder from whom the stone was taken. */
  readonly counterparty: Party | null;
  /** The request on which the stone was taken, and what has since become of its report. */
  readonly request: number | null;
  readonly report: "disputable" | "final" | "overturned" | null;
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

/** Each list is oldest first. */
export interface Records {
  readonly stones: readonly StoneRecord[];
  readonly verifications: readonly VerificationRecord[];
  readonly custody: readonly CustodyRecord[];
  readonly disputes: readonly DisputeRecord[];
}

export interface History extends Records {
  readonly chainId: number;
  readonly registry: string;
  /** The ERC-721 contract whose tokens the stones are. */
  readonly token: string;
  /** Everything was read as of this block. */
  readonly block: number;
  /** For one stone, the records of the stones that it was cut from, back to the rough. */
  readonly lineage: Records;
}

export function isoTime(seconds: number | bigint): string {
  return new Date(Number(seconds) * 1000).toISOString().replace(".000Z", "Z");
}
