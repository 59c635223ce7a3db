import type { LimitFunction } from "p-limit";
import type { Counter } from "prom-client";
import { appealReport } from "../../chain/actions/appeal-report.js";
import { closeAppeal } from "../../chain/actions/close-appeal.js";
import { type Refutation, refuteReport } from "../../chain/actions/refute-report.js";
import type { Client } from "../../chain/client.js";
import { type Appeal, readLatestAppeal } from "../../chain/reads/appeals.js";
import { type Request, readLatestRequest, readRequest } from "../../chain/reads/requests.js";
import { readSettlement } from "../../chain/reads/settlement.js";
import { isRevert } from "../../chain/reverts.js";
import { FacetproofError, messageOf } from "../../errors.js";
import { type Finding, isUnreadable, PASSING_FAULTS, type Report, reasonNames } from "../../evidence/report.js";
import { Fault, type Health, sending } from "../health.js";
import type { Intake } from "../intake.js";
import type { Log } from "../log.js";
import { Patience } from "../patience.js";
import type { Task } from "../queue/queue.js";
import type { Refuting } from "../queue/thread.js";
import type { Threads } from "../queue/threads.js";
import { canReplay, saysTheSame } from "../replay.js";
import type { Timing } from "../timing.js";
import { backoffMs, pause } from "../waiting.js";
import type { OpenReports } from "./open-reports.js";

/** The report no longer stands, or can no longer be disputed. */
const TOO_LATE = ["NotRefutable", "NotAppealable", "DisputeWindowClosed", "NotTheSettlingReport", "UnknownRequest"];
const LOGGED_ROUNDS = 5;

/** What the checks under way at one watcher have in common. */
export interface Watch {
  readonly client: Client;
  readonly reports: OpenReports;
  readonly intake: Intake;
  readonly threads: Threads;
  readonly timing: Timing;
  readonly health: Health;
  readonly log: Log;
  readonly stopping: AbortSignal;
  readonly checked: Counter<"result">;
  /**
   * To a watcher with the wrong store, every accept's evidence looks withheld. So such appeals take turns, and after one
   * is lost no other is made until the store has given some evidence.
   */
  readonly blind: { readonly inTurn: LimitFunction; hasLost: boolean };
  readonly onRefuted?: (refutation: Refutation & { requestId: number }) => void;
  readonly onRuling?: (appeal: Appeal) => void;
}

/** `stands`: there is no more to do about this report. `gone`: it fell, and is checked afresh should it come back. */
type Ending = "stands" | "gone";

/** One settled report, from when a watcher first sees it until it is found sound or falls, or its window closes. */
export class Check {
  private readonly log: Log;
  private readonly patience: Patience;
  /** What a replay gave in place of the report. Missing evidence is looked for again, and so is not kept. */
  private differing?: Finding;

  constructor(
    private readonly watch: Watch,
    private request: Request,
  ) {
    this.log = watch.log.child({ request: request.id });
    this.patience = new Patience(Math.min(watch.timing.patienceMs, (watch.reports.disputeWindowSeconds * 1000) / 4));
  }

  /** Tries until the window closes: a quorum that lies has every reason to keep the scan out of reach. */
  async run(): Promise<Ending> {
    const { stopping, timing, health } = this.watch;
    for (let round = 0; !stopping.aborted; round++) {
      try {
        const ending = await this.round();
        if (ending) return ending;
      } catch (error) {
        if (stopping.aborted || isRevert(error, ...TOO_LATE)) break;
        if (error instanceof Fault) health.fail(error.part, error);
        if (round < LOGGED_ROUNDS) this.log.warn({ cause: messageOf(error) }, "cannot check yet");
      }
      await pause(backoffMs(timing.retryMs, round), stopping);
    }
    return "gone";
  }

  private async round(): Promise<Ending | undefined> {
    const { client, intake, blind } = this.watch;
    const use = { isWanted: () => this.isOpen(), run: (task: Task) => this.examine(task) };
    const found =
      this.differing ??
      (await intake.withEvidence(this.request, use).catch((error) => {
        if (client.contracts.protocol === 1) throw error;
        return this.patience.findingFor(error);
      }));
    if (found === undefined || !(await this.isOpen())) return "gone";
    if (typeof found === "string") return this.count(found);
    const report = await this.report();
    if ("proof" in found) return this.refute(report, found);
    if (saysTheSame(report, found)) return this.count("sound");
    if (!isUnreadable(found)) {
      this.differing = found;
      return (await this.isSuperseded(report)) ? this.count("sound") : this.appeal(report, found);
    }
    // Without the evidence the committee can void an accept, but must uphold any other report.
    if (report.outcome !== "accepted")
      throw new FacetproofError(`The evidence is ${reasonNames(found.reasons).join()}.`);
    return blind.inTurn(() => this.appeal(report, found));
  }

  /** One point is the quicker and the surer way, and needs no majority, so it is tried first. */
  private async examine(task: Task): Promise<Refuting | Finding | "sound" | "unknown"> {
    const { client, threads, health, blind, stopping } = this.watch;
    health.clear("store");
    blind.hasLost = false;
    const report = await this.report();
    const refuting = report.outcome === "accepted" ? await threads.refutation(task, report, stopping) : undefined;
    if (typeof refuting === "object") return refuting;
    if (client.contracts.protocol === 2) {
      return canReplay(report) ? threads.replay(task, report.matcherVersion, stopping) : "unknown";
    }
    if (refuting !== undefined) throw new FacetproofError(refuting);
    return "sound";
  }

  private async refute(report: Report, refuting: Refuting): Promise<Ending> {
    const { client, health, checked, stopping: signal } = this.watch;
    const refutation = await sending(health, refuteReport(client, { report, ...refuting, signal }));
    checked.inc({ result: "refuted" });
    this.log.warn({ ...refutation, rewardWei: String(refutation.rewardWei) }, "refuted");
    this.watch.onRefuted?.({ ...refutation, requestId: report.requestId });
    return "gone";
  }

  /** Appeals, unless someone has, and follows the appeal to its ruling. One that lapses is made again in the next round. */
  private async appeal(report: Report, found: Finding): Promise<Ending | undefined> {
    const { client, health, checked, blind, stopping: signal } = this.watch;
    const isBlind = (found.reasons & PASSING_FAULTS) !== 0;
    const earlier = await readLatestAppeal(client, report.requestId);
    if (earlier?.ruling === "upheld" || earlier?.ruling === "replaced") return this.overruled(earlier);
    if (earlier?.ruling !== "open") {
      if (isBlind && blind.hasLost) {
        throw new Fault("store", "The oracles have evidence that this watcher's store lacks. Check --ipfs.");
      }
      const { appealId, transaction } = await sending(health, appealReport(client, { report, signal }));
      checked.inc({ result: "appealed" });
      const replayed = { outcome: found.outcome, reasons: reasonNames(found.reasons) };
      this.log.warn({ appeal: appealId, reported: report.outcome, replayed, transaction }, "appealed");
    }
    const appeal = await this.awaitRuling();
    if (appeal === undefined) return undefined;
    this.log.warn({ appeal: appeal.id, ruling: appeal.ruling, slashed: appeal.slashed }, "ruled");
    this.watch.onRuling?.(appeal);
    if (appeal.ruling !== "upheld") return appeal.ruling === "lapsed" ? undefined : "gone";
    blind.hasLost ||= isBlind;
    return this.overruled(appeal);
  }

  /** Undefined if a reorganisation has dropped the appeal. */
  private async awaitRuling(): Promise<Appeal | undefined> {
    const { client, timing, stopping: signal } = this.watch;
    for (let round = 0; ; round++) {
      const appeal = await readLatestAppeal(client, this.request.id);
      if (appeal?.ruling !== "open") return appeal;
      if (!(await closeAppeal(client, { appealId: appeal.id, signal })))
        await pause(backoffMs(timing.retryMs / 4, round), signal);
      signal.throwIfAborted();
    }
  }

  private overruled({ id }: Appeal): Ending {
    this.log.error({ appeal: id }, "a majority of the committee stands by a report that this watcher cannot confirm");
    return "stands";
  }

  /** Evidence may honestly arrive after a report that it is missing. Once its scan is sent again, that report is moot. */
  private async isSuperseded(report: Report): Promise<boolean> {
    if ((report.reasons & PASSING_FAULTS) === 0 || report.outcome !== "inconclusive") return false;
    return (await readLatestRequest(this.watch.client, this.request))?.id !== this.request.id;
  }

  private count(result: "sound" | "unknown"): Ending {
    this.watch.checked.inc({ result });
    if (result === "sound") this.log.info("sound");
    else this.log.error("cannot replay this matcher's report: upgrade");
    return "stands";
  }

  private async isOpen(): Promise<boolean> {
    const now = await readRequest(this.watch.client, this.request.id);
    if (!this.watch.reports.isDisputable(now) || now.reportDigest !== this.request.reportDigest) return false;
    this.request = now;
    return true;
  }

  private async report(): Promise<Report> {
    return (await readSettlement(this.watch.client, this.request)).report;
  }
}
