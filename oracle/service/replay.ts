import { isDeepStrictEqual } from "node:util";
import { type Finding, findingSchema, isUnreadable } from "../evidence/report.js";
import { isKnownMatcher } from "../verdict/rule.js";

/** A report is judged by the matcher version that it names, and a release holds none newer than its own. */
export function canReplay({ matcherVersion }: Pick<Finding, "matcherVersion">): boolean {
  return isKnownMatcher(matcherVersion);
}

/** Whether a replay bears a report out. Of evidence that could not be read, a report claims only that. */
export function saysTheSame(report: Finding, replayed: Finding): boolean {
  if (isUnreadable(report) && isUnreadable(replayed)) return report.outcome === replayed.outcome;
  return findingSchema.keyof().options.every((field) => isDeepStrictEqual(report[field], replayed[field]));
}
