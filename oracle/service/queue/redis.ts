import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import { withDeadline } from "../../chain/deadline.js";
import { messageOf, TransientError } from "../../errors.js";
import { type Finding, findingSchema } from "../../evidence/report.js";
import type { Health } from "../health.js";
import { abortAfter, pause } from "../waiting.js";
import { MATCH_DEADLINE_MS, type MatchQueue, type Task } from "./queue.js";
import { encodeTask, QUEUE_NAME, RedisConnection, redisName } from "./redis-protocol.js";

const COMMAND_DEADLINE_MS = 30_000;
const POLL_MS = 150;
const WORKER_CHECK_MS = 5000;
/** The node removes each job when it has the answer. This clears up after a node that was killed. */
const KEEP = { age: 600 };

/**
 * Hands tasks to `facetproof worker` processes. Redis need keep nothing: the chain is the list of work, and a job
 * that Redis loses is a passing fault, after which the node adds it again.
 */
export class RedisQueue implements MatchQueue {
  private readonly connection;
  private readonly queue;
  private readonly name: string;
  private readonly workerCheck: NodeJS.Timeout;

  constructor(
    url: string,
    private readonly health: Health,
  ) {
    this.name = redisName(url);
    this.connection = new RedisConnection(url, { maxRetriesPerRequest: 1 });
    this.queue = new Queue(QUEUE_NAME, { connection: this.connection, streams: { events: { maxLen: 1000 } } });
    this.queue.on("error", (error) => health.fail("queue", `${this.name} failed: ${messageOf(error)}`));
    this.connection.on("ready", () => health.clear("queue"));
    this.workerCheck = setInterval(() => void this.checkWorkers(), WORKER_CHECK_MS);
  }

  async match(task: Task, unwanted: AbortSignal): Promise<Finding> {
    const jobId = randomUUID();
    try {
      await this.command(
        this.queue.add("match", encodeTask(task), { jobId, removeOnComplete: KEEP, removeOnFail: KEEP }),
      );
      return await abortAfter(MATCH_DEADLINE_MS, unwanted, (signal) => this.resultOf(jobId, signal));
    } finally {
      this.queue.remove(jobId).catch(() => undefined);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.workerCheck);
    await withDeadline(this.queue.close(), 1000, this.name).catch(() => undefined);
    this.connection.disconnectAll();
  }

  /** Asked for, and not waited for as an event, which a restart of Redis would lose without a sign. */
  private async resultOf(jobId: string, signal: AbortSignal): Promise<Finding> {
    let state = "waiting";
    while (!["completed", "failed", "unknown"].includes(state)) {
      await pause(POLL_MS, signal);
      signal.throwIfAborted();
      state = await this.command(this.queue.getJobState(jobId));
    }
    const job = await this.command(this.queue.getJob(jobId));
    if (!job) throw new TransientError(`${this.name} has lost the job.`);
    if (state === "failed") throw new TransientError(`A worker failed: ${job.failedReason}`);
    const finding = findingSchema.safeParse(job.returnvalue);
    if (!finding.success) throw new TransientError(`A worker gave no finding: ${finding.error.issues[0].message}.`);
    return finding.data;
  }

  private async checkWorkers(): Promise<void> {
    try {
      if ((await this.command(this.queue.getWorkersCount())) > 0) return this.health.clear("workers");
      this.health.fail("workers", `No worker listens on ${this.name}. Start \`facetproof worker\` of this release.`);
    } catch (error) {
      this.health.fail("workers", error);
    }
  }

  private command<Value>(answer: Promise<Value>): Promise<Value> {
    return withDeadline(answer, COMMAND_DEADLINE_MS, this.name).catch((cause) => {
      throw cause instanceof TransientError ? cause : new TransientError(`${this.name} failed: ${messageOf(cause)}`);
    });
  }
}
