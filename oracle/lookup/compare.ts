import { breaksPolicy, exactRadii, integerPose } from "../evidence/exact.js";
import { volumeOf } from "../evidence/reference.js";
import { pointsOf } from "../evidence/scan.js";
import { NM_PER_MM } from "../evidence/units.js";
import { assess, examineReference } from "../verdict/assess.js";
import type { Known } from "./known.js";
import { type Agreement, RecutTest } from "./recut.js";
import type { Specimen } from "./specimen.js";

/** A recut is reported when another stone would agree as well in at most this share of searches. */
export const MOST_CHANCE = 1e-4;
/** Where the verdict cannot tell, a face no deeper than this may be the instrument's doing. */
const DEEPEST_DOUBT_MM = 0.015;

export const RELATIONS = ["same", "recut", "possible"] as const;
export type Relation = (typeof RELATIONS)[number];

/** What a specimen has in common with one stone, however many others were searched. */
export interface Likeness {
  /** The verdict, where one was needed and the scan's place on the stone is sure. */
  readonly outcome?: "accepted" | "rejected" | "inconclusive";
  readonly facetResidualMm?: number;
  readonly agreement?: Agreement;
}

/** Compares one specimen with one stone after another. */
export class Comparer {
  private recutTest?: RecutTest;
  /** One reference may have been registered many times. */
  private readonly verdicts = new WeakMap<Known, Likeness>();

  constructor(private readonly specimen: Specimen) {}

  /** A stone that is not on the short list gets a verdict only if its facets agree. */
  likenessTo(known: Known, isListed: boolean): Likeness {
    if (isListed) {
      const verdict = this.verdictOn(known);
      return verdict.outcome === "accepted" ? verdict : { ...verdict, agreement: this.agreementWith(known) };
    }
    const agreement = this.agreementWith(known);
    return agreement ? { ...this.verdictOn(known), agreement } : {};
  }

  private verdictOn(known: Known): Likeness {
    const verdict = this.verdicts.get(known) ?? this.judge(known);
    this.verdicts.set(known, verdict);
    return verdict;
  }

  private judge({ reference, policy }: Known): Likeness {
    const own = this.specimen.reference;
    if (own && Buffer.compare(own.bytes, reference.bytes) === 0) return { outcome: "accepted", facetResidualMm: 0 };
    const scan = this.specimen.scan();
    const examination = examineReference(reference, pointsOf(scan), policy);
    if (!examination.isPlaced) return {};
    // Proving the least width is most of a verdict's work, and matters only if the fitted pose breaks the caps.
    const keepsCaps = () => {
      const { dropped } = examination.strays;
      const radii = exactRadii(reference, scan, integerPose(examination.survey.placement.pose), dropped);
      return !breaksPolicy({ ...radii, dropped }, policy, scan.count);
    };
    const { outcome } =
      examination.outcome !== "accepted" || keepsCaps() ? examination : assess(reference, scan, policy).finding;
    return { outcome, facetResidualMm: examination.facetResidualMm };
  }

  private agreementWith({ reference, policy }: Known): Agreement | undefined {
    this.recutTest ??= new RecutTest(this.specimen);
    const agreement = this.recutTest.agreementWith(reference.polytope, policy.dentNm / NM_PER_MM);
    // The specimen's solid spans the hollows that it still has, as the old stone's hull does.
    return agreement && { ...agreement, volumeMm3: Math.min(agreement.volumeMm3, volumeOf(reference)) };
  }
}

/** The chance that any of `searched` other stones, all of this design, agrees as well. It is never given as 0. */
export function chanceOf({ logOdds }: Agreement, searched: number): number {
  return Math.min(1, Math.max(1e-300, searched * Math.exp(-logOdds)));
}

export function relationOf({ outcome, agreement }: Likeness, searched: number): Relation | undefined {
  if (outcome === "accepted") return "same";
  const isDoubtful = outcome === "inconclusive";
  if (!agreement || chanceOf(agreement, searched) > MOST_CHANCE) return isDoubtful ? "possible" : undefined;
  return agreement.deepestMm > (isDoubtful ? DEEPEST_DOUBT_MM : 0) ? "recut" : "possible";
}

/** Whether a match is the very stone, by the verdict or by facets that agree too well for chance. */
export function isSure({ relation, chance = 1 }: { readonly relation: Relation; readonly chance?: number }): boolean {
  return relation !== "possible" || chance <= MOST_CHANCE;
}
