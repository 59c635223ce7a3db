import { Redis, type RedisOptions } from "ioredis";
import * as z from "zod";
import { policySchema } from "../../evidence/policy.js";
import { hashSchema, MATCHER_VERSION } from "../../evidence/report.js";
import type { Task } from "./queue.js";

const FORMAT = "facetproof-task";
const VERSION = 1;
const RECONNECT_MS = 500;

/** Another matcher would give another report, so each version has a queue of its own. */
export const QUEUE_NAME = `facetproof-matcher-${MATCHER_VERSION}`;

const bytesSchema = z.string().transform((text) => Buffer.from(text, "base64"));

const jobSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION, "the task has another version than this worker reads; upgrade the worker"),
  referenceCid: z.string(),
  referenceHash: hashSchema,
  referenceBytes: bytesSchema,
  scanCid: z.string(),
  commitment: hashSchema,
  scanBytes: bytesSchema,
  policy: policySchema,
});

/** The evidence travels with the job, so a worker needs neither the chain nor the store. */
export function encodeTask(task: Task): z.input<typeof jobSchema> {
  return {
    format: FORMAT,
    version: VERSION,
    ...task,
    referenceBytes: Buffer.from(task.referenceBytes).toString("base64"),
    scanBytes: Buffer.from(task.scanBytes).toString("base64"),
  };
}

export function decodeTask(data: unknown): Task {
  return jobSchema.parse(data);
}

/**
 * A connection that keeps trying to come back until `disconnectAll`. BullMQ makes a worker's blocking connection
 * by `duplicate`, and if Redis is down when it closes, leaves that one retrying and printing stack traces.
 */
export class RedisConnection extends Redis {
  private readonly duplicates: Redis[] = [];

  constructor(url: string, options: Pick<RedisOptions, "maxRetriesPerRequest">) {
    super(url, { ...options, retryStrategy: () => RECONNECT_MS });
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
