import { expireRequest } from "../../chain/actions/expire-request.js";
import { submitReport } from "../../chain/actions/submit-report.js";
import { type Request, readRequest } from "../../chain/reads/requests.js";
import { isRevert } from "../../chain/reverts.js";
import { type Finding, reasonNames } from "../../evidence/report.js";
import { Fault, sending } from "../health.js";
import type { Log } from "../log.js";
import { Patience } from "../patience.js";
import type { Task } from "../queue/queue.js";
import { backoffMs, pause } from "../waiting.js";
import { noteFailure } from "./attempts.js";
import type { Context } from "./context.js";

type Progress = "closed" | "signed" | "unsigned";

/**
 * One request, from when a node first sees it until it is closed. Each round starts from the contract's state, never
 * from what the node remembers having sent, so a lost transaction or a new committee only means signing again.
 */
export class Job {
  private readonly seenAt = performance.now();
  private readonly log: Log;
  private readonly patience: Patience;
  private finding?: Finding;

  constructor(
    private readonly context: Context,
    private readonly request: Request,
  ) {
    this.log = context.log.child({ request: request.id, stone: request.stoneId });
    this.patience = new Patience(context.timing.patienceMs);
  }

  async run(): Promise<void> {
    const { stopping, timing } = this.context;
    for (let round = 0; !stopping.aborted; round++) {
      // The node has only just read the request, and the intake looks again when its turn comes.
      const progress = round === 0 ? "unsigned" : await this.progress().catch((error) => this.note(error));
      const answered = progress === "unsigned" && (await this.answer().catch((error) => this.note(error)));
      if (progress === "closed" || answered === "closed") return;
      if (progress && !answered) await this.expireIfOverdue().catch((error) => this.note(error));
      // Another oracle's signature has often just settled the request, so the next look comes at once.
      if (!answered) await pause(backoffMs(timing.retryMs, round), stopping);
    }
  }

  private progress(): Promise<Progress> {
    const { client, reading, stopping } = this.context;
    const { id } = this.request;
    return reading(async () => {
      stopping.throwIfAborted();
      const now = await readRequest(client, id).catch((error) => {
        if (!isRevert(error, "UnknownRequest")) throw error;
      });
      if (now?.status !== "pending" || keyOf(now) !== keyOf(this.request)) return "closed";
      const signed = now.lastSignedBlock && (await client.contracts.registry.hasSigned(id, client.signer.address));
      return signed ? "signed" : "unsigned";
    });
  }

  /** Undefined if the request was closed or signed by the time that its turn came. */
  private async answer(): Promise<Progress | undefined> {
    const { client, health, metrics, stopping: signal } = this.context;
    const finding = this.finding ?? (await this.find());
    if (!finding) return undefined;
    const report = { ...finding, requestId: this.request.id, subject: this.request.subject };
    const { transaction, settled } = await sending(health, submitReport(client, { report, signal }));
    const seconds = Math.round(performance.now() - this.seenAt) / 1000;
    metrics.reports.inc({ outcome: finding.outcome });
    metrics.latency.observe(seconds);
    this.log.info(
      { outcome: finding.outcome, reasons: reasonNames(finding.reasons), seconds, transaction },
      "reported",
    );
    return settled ? "closed" : "signed";
  }

  /** Only a match is kept for later rounds. Evidence that was missing is looked for again, as it may have come. */
  private async find(): Promise<Finding | undefined> {
    const { intake, health } = this.context;
    try {
      this.finding = await intake.withEvidence(this.request, {
        isWanted: async () => (await this.progress()) === "unsigned",
        run: (task) => this.match(task),
      });
      return this.finding;
    } catch (error) {
      const finding = this.patience.findingFor(error);
      health.clear("store");
      return finding;
    }
  }

  private async match(task: Task): Promise<Finding> {
    const { queue, threads, health, metrics, stopping } = this.context;
    health.clear("store");
    const timed = metrics.matching.startTimer();
    try {
      const finding = await queue.match(task, stopping);
      const objection = await threads.objection(task, finding, stopping);
      if (objection !== undefined) throw new Error(`A worker's finding was refused: ${objection}.`);
      timed();
      health.clear("queue");
      return finding;
    } catch (error) {
      throw new Fault("queue", error);
    }
  }

  private async expireIfOverdue(): Promise<void> {
    const { client, timing, health, metrics, clock, requestTimeoutSeconds, stopping: signal } = this.context;
    if (clock.estimate <= this.request.requestedAt + requestTimeoutSeconds) return;
    if (performance.now() - this.seenAt < timing.expiryGraceMs) return;
    const { transaction } = await sending(health, expireRequest(client, { requestId: this.request.id, signal }));
    metrics.expired.inc();
    this.log.warn({ transaction }, "expired");
  }

  private note(error: unknown): undefined {
    return noteFailure(this.context, this.log, error);
  }
}

/** A reorganisation can give a request's number to other evidence, or to the same evidence in another place. */
export function keyOf({ id, subject, scanCid }: Request): string {
  return `${id} ${subject} ${scanCid}`;
}
