// The sentences that differ for a hollow stone, which has no facets to name.
import { RADIUS_UNIT } from "../evidence/policy.js";
import type { Finding, ReasonName } from "../evidence/report.js";
import { grouped } from "../text.js";
import type { Details } from "./details.js";
import { guardBandSentence } from "./doubts.js";
import { micrometres, percent } from "./figures.js";
import type { HollowDetails } from "./hollow-details.js";

/** Roughs differ by tenths of a millimetre, so this much is still a close look. An everyday scan resolves about 4 µm. */
const WEAK_RESOLUTION_UM = 10;

export const HOLLOW_SENTENCES: Partial<Record<ReasonName, (details: Details) => string>> = {
  shape: (details) =>
    `${details.isOtherShape ? "It has another shape" : "The shape differs"}: ${differenceOf(details)}.`,
  hollows: (details) =>
    `The hollows differ: ${differenceOf(details)}. Its outline may agree, as a shadow scanner would see it, but a scan ` +
    "of this stone must show the hollows too.",
  chip: ({ lowest }) =>
    `Material is missing from the outside of the stone, to a depth of ${micrometres(-lowest.deviationUm)}: a chip, or a ` +
    "polished window. The surface away from it agrees.",
  instrument: (details) => {
    const isOff = details.misfit > 0 || details.facetShiftUm > details.thresholds.facetShiftUm;
    if (!isOff) return guardBandSentence(details);
    return (
      `The scan differs by more than an accept allows: ${differenceOf(details)}. A poorer scanner or the file's ` +
      "processing could do that, and so could a small chip or a close copy. To decide it, give the unprocessed scan of a " +
      "finer scanner."
    );
  },
  coverage: ({ isPlaced, gap, thresholds }) =>
    `${
      isPlaced
        ? `The scan misses ${percent(gap)} of the surface, and ${percent(thresholds.gap)} is allowed.`
        : "The scan does not go all the way round the stone."
    } Scan the stone again from every side, and into its hollows.`,
  strays: ({ strays, thresholds }) =>
    `${grouped(strays)} points are dust or phantoms, or stand proud of the surface as dirt in a hollow does, and at most ` +
    `${grouped(thresholds.strays)} may be dropped. Clean the stone and scan it again.`,
};

function differenceOf({ misfit, lowest, highest, facetShiftUm }: Details): string {
  if (misfit === 0) return `the surface lies ${micrometres(facetShiftUm)} RMS from its place`;
  const { deviationUm } = -lowest.deviationUm > highest.deviationUm ? lowest : highest;
  const furthest = `${micrometres(Math.abs(deviationUm))} ${deviationUm < 0 ? "inside" : "outside"}`;
  return `${percent(misfit)} of the surface lies off the reference, by up to ${furthest} it`;
}

export function hollowCautionOf({ resolutionUm = 0, looseness, hollow }: Details): string | undefined {
  if (!hollow || resolutionUm <= WEAK_RESOLUTION_UM) return undefined;
  const cause = {
    reference: "the reference is coarse",
    policy: "the policy is loose",
    none: "the scan is coarse, or the stone has few faces",
  };
  return (
    `This accept can see little: ${cause[looseness ?? "none"]}. A copy made to within ${micrometres(resolutionUm)} could ` +
    `pass for this stone, and so could a mark up to ${micrometres(hollow.ruggedBandUm)} deep.`
  );
}

export function hollowAgreementOf({ facetShiftUm, thresholds, resolutionUm }: Details, withReach: boolean): string {
  const reach =
    withReach && resolutionUm ? ` A copy made ${micrometres(resolutionUm)} off would have been caught.` : "";
  return (
    `The surface agrees, hollows and all, to ${micrometres(facetShiftUm)} RMS (up to ` +
    `${micrometres(thresholds.facetShiftUm)} is allowed).${reach}`
  );
}

/** The annulus of a hollow stone is as wide as its hollows are deep, so it vouches for little, and the words say so. */
export function hollowAnnulusOf({ outcome, inner, outer }: Finding, { depthUm }: HollowDetails): string {
  const annulus =
    `The points lie between ${(inner / RADIUS_UNIT).toFixed(4)} and ${(outer / RADIUS_UNIT).toFixed(4)} times the ` +
    `stone's hull, under which its hollows reach ${micrometres(depthUm)}.`;
  if (outcome !== "accepted")
    return `${annulus} No one point can refute a rejection: an audit or an appeal recomputes it.`;
  return (
    `${annulus} One point outside those radii would refute this report on chain. No one point can refute that the ` +
    "hollows agree: an audit or an appeal recomputes that."
  );
}
