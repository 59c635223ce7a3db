// What the desk's page and its server say to each other.
import type { Standing } from "../../audit/history/records.js";
import type { Preview } from "../../chain/preview.js";
import type { Entry, ReportFile, StoneCard } from "../model.js";

/** The folders into which a task's files are dropped. */
export const SLOTS = ["reference", "scan", "manifest"] as const;
export type Slot = (typeof SLOTS)[number];

/** A random token by which a browser owns its tasks. No other site's form can send a header. */
export const SESSION_HEADER = "x-desk-session";

export interface DeskInfo {
  readonly fileBytes: number;
  readonly chainId: number | null;
  /** None unless the chain is a local one. */
  readonly devAccounts: readonly { readonly name: string; readonly address: string }[];
  readonly actors: readonly { readonly name: string; readonly address: string }[];
}

export interface Link {
  readonly text: string;
  readonly href: string;
}

interface VerificationNumbers {
  readonly stone: number;
  readonly request: number;
}

/** A transaction that waits for its owner. */
export interface Signing {
  /** Counts the task's transactions from 1. */
  readonly step: number;
  readonly meaning: string;
  /** Decoded from the transaction itself. */
  readonly entries: readonly Entry[];
  readonly transaction: Preview;
  /** The verdict that a hand-over rests on, to be seen before it is signed. */
  readonly verification?: VerificationNumbers;
  /** `asked` is set before a wallet is, so that a reloaded page knows that it may be asking still. */
  readonly stage: "ready" | "asked" | "sent";
}

export interface Row {
  readonly standing: Standing | null;
  readonly link: Link;
  readonly text: string;
}

export interface TaskResult {
  readonly headline: string;
  readonly standing?: Standing;
  /** Of a theft. */
  readonly alarm?: string;
  readonly sentences?: readonly string[];
  readonly rows?: readonly Row[];
  readonly links?: readonly Link[];
  /** A verdict to draw: one made here, or one on the chain. */
  readonly check?: ReportFile;
  readonly verification?: VerificationNumbers;
}

export interface TaskSummary {
  readonly id: string;
  readonly title: string;
  readonly startedAt: string;
  readonly state: "working" | "signing" | "done" | "failed";
  /** What it does now, or how it ended. */
  readonly progress: string;
}

export interface TaskView extends TaskSummary {
  readonly account: string | null;
  /** The dev account that signs it, if no wallet does. */
  readonly devAccount: string | null;
  /** What it is about to do, in the trade's words. */
  readonly facts: readonly Entry[];
  readonly warnings: readonly string[];
  readonly signing: Signing | null;
  /** Whether it is a batch, whose transactions may all be agreed to at once. */
  readonly isBatch: boolean;
  readonly transactions: readonly string[];
  readonly result: TaskResult | null;
}

export interface InboxItem {
  readonly stone: StoneCard;
  readonly text: string;
  readonly isAlarm?: boolean;
  readonly actions: readonly Link[];
}

export interface Inbox {
  readonly waiting: readonly InboxItem[];
  readonly held: readonly InboxItem[];
  readonly heldCount: number;
}
