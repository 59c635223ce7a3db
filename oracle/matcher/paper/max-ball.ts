/** The paper defines the MaxBall (its section 2) and gives no way to find it. This one halves boxes of centres. */
import { boundsOf } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { AdmissibleCentres } from "./admissible.js";
import type { Ball } from "./balls.js";
import { type Cell, cellOf, halves, levelsOver, pointCell } from "./cells.js";
import { checkScan, InnerRadius, levelsAt } from "./distances.js";

export interface MaxBall extends Ball {
  /** No centre in the hull has a larger empty placement. It is within a millionth of the radius, unless work ran out. */
  readonly upperBound: number;
}

const TOLERANCE = 1e-6;
const MAX_STEPS = 1e9;
const MAX_CELLS = 100_000;

/** The largest placement that has its centre in the points' convex hull and no point inside. */
export function maxBall(polytope: Polytope, points: PointSet): MaxBall {
  checkScan(polytope, points);
  const inner = new InnerRadius(polytope, points);
  const admissible = new AdmissibleCentres(points);
  const ballNear = (near: number[]): Ball => {
    const centre = admissible.pullInside(near);
    return { centre, radius: inner.at(levelsAt(polytope, centre)) };
  };
  let cells = [cellOf(boundsOf(points))];
  let best = ballNear(cells[0].centre);
  const mayBeat = (cell: Cell) => {
    const enough = best.radius * (1 + TOLERANCE);
    return !admissible.excludes(cell) && inner.at(levelsOver(cell, polytope, -1), enough) > enough;
  };
  while (cells.length > 0 && cells.length < MAX_CELLS && inner.steps + admissible.steps < MAX_STEPS) {
    cells = cells.flatMap(halves).filter(mayBeat);
    for (const { centre } of cells) {
      if (admissible.excludes(pointCell(centre))) continue;
      if (inner.at(levelsAt(polytope, centre), best.radius) <= best.radius) continue;
      const ball = ballNear(centre);
      if (ball.radius > best.radius) best = ball;
    }
  }
  const open = cells.reduce((most, cell) => Math.max(most, inner.at(levelsOver(cell, polytope, -1), most)), 0);
  return { ...best, upperBound: Math.max(open, best.radius * (1 + TOLERANCE)) };
}
