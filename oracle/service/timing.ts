import type { Deployment } from "../chain/client.js";
import { isLocalChain } from "../chain/networks.js";
import type { Settings } from "../settings/config.js";
import { FETCH_DEADLINE_MS } from "../store/store.js";

/** Every wait of an oracle node or a watcher, in milliseconds. None of them changes what a report says. */
export interface Timing {
  /** Between looks for a new block. */
  readonly pollMs: number;
  /** Between readings of all the work from the contract's state, which catch what a reorganisation changed. */
  readonly sweepMs: number;
  /** The first pause after a failure. */
  readonly retryMs: number;
  /** How long a fetch may keep its place among the ordinary requests, and how long it may take after that. */
  readonly quickFetchMs: number;
  readonly fetchMs: number;
  /** How long a match may keep a thread while others wait for one. */
  readonly sliceMs?: number;
  /** How long evidence must stay missing, from a store that works, before that is signed. */
  readonly patienceMs: number;
  /** How long a node works on an overdue request before it expires it, so that a restart answers what it can. */
  readonly expiryGraceMs: number;
}

export function timingFor(deployment: Deployment, chosen: Partial<Timing> = {}): Timing {
  const local = isLocalChain(deployment);
  // A look costs two calls and a sweep at most seven, so a remote chain gets under 14 a minute: few enough for a free quota.
  const pollMs = chosen.pollMs ?? (local ? 150 : 12_000);
  return {
    pollMs,
    sweepMs: Math.max(3000, 10 * pollMs),
    retryMs: 1000,
    quickFetchMs: 2000,
    fetchMs: FETCH_DEADLINE_MS,
    patienceMs: local ? 10_000 : 300_000,
    expiryGraceMs: local ? 20_000 : 120_000,
    ...Object.fromEntries(Object.entries(chosen).filter(([, ms]) => ms !== undefined)),
  };
}

/** The waits that a user's settings choose, which are in seconds. */
export function chosenTiming({ poll, patience }: Settings): Partial<Timing> {
  return { pollMs: poll && poll * 1000, patienceMs: patience && patience * 1000 };
}
