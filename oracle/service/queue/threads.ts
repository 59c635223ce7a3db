import { availableParallelism } from "node:os";
import type { Piscina } from "piscina";
import { messageOf, TransientError } from "../../errors.js";
import type { Finding } from "../../evidence/report.js";
import type { CutEvidence, CutFaults } from "../cut-faults.js";
import { threadPool } from "../thread-pool.js";
import { abortAfter } from "../waiting.js";
import { Lanes } from "./lanes.js";
import { MATCH_DEADLINE_MS, type MatchQueue, type Task } from "./queue.js";
import type * as thread from "./thread.js";

const SLICE_MS = 3000;
const IDLE_MS = 60_000;

/** Worker threads for all that takes time with the size of the evidence, so that the main thread stays free. */
export class Threads implements MatchQueue {
  /** How many tasks can be under way at once. */
  readonly capacity: number;
  private readonly pool: Piscina;
  private readonly lanes: Lanes;

  constructor(count = availableParallelism(), sliceMs = SLICE_MS) {
    const slow = Math.max(2, count);
    this.capacity = count + slow;
    this.lanes = new Lanes({ quick: count, slow, sliceMs });
    this.pool = threadPool("oracle/service/queue/thread.js", {
      minThreads: 1,
      maxThreads: this.capacity,
      idleMs: IDLE_MS,
    });
  }

  match(task: Task, signal?: AbortSignal): Promise<Finding> {
    return this.run("match", { task }, signal);
  }

  replay(task: Task, matcherVersion: number, signal?: AbortSignal): Promise<Finding> {
    return this.run("replay", { task, matcherVersion }, signal);
  }

  /** What is wrong with a worker's finding, or undefined if nothing is. */
  objection(task: Task, finding: Finding, signal: AbortSignal): Promise<string | undefined> {
    return this.run("objection", { task, finding }, signal);
  }

  /** A point that refutes the finding, or undefined if there is none. Unreadable evidence is named in a string. */
  refutation(task: Task, finding: Finding, signal?: AbortSignal): Promise<thread.Refuting | string | undefined> {
    return this.run("refutation", { task, finding }, signal);
  }

  cutFaults(evidence: CutEvidence, signal?: AbortSignal): Promise<CutFaults> {
    return this.run("cutFaults", evidence, signal);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  /** `unwanted` only spares a task that has not begun: ending a thread costs more than most tasks do. */
  private run<Name extends keyof typeof thread>(
    name: Name,
    input: Parameters<(typeof thread)[Name]>[0],
    unwanted?: AbortSignal,
  ): Promise<ReturnType<(typeof thread)[Name]>> {
    return this.lanes.run(async (evicted) => {
      unwanted?.throwIfAborted();
      return abortAfter(MATCH_DEADLINE_MS, evicted, (signal) => this.pool.run(input, { name, signal })).catch(
        (cause) => {
          throw new TransientError(`A matching thread failed: ${messageOf(cause)}`, { cause });
        },
      );
    });
  }
}
