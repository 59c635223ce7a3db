import type { Queue } from "bullmq";
import { Redis, type RedisOptions } from "ioredis";
import * as z from "zod";
import { TransientError } from "../../errors.js";
import { policySchema } from "../../evidence/policy.js";
import { hashSchema, MATCHER_VERSION } from "../../evidence/report.js";
import type { Task } from "./queue.js";

const FORMAT = "facetproof-task";
const VERSION = 2;
const RECONNECT_MS = 500;

/** Another matcher would give another report, so each version has a queue of its own. */
export const QUEUE_NAME = `facetproof-matcher-${MATCHER_VERSION}`;

/**
 * How long a task's evidence, a finished job and a worker's sign of life stay in Redis unless they are renewed.
 * Redis itself drops the first and the last, so nothing large outlives a process that was killed.
 */
export const LEASE_MS = 20_000;
export const RENEWAL_MS = 4000;
/** Workers renew this key. Redis would list its clients only to a user who may run dangerous commands. */
export const WORKERS_KEY = `bull:${QUEUE_NAME}:facetproof-workers`;
/** The version check needs INFO, which such a user may not run either. */
export const BULLMQ_OPTIONS = { skipVersionCheck: true };

const jobSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION, "the task has another version than this worker reads; upgrade the worker"),
  referenceCid: z.string(),
  referenceHash: hashSchema,
  referenceLength: z.int().nonnegative(),
  scanCid: z.string(),
  commitment: hashSchema,
  policy: policySchema,
});

/** The evidence travels beside the job, so a worker needs neither the chain nor the store. */
export function encodeTask({ referenceBytes, scanBytes, ...task }: Task): {
  data: z.input<typeof jobSchema>;
  evidence: Buffer;
} {
  const data = { format: FORMAT, version: VERSION, ...task, referenceLength: referenceBytes.length } as const;
  return { data, evidence: Buffer.concat([referenceBytes, scanBytes]) };
}

export function decodeTask(data: unknown, evidence: Buffer | null): Task {
  const { referenceLength, ...task } = jobSchema.parse(data);
  if (evidence === null) throw new TransientError("The task's evidence is gone: its oracle has stopped asking for it.");
  const [referenceBytes, scanBytes] = [evidence.subarray(0, referenceLength), evidence.subarray(referenceLength)];
  return { ...task, referenceBytes: new Uint8Array(referenceBytes), scanBytes: new Uint8Array(scanBytes) };
}

export function evidenceKey(jobId: string | undefined): string {
  return `bull:${QUEUE_NAME}:facetproof-evidence:${jobId}`;
}

/** Removes the finished jobs that no oracle came for. BullMQ would do so only when another job finishes. */
export async function sweepJobs(queue: Queue): Promise<void> {
  await Promise.all((["completed", "failed"] as const).map((state) => queue.clean(LEASE_MS, 1000, state)));
}

/**
 * A connection that keeps trying to come back until `disconnectAll`. BullMQ makes a worker's blocking connection
 * by `duplicate`, and if Redis is down when it closes, leaves that one retrying and printing stack traces.
 */
export class RedisConnection extends Redis {
  private readonly duplicates: Redis[] = [];

  constructor(url: string, options: Pick<RedisOptions, "maxRetriesPerRequest">) {
    super(url, { ...options, enableReadyCheck: false, retryStrategy: () => RECONNECT_MS });
    this.on("error", reportedByBullMq);
  }

  override duplicate(override?: Partial<RedisOptions>): Redis {
    const duplicate = super.duplicate(override).on("error", reportedByBullMq);
    this.duplicates.push(duplicate);
    return duplicate;
  }

  disconnectAll(): void {
    for (const connection of [this, ...this.duplicates]) connection.disconnect();
  }
}

function reportedByBullMq(): void {}

/** Without the password. */
export function redisName(url: string): string {
  return `Redis at ${new URL(url).host}`;
}
