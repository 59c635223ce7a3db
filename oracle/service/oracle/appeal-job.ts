import { closeAppeal } from "../../chain/actions/close-appeal.js";
import { voteOnAppeal } from "../../chain/actions/vote-on-appeal.js";
import { type Appeal, readAppeal } from "../../chain/reads/appeals.js";
import { type Request, readRequest } from "../../chain/reads/requests.js";
import { readSettlement } from "../../chain/reads/settlement.js";
import { isRevert } from "../../chain/reverts.js";
import { type Finding, isUnreadable, PASSING_FAULTS, type Report } from "../../evidence/report.js";
import { Fault, sending } from "../health.js";
import type { Log } from "../log.js";
import { Patience } from "../patience.js";
import { canReplay, saysTheSame } from "../replay.js";
import { backoffMs, pause } from "../waiting.js";
import { noteFailure } from "./attempts.js";
import type { Context } from "./context.js";

/** One appeal, from when a node first sees it until it is closed. As for a request, each round starts from the state. */
export class AppealJob {
  private readonly log: Log;
  private readonly patience: Patience;
  private appealed?: Report;
  private finding?: Finding;
  private sent?: Finding;

  constructor(
    private readonly context: Context,
    private readonly appeal: Appeal,
  ) {
    this.log = context.log.child({ appeal: appeal.id, request: appeal.requestId });
    // A vote that evidence is missing must still come in time.
    this.patience = new Patience(Math.min(context.timing.patienceMs, ((appeal.deadline - appeal.openedAt) * 1000) / 4));
  }

  async run(): Promise<void> {
    const { stopping, timing } = this.context;
    for (let round = 0; !stopping.aborted; round++) {
      const isClosed = await this.round().catch((error) => noteFailure(this.context, this.log, error));
      if (isClosed) return;
      await pause(backoffMs(timing.retryMs, round), stopping);
    }
  }

  /** True once the appeal is closed. */
  private async round(): Promise<boolean> {
    const { client, clock, health, stopping: signal } = this.context;
    const { id: appealId, requestId, reportDigest } = this.appeal;
    const now = await readAppeal(client, appealId).catch((error) => {
      if (!isRevert(error, "UnknownAppeal")) throw error;
    });
    if (now?.ruling !== "open" || now.reportDigest !== reportDigest) return true;
    const request = await readRequest(client, requestId);
    if (request.status !== "settled" || clock.estimate > now.deadline) {
      const closed = await sending(health, closeAppeal(client, { appealId, signal }));
      if (closed) {
        this.log.warn(closed, "closed the appeal");
        return true;
      }
    }
    await this.vote(request);
    return false;
  }

  private async vote(request: Request): Promise<void> {
    const { client, health, metrics, stopping: signal } = this.context;
    const appealId = this.appeal.id;
    const isFirstRound = this.appealed === undefined;
    this.appealed ??= (await readSettlement(client, request)).report;
    const { appealed } = this;
    if (!canReplay(appealed)) {
      if (isFirstRound)
        this.log.error({ matcher: appealed.matcherVersion }, "cannot vote on this matcher's report: upgrade");
      return;
    }
    const hasVoted = await client.contracts.appeals?.hasVoted(appealId, client.signer.address);
    // A vote that the evidence is missing may be followed by one that measures it.
    if (hasVoted && !(this.sent && isUnreadable(this.sent))) return;
    const finding = this.finding ?? (await this.replay(request, appealed));
    if (finding === undefined || (hasVoted && isUnreadable(finding))) return;
    const upholds = saysTheSame(appealed, finding);
    const report = upholds ? appealed : { ...finding, requestId: request.id, subject: request.subject };
    const { transaction } = await sending(health, voteOnAppeal(client, { appealId, report, signal }));
    this.sent = finding;
    metrics.votes.inc({ vote: upholds ? "uphold" : "overturn" });
    this.log.info({ upholds, outcome: finding.outcome, transaction }, "voted");
  }

  /** On the node's own threads, whatever its queue: this vote can take bonds, and must not rest on a worker's word. */
  private async replay(request: Request, appealed: Report): Promise<Finding | undefined> {
    const { intake, threads, stopping } = this.context;
    const finding = await intake
      .withEvidence(request, {
        isWanted: async () => true,
        run: (task) =>
          threads
            .replay(task, appealed.matcherVersion, stopping)
            .catch((error) => Promise.reject(new Fault("queue", error))),
      })
      .catch((error) => this.patience.findingFor(error));
    if (finding && (finding.reasons & PASSING_FAULTS) === 0) this.finding = finding;
    return finding;
  }
}
