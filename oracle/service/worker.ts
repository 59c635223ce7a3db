import { type Job, Queue, Worker } from "bullmq";
import { Counter, Registry } from "prom-client";
import { messageOf } from "../errors.js";
import type { Finding } from "../evidence/report.js";
import { Health } from "./health.js";
import { type Log, NO_LOG } from "./log.js";
import { metricIn, type Service } from "./monitor.js";
import {
  BULLMQ_OPTIONS,
  decodeTask,
  evidenceKey,
  LEASE_MS,
  QUEUE_NAME,
  RENEWAL_MS,
  RedisConnection,
  redisName,
  sweepJobs,
  WORKERS_KEY,
} from "./queue/redis-protocol.js";
import { Threads } from "./queue/threads.js";
import { endsWithin, STOP_GRACE_MS } from "./waiting.js";

/** A worker renews its locks from a thread that does no matching, so a lapse this long means that it has died. */
const LOCK_MS = 8000;
const STALL_CHECK_MS = 2000;

interface WorkerOptions {
  /** The URL of Redis. */
  readonly queue: string;
  readonly threads?: number;
  readonly log?: Log;
}

/** Matches the tasks that oracle nodes put on Redis. It holds no key, and reaches neither the chain nor the store. */
export function startWorker({ queue, threads: count, log = NO_LOG }: WorkerOptions): Service {
  const health = new Health(log);
  const metrics = new Registry();
  const matches = new Counter({
    ...metricIn(metrics, "matches_total", "Tasks that this worker has matched."),
    labelNames: ["outcome"],
  });
  const threads = new Threads(count);

  async function match(job: Job): Promise<Finding> {
    const task = decodeTask(job.data, await connection.getBuffer(evidenceKey(job.id)));
    log.debug({ job: job.id, scan: task.scanCid }, "matching");
    const finding = await threads.match(task);
    matches.inc({ outcome: finding.outcome });
    log.info({ job: job.id, scan: task.scanCid, outcome: finding.outcome }, "matched");
    return finding;
  }

  const connection = new RedisConnection(queue, { maxRetriesPerRequest: null });
  const worker = new Worker(QUEUE_NAME, match, {
    ...BULLMQ_OPTIONS,
    connection,
    concurrency: threads.capacity,
    lockDuration: LOCK_MS,
    stalledInterval: STALL_CHECK_MS,
    runRetryDelay: 1000,
  });
  const fail = (error: unknown) => health.fail("queue", `${redisName(queue)} failed: ${messageOf(error)}`);
  const jobs = new Queue(QUEUE_NAME, { ...BULLMQ_OPTIONS, connection, skipMetasUpdate: true }).on("error", fail);

  function showLife(): void {
    if (connection.status !== "ready") return;
    Promise.all([connection.set(WORKERS_KEY, 1, "PX", LEASE_MS), sweepJobs(jobs)]).then(
      () => health.clear("queue"),
      fail,
    );
  }
  const upkeep = setInterval(showLife, RENEWAL_MS);
  connection.on("ready", showLife);
  worker.on("error", fail);
  worker.on("failed", (job, error) => log.warn({ job: job?.id, cause: messageOf(error) }, "task failed"));

  async function stop(): Promise<void> {
    clearInterval(upkeep);
    // A task that outlasts the grace goes to another worker once its lock has lapsed.
    await endsWithin(worker.pause(), STOP_GRACE_MS);
    await endsWithin(Promise.all([worker.close(true), jobs.close()]), 1000);
    connection.disconnectAll();
    await threads.close();
  }
  return { health, metrics, stop };
}
