// The order in which findings decide, for a convex stone and a hollow one alike.
import { dropBudget, type Policy } from "../evidence/policy.js";
import { type Outcome, Reason } from "../evidence/report.js";
import { PPM } from "../evidence/units.js";

export interface Verdict {
  readonly outcome: Outcome;
  readonly reasons: number;
}

/** What was found of a scan whose pose is sure. */
interface Findings {
  readonly points: number;
  /** The `Reason` bits of a rejection, or 0. */
  readonly differences: number;
  readonly isInGuardBand: boolean;
  readonly isSparse: boolean;
  readonly gap: number;
  readonly isNoisy: boolean;
  readonly strays: number;
  /** Whether a twin could agree as well. It is named only where nothing else is in doubt. */
  readonly isBlind: boolean;
}

export function unplacedVerdict(hasTooFewPoints: boolean): Verdict {
  return { outcome: "inconclusive", reasons: hasTooFewPoints ? Reason.sparse : Reason.coverage };
}

export function placedVerdict(found: Findings, policy: Policy): Verdict {
  if (found.differences !== 0) return { outcome: "rejected", reasons: found.differences };
  const doubts =
    (found.isSparse ? Reason.sparse : 0) |
    (found.gap > policy.maxGapPpm / PPM ? Reason.coverage : 0) |
    (found.isNoisy ? Reason.noise : 0) |
    (found.strays > dropBudget(policy, found.points) ? Reason.strays : 0) |
    (found.isInGuardBand ? Reason.instrument : 0);
  const reasons = doubts || (found.isBlind ? Reason.resolution : 0);
  return { outcome: reasons === 0 ? "accepted" : "inconclusive", reasons };
}
