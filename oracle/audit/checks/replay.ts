import { isDeepStrictEqual } from "node:util";
import { breaksPolicy, exactRadii, findRefutation } from "../../evidence/exact.js";
import { mayDrop, type Policy, RADIUS_UNIT } from "../../evidence/policy.js";
import type { CanonicalReference } from "../../evidence/reference.js";
import { type Finding, MATCHER_VERSION, meetsBound, type Outcome } from "../../evidence/report.js";
import type { CanonicalScan } from "../../evidence/scan.js";
import { assess } from "../../verdict/assess.js";
import { isKnownMatcher } from "../../verdict/rule.js";
import { reasonsInWords } from "../../wording/reasons.js";
import { difference, note, type Remark, unless } from "./remark.js";

/** Each radius is rounded down to a whole part, so a width can seem this much narrower than it is. */
const WIDTH_ROUNDING = 2;

/** The figures that one matcher version gives bit for bit, as they are named to a person. */
const FIGURES = {
  width: "width",
  lowerBound: "lower bound",
  certified: "certificate",
  inner: "inner radius",
  outer: "outer radius",
  pose: "pose",
  dropped: "dropped points",
  facetResidualNm: "facet residual",
} as const;

export interface Evidence {
  readonly reference: CanonicalReference;
  readonly scan: CanonicalScan;
  readonly policy: Policy;
}

export interface Replay {
  readonly outcome: Outcome;
  /** `exact`: every figure was compared. `claims`: the report is of an unknown matcher version, and its claims were tested. */
  readonly method: "exact" | "claims";
  readonly remarks: readonly Remark[];
}

/** Recomputes the verdict by the matcher version that a report names, and holds the report against it. */
export function replay(evidence: Evidence, report: Finding): Replay {
  const { reference, scan, policy } = evidence;
  const isKnown = isKnownMatcher(report.matcherVersion);
  const { finding } = assess(reference, scan, policy, isKnown ? report.matcherVersion : MATCHER_VERSION);
  const agrees = report.outcome === finding.outcome && (!isKnown || report.reasons === finding.reasons);
  const remarks = [
    ...unless(
      agrees,
      "verdict",
      `The report says ${verdictText(report)}, but the evidence gives ${verdictText(finding)}.`,
    ),
    ...checkClaims(evidence, report, finding),
    ...(isKnown ? compareFigures(report, finding) : [unknownVersion(report)]),
    ...(finding.matcherVersion === MATCHER_VERSION ? [] : todaysRule(evidence, finding)),
  ];
  return { outcome: finding.outcome, method: isKnown ? "exact" : "claims", remarks };
}

/** An older rule's verdict is no fault of those who signed it, but whoever relies on it should know. */
function todaysRule({ reference, scan, policy }: Evidence, older: Finding): Remark[] {
  const { finding } = assess(reference, scan, policy);
  if (finding.outcome === older.outcome) return [];
  const message =
    `Matcher version ${older.matcherVersion} made this report, and gives ${verdictText(older)}. Today's rule, ` +
    `version ${MATCHER_VERSION}, gives ${verdictText(finding)}. Verify the stone again to put that on record.`;
  return [note("verdict", message)];
}

export function verdictText({ outcome, reasons }: Pick<Finding, "outcome" | "reasons">): string {
  const words = reasonsInWords(reasons);
  return words.length === 0 ? outcome : `${outcome} (${words.join(" and ")})`;
}

function compareFigures(report: Finding, finding: Finding): Remark[] {
  const fields = (Object.keys(FIGURES) as (keyof typeof FIGURES)[]).filter(
    (field) => !isDeepStrictEqual(report[field], finding[field]),
  );
  const named = fields.map((field) =>
    field === "width" ? `width (${ratio(report.width)}, not ${ratio(finding.width)})` : FIGURES[field],
  );
  return unless(
    fields.length === 0,
    "verdict",
    `The same matcher gives other figures than the report's ${named.join(", ")}.`,
  );
}

/** What a report must satisfy whichever matcher made it. The rule for the radii is the contract's, and never changes. */
function checkClaims({ reference, scan, policy }: Evidence, report: Finding, finding: Finding): Remark[] {
  const { dropped } = report;
  if (!mayDrop(policy, dropped, scan.count)) {
    return [
      difference("verdict", "The report drops more points than the policy allows, or points that the scan lacks."),
    ];
  }
  const radii = exactRadii(reference, scan, report.pose, dropped);
  // Our own pose, on the points that the report kept, disproves any bound above its width.
  const narrowest = Math.min(radii.width, exactRadii(reference, scan, finding.pose, dropped).width);
  return [
    ...(radii.inner === report.inner && radii.outer === report.outer
      ? []
      : [falseRadii({ reference, scan, policy }, report, radii)]),
    ...unless(
      report.lowerBound <= narrowest + WIDTH_ROUNDING,
      "verdict",
      `The report's lower bound is ${ratio(report.lowerBound)}, but there is a pose of width ${ratio(narrowest)}.`,
    ),
    ...unless(
      !report.certified || meetsBound(report),
      "verdict",
      "The report calls its width certified, but its lower bound is too far below it.",
    ),
    ...unless(
      report.outcome !== "accepted" || !breaksPolicy(report, policy, scan.count),
      "verdict",
      "The report accepts radii that the policy does not allow.",
    ),
  ];
}

function falseRadii({ reference, scan }: Evidence, report: Finding, radii: Pick<Finding, "inner" | "outer">): Remark {
  const point = report.outcome === "accepted" ? findRefutation(reference, scan, report) : undefined;
  return difference(
    "verdict",
    `Under the report's own pose the radii are ${ratio(radii.inner)} and ${ratio(radii.outer)}, ` +
      `not ${ratio(report.inner)} and ${ratio(report.outer)}.${point ? ` Scan point ${point.index} refutes it.` : ""}`,
  );
}

function unknownVersion({ matcherVersion }: Finding): Remark {
  return note(
    "verdict",
    `Matcher version ${matcherVersion} made this report, and this is version ${MATCHER_VERSION}. Its outcome, radii and ` +
      "bound were tested. Its reasons, facet residual and choice of dropped points can be compared only by its own version: upgrade Facetproof.",
  );
}

function ratio(parts: number): string {
  return String(parts / RADIUS_UNIT);
}
