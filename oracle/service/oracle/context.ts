import type { LimitFunction } from "p-limit";
import type { Client } from "../../chain/client.js";
import type { ChainClock } from "../chain-clock.js";
import type { Health } from "../health.js";
import type { Intake } from "../intake.js";
import type { Log } from "../log.js";
import type { MatchQueue } from "../queue/queue.js";
import type { Threads } from "../queue/threads.js";
import type { Timing } from "../timing.js";
import type { OracleMetrics } from "./metrics.js";

/** What the requests under way at one node have in common. */
export interface Context {
  readonly client: Client;
  readonly intake: Intake;
  readonly queue: MatchQueue;
  /** The node's own threads, which check what the queue gives. */
  readonly threads: Threads;
  /** Keeps a backlog from asking the chain about all its requests at once. */
  readonly reading: LimitFunction;
  readonly timing: Timing;
  readonly health: Health;
  readonly metrics: OracleMetrics;
  readonly log: Log;
  readonly stopping: AbortSignal;
  readonly clock: ChainClock;
  readonly requestTimeoutSeconds: number;
}
