import { setMaxListeners } from "node:events";
import { formatEther } from "ethers";
import pLimit from "p-limit";
import { Counter, Gauge, Registry } from "prom-client";
import { releaseReward } from "../../chain/actions/release-reward.js";
import type { Client } from "../../chain/client.js";
import type { Request } from "../../chain/reads/requests.js";
import { isRevert } from "../../chain/reverts.js";
import { Health } from "../health.js";
import { Intake } from "../intake.js";
import { type Log, NO_LOG } from "../log.js";
import { metricIn, type Service } from "../monitor.js";
import { Threads } from "../queue/threads.js";
import type { RefutedPlacement } from "../refute-cut.js";
import { type Timing, timingFor } from "../timing.js";
import { endsWithin, repeat, STOP_GRACE_MS } from "../waiting.js";
import { Check, type Watch } from "./check.js";
import { CutWatch } from "./cuts.js";
import { OpenReports } from "./open-reports.js";
import { RepeatWatch } from "./repeats.js";

/** A sweep reads every request of the dispute window, and is needed only where the logs have failed. */
const SWEEPS_APART = 10;

export interface WatcherOptions extends Pick<Watch, "onRefuted" | "onRuling"> {
  /** It pays gas and appeal bonds from this client's key, and is paid the rewards there. */
  readonly client: Client;
  readonly threads?: number;
  readonly timing?: Partial<Timing>;
  readonly log?: Log;
  readonly onPlacementRefuted?: (refutation: RefutedPlacement) => void;
}

/**
 * Replays every report that is open to dispute. It refutes a false one with a point if it can, and else appeals.
 * It also refutes false placements.
 */
export async function startWatcher(options: WatcherOptions): Promise<Service> {
  const disputeWindowSeconds = Number(await options.client.contracts.registry.disputeWindow());
  return new Watcher(options, new OpenReports(options.client, disputeWindowSeconds));
}

class Watcher implements Service {
  readonly health: Health;
  readonly metrics = new Registry();
  private readonly meters = watcherMeters(this.metrics);
  private readonly stopper = new AbortController();
  /** The digest of the report that was taken up for each request. After a reorganisation there may be another. */
  private readonly taken = new Map<number, string>();
  private readonly watch: Watch;
  private readonly running: Promise<unknown>;

  constructor(options: WatcherOptions, reports: OpenReports) {
    const { client, log = NO_LOG } = options;
    const { signal: stopping } = this.stopper;
    setMaxListeners(0, stopping);
    const timing = timingFor(client.deployment, options.timing);
    this.health = new Health(log);
    this.watch = {
      ...options,
      reports,
      intake: new Intake(client, timing, stopping),
      threads: new Threads(options.threads, timing.sliceMs),
      timing,
      health: this.health,
      log,
      stopping,
      checked: this.meters.checked,
      blind: { inTurn: pLimit(1), hasLost: false },
    };
    // However short the window, a report that the logs left out must be found within it.
    const sweepMs = Math.min(SWEEPS_APART * timing.sweepMs, (reports.disputeWindowSeconds * 1000) / 4);
    const repeats = new RepeatWatch(client, log, (stolen) => this.meters.repeats.inc({ stolen: String(stolen) }));
    const cuts = new CutWatch(this.watch, (refutation) => {
      this.meters.placements.inc(refutation.stones.length);
      options.onPlacementRefuted?.(refutation);
    });
    this.running = Promise.all([
      repeat(() => cuts.look(), SWEEPS_APART * timing.pollMs, stopping),
      repeat(() => repeats.look(stopping), SWEEPS_APART * timing.pollMs, stopping),
      repeat(() => this.takeUp(reports.fromLogs()), timing.pollMs, stopping),
      repeat(() => this.sweep(), sweepMs, stopping),
    ]);
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await this.watch.threads.close();
    await endsWithin(this.running, STOP_GRACE_MS);
  }

  private async sweep(): Promise<void> {
    const { client, reports } = this.watch;
    await this.takeUp(reports.fromState());
    for (const id of this.taken.keys()) if (id <= reports.finalUpTo) this.taken.delete(id);
    const balance = await client.provider.getBalance(client.signer.address).catch(() => undefined);
    if (balance !== undefined) this.meters.balance.set(Number(formatEther(balance)));
  }

  private async takeUp(requests: AsyncIterable<Request>): Promise<void> {
    try {
      for await (const request of requests) {
        if (this.stopper.signal.aborted) return;
        if (request.status === "overturned") await this.collect(request);
        else if (this.taken.get(request.id) !== request.reportDigest) void this.check(request);
      }
      this.health.clear("chain");
    } catch (error) {
      this.health.fail("chain", error);
    }
  }

  private async check(request: Request): Promise<void> {
    this.taken.set(request.id, request.reportDigest);
    this.meters.unchecked.inc();
    const ending = await new Check(this.watch, request).run();
    // Should a reorganisation undo a refutation, or bring this report back, it is taken up afresh.
    if (ending === "gone" && this.taken.get(request.id) === request.reportDigest) this.taken.delete(request.id);
    this.meters.unchecked.dec();
  }

  /** Fetches a reward of ours that was held for a claim that might have been older. */
  private async collect({ id: requestId }: Request): Promise<void> {
    const { client, log, stopping: signal } = this.watch;
    if (client.contracts.protocol === 1) return;
    try {
      if ((await client.contracts.disputes.heldRewardOf(requestId)).payee !== client.signer.address) return;
      const { rewardWei, transaction } = await releaseReward(client, { requestId, signal });
      log.info({ request: requestId, rewardWei: String(rewardWei), transaction }, "collected a reward");
    } catch (error) {
      if (!isRevert(error, "RewardStillHeld", "NoRewardHeld") && !signal.aborted) this.health.fail("sender", error);
    }
  }
}

function watcherMeters(registry: Registry) {
  return {
    checked: new Counter({
      ...metricIn(registry, "checked_reports_total", "Reports checked."),
      labelNames: ["result"] as const,
    }),
    placements: new Counter(metricIn(registry, "refuted_placements_total", "Stones whose placement was refuted.")),
    unchecked: new Gauge(
      metricIn(registry, "unchecked_reports", "Reports, open to dispute, that are yet to be checked."),
    ),
    repeats: new Counter({
      ...metricIn(registry, "repeats_total", "Stones found to repeat an earlier one."),
      labelNames: ["stolen"] as const,
    }),
    balance: new Gauge(metricIn(registry, "balance_ether", "What this watcher's account has left for gas and bonds.")),
  };
}
