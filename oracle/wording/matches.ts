import { volumeOf } from "../evidence/reference.js";
import { UM_PER_MM } from "../evidence/units.js";
import { caratsOf } from "../evidence/weight.js";
import type { Relation } from "../lookup/compare.js";
import type { Match } from "../lookup/search.js";
import type { Specimen } from "../lookup/specimen.js";
import { counted, grouped } from "../text.js";
import { surfaceOf } from "../verdict/measure/surface.js";
import { nameFacets } from "./facet-names.js";

/** A match as plain data. */
export interface MatchSummary {
  readonly relation: Relation;
  /** The verdict's RMS deviation over the facets, unless the stone was recut. */
  readonly facetResidualUm?: number;
  /** The rest is there when facets agree too well for chance. Names are those of the known stone's facets. */
  readonly untouchedFacets?: readonly string[];
  /** That any of the stones searched would agree as well, were they all other stones of this design. */
  readonly chance?: number;
  readonly caratsLost?: number;
  readonly explanation: readonly string[];
}

/** How far a search reached. Each count of stones left out weakens an answer of no match. */
export interface Reach {
  readonly searched: number;
  readonly searchedForRecuts: number;
  readonly shortListed: number;
  readonly unexamined: number;
  readonly unavailable: number;
  /** Whether every stone was searched, with a scan that could be accepted. */
  readonly complete: boolean;
}

export const RELATION_WORDS: Readonly<Record<Relation, string>> = {
  same: "the same stone as",
  recut: "recut from",
  possible: "possibly the same stone as",
};

export function matchSummaryOf({ relation, known, agreement, chance, facetResidualMm }: Match<unknown>): MatchSummary {
  const facetResidualUm = facetResidualMm === undefined ? undefined : facetResidualMm * UM_PER_MM;
  const residual = `its facets agree to ${facetResidualUm?.toFixed(1)} µm RMS`;
  if (relation === "same") return { relation, facetResidualUm, explanation: [`The verdict accepts it: ${residual}.`] };
  const undecided = "The verdict does not accept it. A whole scan on a calibrated scanner would decide.";
  if (agreement === undefined || chance === undefined) {
    return { relation, facetResidualUm, explanation: [`It cannot be told from that stone: ${residual}.`, undecided] };
  }
  const names = nameFacets(surfaceOf(known.reference.polytope));
  const untouchedFacets = agreement.untouched.map((facet) => names[facet].name);
  const agreeing = [
    `It lies within that stone, and ${counted(untouchedFacets.length, "facet")} agree: ${byKind(untouchedFacets)}.`,
    `Other stones of its design would agree as well by chance ${chanceText(chance)}.`,
  ];
  if (relation === "possible") {
    return { relation, facetResidualUm, untouchedFacets, chance, explanation: [...agreeing, undecided] };
  }
  const carats = caratsOf(volumeOf(known.reference));
  const caratsLost = carats - caratsOf(agreement.volumeMm3);
  const loss =
    `It has lost ${caratsLost.toFixed(3)} ct of ${carats.toFixed(3)} ct (${((100 * caratsLost) / carats).toFixed(1)}%), ` +
    `from ${counted(agreement.polished, "facet")} up to ${Math.round(UM_PER_MM * agreement.deepestMm)} µm deep.`;
  return { relation, untouchedFacets, chance, caratsLost, explanation: [...agreeing, loss] };
}

/** "table; bezel facets 3, 12 and 40" */
function byKind(names: readonly string[]): string {
  const numbers = new Map<string, string[]>();
  for (const name of names) {
    const [, kind, number] = /^(.*?)(?: (\d+))?$/.exec(name) ?? [];
    numbers.set(kind, [...(numbers.get(kind) ?? []), ...(number ? [number] : [])]);
  }
  return Array.from(numbers, ([kind, own]) =>
    own.length < 2 ? [kind, ...own].join(" ") : `${kind}s ${own.slice(0, -1).join(", ")} and ${own.at(-1)}`,
  ).join("; ");
}

/** Beyond a million million, the model's own faults matter more than its figure. */
function chanceText(chance: number): string {
  if (chance < 1e-12) return "in fewer than one such search in a million million";
  return `in about one such search in ${grouped(10 ** Math.floor(-Math.log10(chance)))}`;
}

/** What an answer of no match leaves open. */
export function caveatsOf(
  { unexamined, unavailable }: Omit<Reach, "complete">,
  shortfall: Specimen["shortfall"],
): string[] {
  return [
    shortfall === "sparse" && "The scan has too few points for any stone to be accepted. Scan it more densely.",
    shortfall === "partial" && "The scan misses much of the stone, so a match may be missed. Scan the whole stone.",
    unavailable > 0 && `${counted(unavailable, "reference")} could not be read, and the stone may be among them.`,
    unexamined > 0 &&
      `${counted(unexamined, "stone")} of about this size got no verdict. Raise --most-verdicts to examine them.`,
  ].filter((caveat) => caveat !== false);
}
