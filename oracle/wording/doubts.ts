// Why a scan cannot tell and what would decide it, and what an accept could not see.

import type { Details } from "./details.js";
import { micrometres, percent } from "./figures.js";

/** An everyday scan of a brilliant resolves about 2.3 µm, and a good cutter repeats a facet to about 6. */
const WEAK_RESOLUTION_UM = 3;
/** The pose, the size and the instrument take about a dozen facets' worth of what a scan shows. */
const FEW_FACETS = 35;
const COUNTED_SHARE = 0.002;

const STATE_ERRORS =
  'measure the scanner with "facetproof calibrate" and give its --profile (for a registered stone, that is fixed when it is registered)';

export function guardBandSentence({ instrument, facetShiftUm, facets, scale, thresholds }: Details): string {
  if (instrument?.passesUm) {
    return (
      `The scan seems to be two passes that lie ${micrometres(instrument.passesUm)} apart, and each agrees with the ` +
      "reference by itself. Join them again, or scan the stone in one pass."
    );
  }
  const growth = Math.abs(scale - 1);
  const moved = facets.filter((facet) => facet.moved).length;
  const found = [
    facetShiftUm > thresholds.facetShiftUm &&
      `The facets lie ${micrometres(facetShiftUm)} RMS from their places, and an accept allows ${micrometres(thresholds.facetShiftUm)}.`,
    growth > thresholds.scale &&
      `It reads ${percent(growth)} ${scale < 1 ? "smaller" : "larger"}, and an accept allows ${percent(thresholds.scale)}.`,
    moved > 0 && `${moved === 1 ? "One facet lies" : `${moved} facets lie`} further off than an accept allows.`,
  ].find((sentence) => sentence !== false);
  return (
    `${found ?? "The scan lies further from the reference than the stone's policy lets an accept lie."} A poorer scanner ` +
    "or the file's processing could do that, and so could a very close twin. To decide it, give the unprocessed scan of a " +
    `finer scanner, or ${STATE_ERRORS}.`
  );
}

export function blindSentence({ isTooCoarse, lengthMm }: Details): string {
  if (isTooCoarse) {
    return (
      `The scanner's errors are too large beside a stone ${lengthMm.toFixed(2)} mm long: other stones would agree as well. ` +
      "Check the files' units and the stated errors, or use a finer scanner."
    );
  }
  return (
    "Nothing differs, but the scan shows too few facets for that to rule out a twin. To decide it, use a finer scanner, " +
    `or ${STATE_ERRORS}.`
  );
}

/** What an accept must say first, if it can see little. */
export function cautionOf({ resolutionUm, facets, looseness }: Details): string | undefined {
  if (resolutionUm === undefined) return undefined;
  const areaMm2 = facets.reduce((total, facet) => total + facet.areaMm2, 0);
  const seen = facets.filter((facet) => facet.points > 0 && facet.areaMm2 >= COUNTED_SHARE * areaMm2).length;
  const isWeak = resolutionUm > WEAK_RESOLUTION_UM;
  if (!isWeak && seen >= FEW_FACETS) return undefined;
  const causes = [
    seen < FEW_FACETS && `the scan shows only ${seen} facets`,
    isWeak && looseness === "reference" && "the reference is coarse",
    isWeak && looseness === "policy" && "the policy is loose",
  ].filter((cause) => cause !== false);
  const reach = Number.isFinite(resolutionUm)
    ? `A twin cut to within ${micrometres(resolutionUm)} on each facet could pass`
    : "Any stone of the same design could pass";
  return `This accept can see little: ${causes.join(" and ") || "the scan is thin or noisy"}. ${reach} for this stone.`;
}
