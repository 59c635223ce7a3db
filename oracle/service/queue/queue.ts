import type { Policy } from "../../evidence/policy.js";
import type { Finding } from "../../evidence/report.js";

/** What the chain says that a request's evidence is, and the bytes that the store gave for it, not yet checked. */
export interface Task {
  readonly referenceCid: string;
  readonly referenceHash: string;
  readonly referenceBytes: Uint8Array;
  readonly scanCid: string;
  readonly commitment: string;
  readonly scanBytes: Uint8Array;
  readonly policy: Policy;
}

/** Where matching is done: on this process's threads, or by workers behind Redis. */
export interface MatchQueue {
  /** Fails only for a fault of the queue. Bad evidence gives an inconclusive finding. */
  match(task: Task, signal: AbortSignal): Promise<Finding>;
  close(): Promise<void>;
}

/** The search ends by its budget of work long before this. It only frees a thread or a job that hangs. */
export const MATCH_DEADLINE_MS = 15 * 60_000;
