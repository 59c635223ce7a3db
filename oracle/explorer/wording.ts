import type { Standing } from "../audit/history/records.js";
import { reasonsText } from "../audit/history/timeline.js";
import { type Policy, RADIUS_UNIT } from "../evidence/policy.js";
import type { Finding, ReasonName } from "../evidence/report.js";
import { NM_PER_UM } from "../evidence/units.js";
import type { Entry } from "./model.js";

const HEADLINES: Readonly<Record<Standing, string>> = {
  accepted: "This is the registered stone",
  rejected: "This is another stone, or it was altered",
  inconclusive: "This scan cannot tell, and does not count against the stone",
  overturned: "The oracles accepted this scan, and were proved wrong",
  expired: "Too few oracles answered in time",
  pending: "The oracles are measuring this scan",
};

/** For an accept that fell with no proof against it. */
export const VOID_WORDS = {
  headline: "The oracles accepted this scan, and the committee could not confirm it",
  summary: "The report is void. That does not count against the stone, and the scan may be sent again.",
};

/** The verdict as a jeweller would tell it to a customer, with no figure in it. */
export function plainWords(standing: Standing, reasons: readonly ReasonName[]): { headline: string; summary: string } {
  const why = reasonsText({ reasons }) || "it differs in a way that this release has no words for";
  const summaries: Readonly<Record<Standing, string>> = {
    accepted: "Its shape, its size and its facets all agree with the record, as closely as the scanner can measure.",
    rejected: `Laid on the registered stone, the scan shows that ${why}.`,
    inconclusive: `No verdict could be given, because ${why}. A new scan may settle it.`,
    overturned:
      "A point of the scan lies where their report said that none did. The report is void, and its signers lost their bonds.",
    expired:
      "The request was closed without a verdict. It does not count against the stone, and the scan may be sent again.",
    pending: "The verdict will appear here by itself.",
  };
  return { headline: HEADLINES[standing], summary: summaries[standing] };
}

/** For sentences. Whole addresses stand in the technical record. */
export function withShortAddresses(text: string): string {
  return text.replace(/\b(0x[0-9a-f]{4})[0-9a-f]{32}([0-9a-f]{4})\b/gi, "$1…$2");
}

export function entries(values: Readonly<Record<string, string | number | null | undefined>>): Entry[] {
  return Object.entries(values).flatMap(([name, value]) => (value == null ? [] : [{ name, value: String(value) }]));
}

/** Entries whose every line leads somewhere. */
export function linked(values: Parameters<typeof entries>[0], linkTo: (line: string) => string): Entry[] {
  return entries(values).map((entry) => ({ ...entry, links: entry.value.split("\n").map(linkTo) }));
}

export function findingEntries(finding: Finding): Entry[] {
  return entries({
    "Shell's width": finding.width / RADIUS_UNIT,
    "Proven lower bound": `${finding.lowerBound / RADIUS_UNIT} (${finding.certified ? "certified" : "not certified"})`,
    Radii: `${finding.inner / RADIUS_UNIT} to ${finding.outer / RADIUS_UNIT}`,
    "Facet residual": `${finding.facetResidualNm / NM_PER_UM} µm`,
    Quaternion: finding.pose.quaternion.join(", "),
    Translation: `${finding.pose.translationPm.join(", ")} pm`,
    "Matcher version": finding.matcherVersion,
  });
}

export function policyEntries(policy: Policy): Entry[] {
  return entries({
    "Widest shell allowed": policy.maxWidth / RADIUS_UNIT,
    "Radii allowed": `${policy.minInner / RADIUS_UNIT} to ${policy.maxOuter / RADIUS_UNIT}`,
    "Scanner noise": `up to ${policy.noiseNm / NM_PER_UM} µm`,
    Attestation: policy.requireAttestation ? "required" : "not required",
  });
}
