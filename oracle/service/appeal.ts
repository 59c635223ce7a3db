import { setTimeout as sleep } from "node:timers/promises";
import { appealReport } from "../chain/actions/appeal-report.js";
import { closeAppeal } from "../chain/actions/close-appeal.js";
import type { ActingClient, ReadClient } from "../chain/client.js";
import { requireProtocol2 } from "../chain/contracts.js";
import { type Appeal, readAppeal, readLatestAppeal } from "../chain/reads/appeals.js";
import { type Request, readRequest } from "../chain/reads/requests.js";
import { readSettlement } from "../chain/reads/settlement.js";
import { readStone } from "../chain/reads/stones.js";
import { refusal } from "../chain/reverts.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../chain/verification/await-report.js";
import { timeText } from "../chain/wording.js";
import { InputError, TransientError } from "../errors.js";
import { type Finding, isUnreadable, MATCHER_VERSION, type Report, unreadableFinding } from "../evidence/report.js";
import { fetchTask } from "./intake.js";
import { replay } from "./queue/thread.js";
import { canReplay, saysTheSame } from "./replay.js";
import { Unreadable } from "./unreadable.js";

const SLOWEST_POLL_MS = 5000;

interface AppealRequestOptions {
  readonly requestId: number;
  /** Appeals without a replay, and so even a sound report. */
  readonly force?: boolean;
  /** How long to wait for the ruling. The appeal stays open after that. */
  readonly timeoutSeconds?: number;
  readonly onOpen?: (appeal: Appeal) => void;
}

/**
 * Replays a request's report, appeals it if the evidence gives another, and waits for the ruling. An appeal that is open
 * already is only waited for. Undefined, and nothing sent, if the replay bears the report out.
 */
export async function appealRequest(client: ActingClient, options: AppealRequestOptions): Promise<Appeal | undefined> {
  const { requestId, force = false, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = options;
  requireProtocol2(client, "An appeal");
  const request = await readRequest(client, requestId);
  let appeal = await readLatestAppeal(client, requestId);
  if (appeal?.ruling !== "open") {
    if (request.status !== "settled" || appeal?.ruling === "replaced") throw refusal("NotAppealable", requestId);
    const { report } = await readSettlement(client, request);
    if (!force && saysTheSame(report, await replayReport(client, request, report))) return undefined;
    appeal = await readAppeal(client, (await appealReport(client, { report })).appealId);
  }
  options.onOpen?.(appeal);
  return awaitRuling(client, appeal, timeoutSeconds);
}

async function replayReport(client: ReadClient, request: Request, report: Report): Promise<Finding> {
  if (!canReplay(report)) {
    throw new InputError(
      `Matcher version ${report.matcherVersion} made this report, and this Facetproof has version ${MATCHER_VERSION}. Upgrade it.`,
    );
  }
  const finding = await fetchTask(client.store, await readStone(client, request.stoneId), request).then(
    (task) => replay({ task, matcherVersion: report.matcherVersion }),
    (error) => (error instanceof Unreadable ? unreadableFinding(error.reason) : Promise.reject(error)),
  );
  if (isUnreadable(finding) && !isUnreadable(report) && report.outcome !== "accepted") {
    throw new InputError(
      `The evidence of request ${request.id} cannot be read from this store. Without it only an accept can fall, and ` +
        "the bond would be lost. Check --ipfs, or add --force if the oracles have the evidence.",
    );
  }
  return finding;
}

/** Gives the appeal as it then stands, which is still open if the time ran out. */
async function awaitRuling(client: ActingClient, open: Appeal, timeoutSeconds: number): Promise<Appeal> {
  const start = performance.now();
  await closeAppeal(client, { appealId: open.id });
  for (let appeal = open; ; ) {
    try {
      if (Date.now() / 1000 > open.deadline) await closeAppeal(client, { appealId: open.id });
      appeal = await readAppeal(client, open.id);
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
    }
    const waitedMs = performance.now() - start;
    if (appeal.ruling !== "open" || waitedMs >= timeoutSeconds * 1000) return appeal;
    await sleep(Math.min(100 + waitedMs / 10, SLOWEST_POLL_MS));
  }
}

/** `outcome` is what the request stands as now. */
export function rulingText(
  { ruling, requestId, outcome: reported, deadline }: Appeal,
  outcome: string | undefined,
): string {
  const report = `The report on request ${requestId}`;
  return {
    replaced: `${report} said ${reported}. A majority has replaced it with its own: ${outcome}. The appeal's bond is returned.`,
    void: `${report} is void: the committee could not confirm it. That says nothing against the stone. The appeal's bond is returned.`,
    upheld: `${report} is upheld. The appeal's bond goes to the oracles who voted.`,
    lapsed: `The appeal of request ${requestId} has lapsed with no majority, and its bond is returned. The request is ${outcome}.`,
    open: `The oracles have until ${timeText(deadline)} to vote. The same command takes up the wait again.`,
  }[ruling];
}
