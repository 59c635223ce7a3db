/**
 * Lemma 1 confines the best centre to the grid's region only if the best annulus has a point on every facet, and that
 * annulus is unknown: a point on every facet at the grid's own answer proves nothing about a centre far from it.
 * So the lemma's conclusion is checked on the scan itself, by halving the boxes of centres outside the region.
 */
import { boundsOf } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { AdmissibleCentres } from "./admissible.js";
import { type Cell, cellOf, halves, holds, levelsOver, pointCell } from "./cells.js";
import { InnerRadius, outerRadius, supportsOf } from "./distances.js";
import type { Translation } from "./translation.js";

interface Claim {
  readonly region: Cell;
  readonly width: number;
  readonly maxSteps: number;
}

const RETREATS = 5;
const STEPS_PER_CELL = 200;

/** A width that no admissible centre outside the region beats: the claimed one, or failing that a fraction of it, or 0. */
export function boundOutside(translation: Translation, points: PointSet, claim: Claim): number {
  for (let retreat = 0, { width } = claim; retreat <= RETREATS && width > 0; retreat++, width /= 2) {
    if (holdsOutside(translation, points, { ...claim, width })) return width;
  }
  return 0;
}

function holdsOutside(
  { polytope, growth }: Translation,
  points: PointSet,
  { region, width, maxSteps }: Claim,
): boolean {
  const supports = supportsOf(polytope, points);
  const inner = new InnerRadius(polytope, points);
  const admissible = new AdmissibleCentres(points);
  // Over a cell the outer radius is least at the greatest levels, and the inner radius greatest at the least.
  const isWide = (cell: Cell) => {
    const enough = (outerRadius(supports, levelsOver(cell, polytope, 1)) / growth - width) / growth;
    return inner.at(levelsOver(cell, polytope, -1), enough) <= enough;
  };
  const isSettled = (cell: Cell) => holds(region, cell) || admissible.excludes(cell) || isWide(cell);
  const pending = [cellOf(boundsOf(points))];
  for (let cell = pending.pop(), cells = 0; cell; cell = pending.pop(), cells++) {
    if (isSettled(cell)) continue;
    if (inner.steps + admissible.steps + cells * STEPS_PER_CELL > maxSteps) return false;
    const { centre } = cell;
    if (!isSettled(pointCell(centre)) && admissible.pullInside(centre) === centre) return false;
    pending.push(...halves(cell));
  }
  return true;
}
