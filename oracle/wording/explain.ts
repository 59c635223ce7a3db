import { RADIUS_UNIT } from "../evidence/policy.js";
import { type Outcome, type ReasonName, reasonNames } from "../evidence/report.js";
import { UM_PER_MM } from "../evidence/units.js";
import { capitalised, grouped } from "../text.js";
import { sum } from "../verdict/measure/statistics.js";
import type { Assessment, Details, FacetDetails } from "./details.js";
import { blindSentence, cautionOf, guardBandSentence } from "./doubts.js";
import type { FacetName, Part } from "./facet-names.js";
import { micrometres, percent } from "./figures.js";
import { HOLLOW_SENTENCES, hollowAgreementOf, hollowAnnulusOf, hollowCautionOf } from "./hollow-words.js";
import { instrumentSentences } from "./instrument.js";
import { reasonsInWords } from "./reasons.js";

const NAMED_FACETS = 5;
/** A facet with fewer points is a sliver, and is less worth naming. */
const WELL_MEASURED_POINTS = 50;

const OUTSIDE_CAPS = "The points lie outside the caps that the stone's policy sets on an accepted scan.";

const HEADLINES: Readonly<Record<Outcome, string>> = {
  accepted: "Accepted: this is the registered stone.",
  rejected: "Rejected: this is another stone, or the stone was altered.",
  inconclusive: "Inconclusive: this scan cannot tell. It does not count against the stone.",
};

const SENTENCES: Partial<Record<ReasonName, (details: Details) => string>> = {
  shape: shapeSentence,
  size: sizeSentence,
  facets: facetsSentence,
  chip: ({ lowest, facets }) =>
    `Material is missing at ${named(facets[lowest.facet])}, to a depth of ${micrometres(-lowest.deviationUm)}: ` +
    "a chip, or a new facet. The facets away from it agree.",
  mirror: () =>
    "Its mirror image fits the reference. If the scanner or its software writes left-handed coordinates, export the " +
    "scan again with one axis reversed.",
  instrument: guardBandSentence,
  resolution: blindSentence,
  coverage: coverageSentence,
  sparse: ({ points, thresholds }) =>
    `The scan has ${grouped(points)} points, too few to tell this stone from its twin. ` +
    `Scan it again with at least ${grouped(thresholds.points)}.`,
  noise: ({ noiseUm, thresholds }) =>
    `The points scatter by ${micrometres(noiseUm)}, and the policy is for a scanner with at most ` +
    `${micrometres(thresholds.noiseUm)}. Use a finer scanner, or a policy made with a larger --noise.`,
  strays: ({ strays, thresholds }) =>
    `${grouped(strays)} points are dust or phantoms, and at most ${grouped(thresholds.strays)} may be dropped. ` +
    "Clean the stone and scan it again.",
};

export interface Explanation {
  readonly headline: string;
  /** Only for an accept that can see little. It is the first of the sentences too. */
  readonly caution?: string;
  readonly sentences: readonly string[];
}

/** A verdict in the trade's terms. */
export function explain(assessment: Assessment): Explanation {
  const { finding, details } = assessment;
  const words = reasonsInWords(finding.reasons);
  const { hollow } = details;
  const sentenceFor = { ...SENTENCES, ...(hollow && HOLLOW_SENTENCES) };
  const reasons = reasonNames(finding.reasons)
    .map((name, at) => ({ name, sentence: sentenceFor[name]?.(details) ?? `${capitalised(words[at])}.` }))
    .filter(({ name }) => !(name === "facets" && details.isOtherShape))
    .sort((a, b) => Number(b.name === "mirror") - Number(a.name === "mirror"))
    .map(({ sentence }) => sentence);
  const annulus = hollow ? hollowAnnulusOf(finding, hollow) : widthSentence(assessment);
  const measures = finding.outcome === "inconclusive" ? [] : [annulus, weightSentence(details)];
  const isAccepted = finding.outcome === "accepted";
  const caution = isAccepted ? (hollow ? hollowCautionOf : cautionOf)(details) : undefined;
  const agreement = isAccepted
    ? [(hollow ? hollowAgreementOf : agreementSentence)(details, caution === undefined)]
    : [];
  const { instrument, unseen } = details;
  const fitted = instrument ? instrumentSentences(instrument) : [];
  const hidden = unseen ? [unseenSentence(unseen)] : [];
  const dropped =
    finding.dropped.length > 0 && finding.outcome !== "inconclusive" ? [droppedSentence(finding.dropped.length)] : [];
  const sentences = [
    ...(caution ? [caution] : []),
    ...reasons,
    ...agreement,
    ...hidden,
    ...fitted,
    ...measures,
    ...dropped,
  ];
  return { headline: HEADLINES[finding.outcome], caution, sentences };
}

function shapeSentence({ isOtherShape, misfit, lowest, highest, facets }: Details): string {
  if (misfit === 0) return OUTSIDE_CAPS;
  const furthest = -lowest.deviationUm > highest.deviationUm ? lowest : highest;
  const side = furthest.deviationUm < 0 ? "inside" : "outside";
  return (
    `${isOtherShape ? "It has another shape" : "The shape differs"}: ${percent(misfit)} of the surface lies off the ` +
    `reference, by up to ${micrometres(Math.abs(furthest.deviationUm))} ${side} ${named(facets[furthest.facet])}.`
  );
}

function sizeSentence({ scale, lengthMm, thresholds }: Details): string {
  const growth = Math.abs(scale - 1);
  if (growth <= thresholds.scale) return OUTSIDE_CAPS;
  return (
    `It is ${percent(growth)} ${scale < 1 ? "smaller" : "larger"}, which is ${micrometres(growth * lengthMm * UM_PER_MM)} ` +
    `over its ${lengthMm.toFixed(2)} mm. The scanner's errors explain up to ${percent(thresholds.explainedScale)}.`
  );
}

function facetsSentence({ facets, facetShiftUm, thresholds }: Details): string {
  const limitUm = thresholds.explainedFacetShiftUm;
  const rank = (facet: FacetDetails) => Math.abs(facet.shiftUm) * Math.min(1, facet.points / WELL_MEASURED_POINTS);
  const moved = facets.filter((facet) => facet.moved).sort((a, b) => rank(b) - rank(a));
  const pooled =
    `The facets lie ${micrometres(facetShiftUm)} RMS from their places, and the scanner's errors explain up to ` +
    `${micrometres(limitUm)}.`;
  if (moved.length === 0) return facetShiftUm > limitUm ? pooled : "The facets are off, each a little.";
  const more = moved.length > NAMED_FACETS ? `; and ${moved.length - NAMED_FACETS} more` : "";
  const foremost = moved.slice(0, NAMED_FACETS).sort((a, b) => Math.abs(b.shiftUm) - Math.abs(a.shiftUm));
  const list = `${foremost.map(movement).join("; ")}${more}`;
  const listed = `${moved.length === 1 ? "1 facet has" : `${moved.length} facets have`} moved: ${list}.`;
  return facetShiftUm > limitUm ? `${pooled} ${listed}` : listed;
}

function movement(facet: FacetDetails): string {
  const tilt = facet.tiltDegrees >= 0.005 ? `, tilted ${facet.tiltDegrees.toFixed(2)}°` : "";
  return `${named(facet)} is ${micrometres(Math.abs(facet.shiftUm))} ${facet.shiftUm < 0 ? "in" : "out"}${tilt}`;
}

function coverageSentence({ isPlaced, gap, facets, thresholds }: Details): string {
  const mend = "Scan the stone again from every side.";
  if (!isPlaced) return `The scan does not go all the way round the stone. ${mend}`;
  const gapOn = (part: Part) => sum(facets.map((facet) => (facet.part === part ? facet.gap : 0)));
  const worst = [...new Set(facets.map(({ part }) => part))].reduce((a, b) => (gapOn(b) > gapOn(a) ? b : a));
  const where = worst === "other" ? "" : `, most of all on the ${worst}`;
  return `The scan misses ${percent(gap)} of the surface${where}, and ${percent(thresholds.gap)} is allowed. ${mend}`;
}

function agreementSentence({ facetShiftUm, thresholds, resolutionUm }: Details, withReach: boolean): string {
  const reach =
    withReach && resolutionUm
      ? ` A twin cut ${micrometres(resolutionUm)} off on each facet would have been caught.`
      : "";
  return `The facets agree to ${micrometres(facetShiftUm)} RMS (up to ${micrometres(thresholds.facetShiftUm)} is allowed).${reach}`;
}

function unseenSentence({ share, ...facet }: NonNullable<Details["unseen"]>): string {
  return (
    `The scan does not show ${named(facet)}, where the stone stood or was held (${percent(share)} of the surface). ` +
    "A change there would not have been seen."
  );
}

function widthSentence({ finding, details }: Assessment): string {
  const spanUm = details.highest.deviationUm - details.lowest.deviationUm;
  return (
    `The shell's width is ${percent(finding.width / RADIUS_UNIT)} (up to ${percent(details.thresholds.width)} is allowed), ` +
    `so the points lie in a layer ${micrometres(spanUm)} thick.`
  );
}

function weightSentence({ scanCarats, referenceCarats, isOtherShape, lengthMm, scanLengthMm }: Details): string {
  const changeUm = UM_PER_MM * (scanLengthMm - lengthMm);
  const length = isOtherShape
    ? `about ${scanLengthMm.toFixed(1)} mm long, against ${lengthMm.toFixed(2)} mm`
    : `${scanLengthMm.toFixed(3)} mm long (${micrometres(Math.abs(changeUm))} ${changeUm < 0 ? "under" : "over"})`;
  const weight = isOtherShape ? `about ${scanCarats.toFixed(2)}` : scanCarats.toFixed(4);
  return `It is ${length}, and as diamond it weighs ${weight} ct, against ${referenceCarats.toFixed(4)} ct registered.`;
}

function droppedSentence(count: number): string {
  return `${count === 1 ? "1 stray point was" : `${grouped(count)} stray points were`} dropped.`;
}

function named({ part, name }: FacetName): string {
  return part === name ? `the ${name}` : name;
}
