import { setMaxListeners } from "node:events";
import { formatEther } from "ethers";
import pLimit from "p-limit";
import type { Client } from "../../chain/client.js";
import { type Appeal, readOpenAppeals } from "../../chain/reads/appeals.js";
import { confirmedBlock } from "../../chain/reads/blocks.js";
import { PAGE_SIZE } from "../../chain/reads/decode.js";
import { decodeRequest, type Request, readPendingRequests } from "../../chain/reads/requests.js";
import { ChainClock } from "../chain-clock.js";
import { Health } from "../health.js";
import { Intake } from "../intake.js";
import { type Log, NO_LOG } from "../log.js";
import type { Service } from "../monitor.js";
import type { MatchQueue } from "../queue/queue.js";
import { Threads } from "../queue/threads.js";
import { type Timing, timingFor } from "../timing.js";
import { endsWithin, repeat, STOP_GRACE_MS } from "../waiting.js";
import { AppealJob } from "./appeal-job.js";
import type { Context } from "./context.js";
import { Job, keyOf } from "./job.js";
import { oracleMetrics } from "./metrics.js";

const READS_AT_ONCE = 8;
/** A backlog is dear to list and leaves no hurry to find more work, so each so many requests put that off by a sweep. */
const JOBS_PER_SKIPPED_LISTING = 25;
const MOST_SKIPPED_LISTINGS = 9;

export interface OracleOptions {
  /** It signs with this client's key. */
  readonly client: Client;
  /** The URL of a Redis server that has workers, or a queue of your own. By default, this process's threads. */
  readonly queue?: string | MatchQueue;
  readonly threads?: number;
  /** How many requests may have their evidence in memory at once. */
  readonly concurrency?: number;
  readonly timing?: Partial<Timing>;
  readonly log?: Log;
}

/** Answers the registry's pending requests and appeals until it is stopped. It keeps nothing of its own that a crash could lose. */
export async function startOracle(options: OracleOptions): Promise<Service> {
  const { client, log = NO_LOG } = options;
  const requestTimeoutSeconds = Number(await client.contracts.registry.requestTimeout());
  const timing = timingFor(client.deployment, options.timing);
  const stopper = new AbortController();
  const stopping = stopper.signal;
  setMaxListeners(0, stopping);
  const health = new Health(log);
  const threads = new Threads(options.threads, timing.sliceMs);
  const context: Context = {
    client,
    intake: new Intake(client, timing, stopping, options.concurrency),
    queue: (await openQueue(options.queue, health)) ?? threads,
    threads,
    reading: pLimit(READS_AT_ONCE),
    clock: new ChainClock(client),
    timing,
    health,
    metrics: oracleMetrics(),
    log,
    stopping,
    requestTimeoutSeconds,
  };
  const running = new OracleNode(context).run();

  async function stop(): Promise<void> {
    if (stopping.aborted) return;
    stopper.abort();
    await Promise.all([...new Set([threads, context.queue])].map((queue) => queue.close()));
    await endsWithin(running, STOP_GRACE_MS);
  }
  return { health, metrics: context.metrics.registry, stop };
}

async function openQueue(queue: OracleOptions["queue"], health: Health): Promise<MatchQueue | undefined> {
  return typeof queue === "string" ? new (await import("../queue/redis.js")).RedisQueue(queue, health) : queue;
}

/** Finds the work. The contracts' lists of pending requests and open appeals are the only source. */
class OracleNode {
  private readonly jobs = new Map<string, Promise<void>>();
  private readonly appeals = new Map<string, Promise<void>>();
  private block?: number;
  private newestId?: number;
  private skippedListings = 0;

  constructor(private readonly context: Context) {}

  async run(): Promise<void> {
    const { timing, stopping, health } = this.context;
    const guarded = (work: () => Promise<void>) => () =>
      work().catch((error) => (stopping.aborted ? undefined : health.fail("chain", error)));
    await Promise.all([
      repeat(
        guarded(() => this.sweep()),
        timing.sweepMs,
        stopping,
      ),
      repeat(
        guarded(() => this.poll()),
        timing.pollMs,
        stopping,
      ),
    ]);
    await Promise.all([...this.jobs.values(), ...this.appeals.values()]);
  }

  /** Cheap, whatever the backlog: it reads only the requests that are newer than any seen. */
  private async poll(): Promise<void> {
    const { client, metrics } = this.context;
    const confirmed = await confirmedBlock(client);
    if (confirmed === this.block || this.newestId === undefined) return;
    for (let isFull = true; isFull; ) {
      const after: number = this.newestId;
      const page = await client.contracts.registry.pendingRequests(after, PAGE_SIZE);
      this.take(page.map(decodeRequest), confirmed);
      isFull = page.length === PAGE_SIZE && this.newestId === Number(page[PAGE_SIZE - 1].id);
    }
    this.block = confirmed;
    metrics.block.set(confirmed);
  }

  private async sweep(): Promise<void> {
    const { client, health, metrics, clock } = this.context;
    const { address } = client.signer;
    const [confirmed, seat, balance] = await Promise.all([
      confirmedBlock(client),
      client.contracts.committee.seatBitOf(address),
      client.provider.getBalance(address),
      clock.set(),
    ]);
    metrics.balance.set(Number(formatEther(balance)));
    if (seat !== 0n) health.clear("committee");
    else health.fail("committee", `${address} is not on the committee. See \`facetproof committee --help\`.`);
    await this.listPending(confirmed);
    if (seat !== 0n) this.takeAppeals(await readOpenAppeals(client), confirmed);
    health.clear("chain");
  }

  private async listPending(confirmed: number): Promise<void> {
    const toSkip = Math.min(Math.floor(this.jobs.size / JOBS_PER_SKIPPED_LISTING), MOST_SKIPPED_LISTINGS);
    if (this.skippedListings++ < toSkip) return;
    const pending = await readPendingRequests(this.context.client);
    this.skippedListings = 0;
    // A reorganisation may have taken the count back, and a block may have come while the pages were read.
    this.newestId = 0;
    this.block = undefined;
    this.take(pending, confirmed);
  }

  /** The oracles have far longer to vote than a sweep takes to come round, so no poll looks for these. */
  private takeAppeals(appeals: readonly Appeal[], confirmed: number): void {
    for (const appeal of appeals.filter(({ openedBlock }) => openedBlock <= confirmed)) {
      const key = `${appeal.id} ${appeal.reportDigest}`;
      if (this.appeals.has(key)) continue;
      this.appeals.set(
        key,
        new AppealJob(this.context, appeal).run().finally(() => this.appeals.delete(key)),
      );
    }
  }

  /** The requests come from the latest state, which every node has, however many confirmations are asked for. */
  private take(requests: readonly Request[], confirmed: number): void {
    const { metrics } = this.context;
    for (const request of requests.filter(({ requestedBlock }) => requestedBlock <= confirmed)) {
      this.newestId = Math.max(this.newestId ?? 0, request.id);
      const key = keyOf(request);
      if (this.jobs.has(key)) continue;
      const forget = () => {
        this.jobs.delete(key);
        metrics.pending.set(this.jobs.size);
      };
      this.jobs.set(key, new Job(this.context, request).run().finally(forget));
    }
    metrics.pending.set(this.jobs.size);
  }
}
