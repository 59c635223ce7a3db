import { setMaxListeners } from "node:events";
import { formatEther } from "ethers";
import { Counter, Gauge, Registry } from "prom-client";
import { type Refutation, type RefuteReportOptions, refuteReport } from "../../chain/actions/refute-report.js";
import type { Client } from "../../chain/client.js";
import { type Request, readRequest } from "../../chain/reads/requests.js";
import { readSettlement } from "../../chain/reads/settlement.js";
import { ContractError, isRevert } from "../../chain/reverts.js";
import { FacetproofError, messageOf } from "../../errors.js";
import { Fault, Health } from "../health.js";
import { Intake } from "../intake.js";
import { type Log, NO_LOG } from "../log.js";
import { metricIn, type Service } from "../monitor.js";
import type { Task } from "../queue/queue.js";
import { Threads } from "../queue/threads.js";
import { type Timing, timingFor } from "../timing.js";
import { backoffMs, endsWithin, pause, repeat, STOP_GRACE_MS } from "../waiting.js";
import { Accepts } from "./accepts.js";

/** A sweep reads every request of the dispute window, and is needed only where the logs have failed. */
const SWEEPS_APART = 10;

interface WatcherOptions {
  /** It pays for refutations from this client's key, and is paid the rewards there. */
  readonly client: Client;
  readonly threads?: number;
  readonly timing?: Partial<Timing>;
  readonly log?: Log;
  readonly onRefuted?: (refutation: Refutation & { requestId: number }) => void;
}

/** Checks every accepted report that is open to dispute, in one exact pass over its scan, and refutes a false one. */
export async function startWatcher(options: WatcherOptions): Promise<Service> {
  const disputeWindowSeconds = Number(await options.client.contracts.registry.disputeWindow());
  return new Watcher(options, new Accepts(options.client, disputeWindowSeconds));
}

class Watcher implements Service {
  readonly health: Health;
  readonly metrics = new Registry();
  private readonly meters = watcherMeters(this.metrics);
  private readonly stopper = new AbortController();
  /** The digest of the report that was taken up for each request. After a reorganisation there may be another. */
  private readonly taken = new Map<number, string>();
  private readonly client: Client;
  private readonly log: Log;
  private readonly timing: Timing;
  private readonly threads: Threads;
  private readonly intake: Intake;
  private readonly running: Promise<unknown>;

  constructor(
    private readonly options: WatcherOptions,
    private readonly accepts: Accepts,
  ) {
    const { signal } = this.stopper;
    setMaxListeners(0, signal);
    this.client = options.client;
    this.log = options.log ?? NO_LOG;
    this.health = new Health(this.log);
    this.timing = timingFor(this.client.deployment, options.timing);
    this.threads = new Threads(options.threads, this.timing.sliceMs);
    this.intake = new Intake(this.client, this.timing, signal);
    this.running = Promise.all([
      repeat(() => this.takeUp(accepts.fromLogs()), this.timing.pollMs, signal),
      repeat(() => this.sweep(), SWEEPS_APART * this.timing.sweepMs, signal),
    ]);
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await this.threads.close();
    await endsWithin(this.running, STOP_GRACE_MS);
  }

  private async sweep(): Promise<void> {
    await this.takeUp(this.accepts.fromState());
    for (const id of this.taken.keys()) if (id <= this.accepts.finalUpTo) this.taken.delete(id);
    const balance = await this.client.provider.getBalance(this.client.signer.address).catch(() => undefined);
    if (balance !== undefined) this.meters.balance.set(Number(formatEther(balance)));
  }

  private async takeUp(requests: AsyncIterable<Request>): Promise<void> {
    try {
      for await (const request of requests) {
        if (this.stopper.signal.aborted) return;
        if (this.taken.get(request.id) === request.reportDigest) continue;
        this.taken.set(request.id, request.reportDigest);
        void this.check(request);
      }
      this.health.clear("chain");
    } catch (error) {
      this.health.fail("chain", error);
    }
  }

  /** Tries until the window closes: a quorum that lies has every reason to keep the scan out of reach. */
  private async check(request: Request): Promise<void> {
    const { signal } = this.stopper;
    this.meters.unchecked.inc();
    for (let round = 0; !signal.aborted; round++) {
      try {
        const sound = await this.checkOnce(request);
        // Should a reorganisation undo a refutation, or bring this report back, it is taken up afresh.
        if (!sound && this.taken.get(request.id) === request.reportDigest) this.taken.delete(request.id);
        break;
      } catch (error) {
        if (signal.aborted) break;
        if (error instanceof Fault) this.health.fail(error.part, error);
        if (round < 5) this.log.warn({ request: request.id, cause: messageOf(error) }, "cannot check yet");
        await pause(backoffMs(this.timing.retryMs, round), signal);
      }
    }
    this.meters.unchecked.dec();
  }

  /** True if the report is sound. Otherwise it no longer stands, by our doing or another's. */
  private async checkOnce(request: Request): Promise<boolean> {
    let settled = request;
    const isWanted = async () => {
      settled = await readRequest(this.client, request.id);
      return this.accepts.isDisputable(settled) && settled.reportDigest === request.reportDigest;
    };
    try {
      const found = await this.intake.withEvidence(request, { isWanted, run: (task) => this.findProof(settled, task) });
      if (found === "sound") return true;
      if (found) this.announce(request, await this.send(found));
    } catch (error) {
      if (!isRevert(error, "NotRefutable", "DisputeWindowClosed", "NotTheSettlingReport", "UnknownRequest"))
        throw error;
    }
    return false;
  }

  private async findProof(request: Request, task: Task): Promise<RefuteReportOptions | "sound"> {
    this.health.clear("store");
    const { signal } = this.stopper;
    const { report } = await readSettlement(this.client, request);
    const proof = await this.threads.refutation(task, report, signal);
    if (typeof proof === "string") throw new FacetproofError(proof);
    if (proof) return { report, referenceBytes: task.referenceBytes, proof, signal };
    this.meters.checked.inc({ result: "sound" });
    this.log.info({ request: request.id }, "sound");
    return "sound";
  }

  private send(options: RefuteReportOptions): Promise<Refutation> {
    return refuteReport(this.client, options).catch((error) => {
      throw error instanceof ContractError ? error : new Fault("sender", error);
    });
  }

  private announce({ id }: Request, refutation: Refutation): void {
    this.health.clear("sender");
    this.meters.checked.inc({ result: "refuted" });
    this.log.warn({ request: id, ...refutation, rewardWei: String(refutation.rewardWei) }, "refuted");
    this.options.onRefuted?.({ ...refutation, requestId: id });
  }
}

function watcherMeters(registry: Registry) {
  return {
    checked: new Counter({
      ...metricIn(registry, "checked_reports_total", "Accepted reports checked."),
      labelNames: ["result"],
    }),
    unchecked: new Gauge(
      metricIn(registry, "unchecked_reports", "Accepted reports, open to dispute, that are yet to be checked."),
    ),
    balance: new Gauge(metricIn(registry, "balance_ether", "What this watcher's account has left for gas.")),
  };
}
