import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import { withDeadline } from "../../chain/deadline.js";
import { messageOf, TransientError } from "../../errors.js";
import { type Finding, findingSchema } from "../../evidence/report.js";
import type { Health } from "../health.js";
import { abortAfter, pause } from "../waiting.js";
import { MATCH_DEADLINE_MS, type MatchQueue, type Task } from "./queue.js";
import {
  BULLMQ_OPTIONS,
  encodeTask,
  evidenceKey,
  LEASE_MS,
  QUEUE_NAME,
  RENEWAL_MS,
  RedisConnection,
  redisName,
  sweepJobs,
  WORKERS_KEY,
} from "./redis-protocol.js";

const COMMAND_DEADLINE_MS = 30_000;
const POLL_MS = 150;

/**
 * Hands tasks to `facetproof worker` processes. Redis need keep nothing: the chain is the list of work, and a job
 * that Redis loses is a passing fault, after which the node adds it again.
 */
export class RedisQueue implements MatchQueue {
  private readonly connection;
  private readonly queue;
  private readonly name: string;
  private readonly upkeep: NodeJS.Timeout;
  private readonly openJobs = new Set<string>();

  constructor(
    url: string,
    private readonly health: Health,
  ) {
    this.name = redisName(url);
    this.connection = new RedisConnection(url, { maxRetriesPerRequest: 1 });
    this.queue = new Queue(QUEUE_NAME, {
      ...BULLMQ_OPTIONS,
      connection: this.connection,
      streams: { events: { maxLen: 1000 } },
    });
    this.queue.on("error", (error) => health.fail("queue", `${this.name} failed: ${messageOf(error)}`));
    this.connection.on("ready", () => health.clear("queue"));
    this.upkeep = setInterval(() => void Promise.all([this.checkWorkers(), this.renew()]), RENEWAL_MS);
  }

  async match(task: Task, unwanted: AbortSignal): Promise<Finding> {
    const jobId = randomUUID();
    const { data, evidence } = encodeTask(task);
    this.openJobs.add(jobId);
    try {
      await this.command(this.connection.set(evidenceKey(jobId), evidence, "PX", LEASE_MS));
      await this.command(this.queue.add("match", data, { jobId }));
      return await abortAfter(MATCH_DEADLINE_MS, unwanted, (signal) => this.resultOf(jobId, signal));
    } finally {
      this.openJobs.delete(jobId);
      void Promise.allSettled([this.queue.remove(jobId), this.connection.del(evidenceKey(jobId))]);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.upkeep);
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

  /** A failure here shows in the next command of a match. */
  private async renew(): Promise<void> {
    if (this.connection.status !== "ready") return;
    const renewals = [...this.openJobs].map((jobId) => this.connection.pexpire(evidenceKey(jobId), LEASE_MS));
    await Promise.allSettled([...renewals, sweepJobs(this.queue)]);
  }

  private async checkWorkers(): Promise<void> {
    try {
      if ((await this.command(this.connection.exists(WORKERS_KEY))) > 0) return this.health.clear("workers");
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
