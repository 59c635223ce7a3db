import { grouped } from "../text.js";

/** What a file may hold besides its stone, in the order in which it is told. */
const NAMES = {
  stage: "the stage",
  holder: "a holder",
  zeros: "zeros written for lost points",
  specks: "loose specks",
  innerShells: "inner shells",
  unusedVertices: "vertices that no face uses",
} as const;

export type Foreign = keyof typeof NAMES;

export type Counts = Partial<Record<Foreign, number>>;

export interface Removal {
  readonly what: Foreign;
  readonly count: number;
  readonly of: "points" | "triangles";
}

/** One entry for each kind that has a count. */
export function removalsOf(counts: Counts, of: Removal["of"]): Removal[] {
  return (Object.keys(NAMES) as Foreign[]).flatMap((what) => {
    const count = counts[what] ?? 0;
    return count > 0 ? [{ what, count, of: what === "unusedVertices" ? "points" : of }] : [];
  });
}

/** Such as "the stage (8,000 points) and a holder (1 point)". */
export function removalsText(removed: readonly Removal[]): string {
  const parts = removed.map(
    ({ what, count, of }) => `${NAMES[what]} (${grouped(count)} ${count === 1 ? of.slice(0, -1) : of})`,
  );
  return [parts.slice(0, -1).join(", "), ...parts.slice(-1)].filter(Boolean).join(" and ");
}
