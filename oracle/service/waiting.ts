import { setTimeout as sleep } from "node:timers/promises";
import { TransientError } from "../errors.js";

/** How long a stop waits for what is under way. Supervisors commonly kill after ten seconds. */
export const STOP_GRACE_MS = 5000;

/** Sleeps, but wakes early when the signal fires. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}

/** Whether the work ends, well or badly, within the time. */
export async function endsWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  const timer = new AbortController();
  try {
    return await Promise.race([Promise.allSettled([work]).then(() => true), pause(ms, timer.signal).then(() => false)]);
  } finally {
    timer.abort();
  }
}

/**
 * Runs work under a signal that fires at the deadline, or with `outer`. Node 20 may collect a timeout that only
 * `AbortSignal.any` holds, and then it never fires.
 */
export async function abortAfter<Value>(
  deadlineMs: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  outer?.throwIfAborted();
  const control = new AbortController();
  const follow = () => control.abort(outer?.reason);
  const timer = setTimeout(() => control.abort(new TransientError(`No answer in ${deadlineMs / 1000} s.`)), deadlineMs);
  outer?.addEventListener("abort", follow);
  try {
    return await work(control.signal);
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener("abort", follow);
  }
}

/** Doubles from `firstMs` to at most thirty times that. The jitter keeps requests that failed together apart. */
export function backoffMs(firstMs: number, attempt: number): number {
  return firstMs * Math.min(2 ** attempt, 30) * (0.75 + Math.random() / 4);
}

/** Calls `work` until the signal fires. A long call earns up to four times the rest, to leave time for other things. */
export async function repeat(work: () => Promise<void>, everyMs: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const start = performance.now();
    await work();
    await pause(Math.max(everyMs, Math.min(performance.now() - start, everyMs) * 4), signal);
  }
}
