import { isRevert } from "../../chain/reverts.js";
import { messageOf } from "../../errors.js";
import { Fault } from "../health.js";
import type { Log } from "../log.js";
import { Unreadable } from "../unreadable.js";
import type { Context } from "./context.js";

/** Another transaction, or a reorganisation, got there first. The next look at the state tells what is left to do. */
const OVERTAKEN = [
  "RequestNotPending",
  "AlreadySigned",
  "UnknownRequest",
  "WrongSubject",
  "RequestNotTimedOut",
  "AppealNotOpen",
  "AlreadyVoted",
  "VotingClosed",
];

/** Logs and counts a failed attempt, which will be made again. */
export function noteFailure({ stopping, health, metrics }: Context, log: Log, error: unknown): undefined {
  if (stopping.aborted || isRevert(error, ...OVERTAKEN)) return;
  if (error instanceof Fault) health.fail(error.part, error);
  if (error instanceof Unreadable) health.clear("store");
  if (isRevert(error, "MatcherNotInUse")) health.fail("sender", error);
  const part = error instanceof Fault ? error.part : error instanceof Unreadable ? "evidence" : "chain";
  metrics.retries.inc({ part });
  log.warn({ part, cause: messageOf(error) }, "will try again");
}
