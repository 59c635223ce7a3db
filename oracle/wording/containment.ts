import type { Fit } from "../containment/check/fit.js";
import type { Containment } from "../containment/contain.js";
import type { Obstacle } from "../containment/obstacles.js";
import type { Refutation } from "../containment/refutation.js";
import { caratsOf } from "../evidence/weight.js";
import { capitalised } from "../text.js";

/** The scales up to which a fit is called tight, and close. Sawing and polishing take a few percent. */
const TIGHT = 1.05;
const CLOSE = 1.2;
const ALLOWANCE = "The 0.5% that is allowed for the scanners does not make up the difference.";

export type Tightness = "tight" | "close" | "loose";

const MEANINGS: Record<Tightness, string> = {
  tight: "A stone from elsewhere would seldom fit so well, unless it was cut or chosen to.",
  close: "Other stones of about this size would fit too.",
  loose: "Many other stones would fit too, so this says little about where a stone came from.",
};

export function tightnessOf(scale: number): Tightness {
  return scale <= TIGHT ? "tight" : scale <= CLOSE ? "close" : "loose";
}

export function yieldOf({ parentVolume, childVolumes }: Containment): number {
  return childVolumes.reduce((sum, volume) => sum + volume, 0) / parentVolume;
}

/** A headline, then sentences. The names are of the children, and safe to show. */
export function explainContainment(containment: Containment, names: readonly string[]): string[] {
  const { outcome, obstacle, fit, isPlanned, parentVolume } = containment;
  const [subject, fits] = names.length === 1 ? ["the stone", "fits"] : [`the ${names.length} stones`, "fit together"];
  const share = yieldOf(containment);
  const weights = `The yield is ${percent(share)}: ${carats(share * parentVolume)} of ${carats(parentVolume)}.`;
  if (obstacle || !fit) {
    return [
      `Rejected: ${subject} cannot have come out of the parent.`,
      ...(obstacle ? [proofOf(obstacle, names)] : []),
    ];
  }
  if (outcome === "accepted") {
    const headline = `Accepted: ${subject} ${fits} inside the parent${isPlanned ? ", as planned" : ""}.`;
    return [headline, weights, ...roomOf(fit, names, isPlanned)];
  }
  const headline = `Inconclusive: ${isPlanned ? "the plan does not hold" : "no placement was found"}.`;
  const mend = isPlanned
    ? "Leave the plan out to search for one."
    : "A larger budget, or the cutter's plan, may show one.";
  return [headline, faultOf(containment, fit, names), weights, `Nothing proves that no placement exists. ${mend}`];
}

/** Why a committed placement is false. The numbers are those of the registered stones. */
export function refutationText(found: Refutation, parentId: number, childIds: readonly number[]): string {
  const [child, other] = found.children.map((place) => `stone ${childIds[place]}`);
  if ("pointNm" in found) return `As placed in stone ${parentId}, ${child} and ${other} share a point.`;
  const faults = {
    protrudes: `a point of ${child} lies outside stone ${parentId}`,
    pierced: `the surface of stone ${parentId} cuts into ${child}`,
    stranded: `the centre of ${child} is not shown to lie inside stone ${parentId}`,
  };
  return `As placed, ${faults[found.witness.fault]}.`;
}

function roomOf(fit: Fit, names: readonly string[], isPlanned: boolean): string[] {
  const tightness = tightnessOf(fit.scale);
  const room =
    fit.scale < 1.0005
      ? `${contactOf(fit, names, "touches")}, within the scanners' error`
      : `${names.length === 1 ? "it" : "they"} could be ${percent(fit.scale - 1)} larger before ${contactOf(fit, names, "met")}`;
  // A cutter can push a small stone against a wall.
  const meaning = isPlanned
    ? "Other poses may leave more room, and only a search tells how much."
    : MEANINGS[tightness];
  return [`${isPlanned ? "At these poses the" : "The"} fit is ${tightness}: ${room}.`, meaning];
}

function faultOf({ straying, isPlanned }: Containment, fit: Fit, names: readonly string[]): string {
  const where = isPlanned ? "At the plan's poses" : "At the best poses found";
  if (straying !== undefined)
    return `${where}, part of ${names[straying]} lies outside the parent by more than is allowed.`;
  if (fit.scale === 0 && fit.other === undefined) return `${where}, ${names[fit.child]} lies outside the parent.`;
  const stones = names.length === 1 ? "it" : "the stones";
  return `${where}, ${contactOf(fit, names, "crosses")} unless ${stones} shrink${names.length === 1 ? "s" : ""} by ${percent(1 - fit.scale, 2)}.`;
}

function contactOf({ child, other }: Fit, names: readonly string[], verb: string): string {
  return `${names[child]} ${verb} ${other === undefined ? "the parent's surface" : names[other]}`;
}

export function proofOf({ kind, child = 0, needed, available }: Obstacle, names: readonly string[]): string {
  const name = names[child];
  const [least, most] = [millimetres(needed, Math.floor), millimetres(available, Math.ceil)];
  const proofs = {
    volume: `the volume cut out would be ${carats(needed)}, and the parent has only ${carats(available)}.`,
    length: `two points of ${name} are ${least} apart, and no two points of the parent are more than ${most} apart.`,
    thickness: `the parent lies between two planes ${most} apart, and ${name} is at least ${least} across in every direction.`,
    ball: `a ball ${least} across lies inside ${name}, and no ball more than ${most} across lies inside the parent.`,
  };
  return `${capitalised(proofs[kind])} ${ALLOWANCE}`;
}

function millimetres(length: number, round: (value: number) => number): string {
  return `${(round(1000 * Number(length.toPrecision(8))) / 1000).toFixed(3)} mm`;
}

function carats(volumeMm3: number): string {
  return `${caratsOf(volumeMm3).toFixed(3)} ct`;
}

function percent(share: number, digits = 1): string {
  return `${(100 * share).toFixed(digits)}%`;
}
