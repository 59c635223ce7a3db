// A nearly round body as heights above the ellipsoid that fits it best. The ellipsoid takes up the body's place and
// size and any stretch of the scanner's, so two scans of one stone have the same terrain but for a turn.
import { invertMatrix } from "../../geometry/matrix.js";
import { pointAt, pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, dot, mean, type Vector } from "../../geometry/vector.js";
import { Matrix } from "../../kernel/matrix.js";
import { Neighbours } from "../measure/neighbours.js";
import { median, robustSpread } from "../measure/statistics.js";

/** A radius is fitted by a direction's three parts and their six products. */
const TERMS = 9;
const FITTED_POINTS = 2000;
const ROUNDS = 4;
const RIDGE = 1e-6;
/** In spreads. A point further off has no say in the ellipsoid. */
const FURTHEST = 6;
/** In radians. Heights are smoothed over this reach, so that a turn that is some degrees off still shows a likeness. */
const SMOOTHING = 0.1;
const [FEWEST_NEAR, MOST_NEAR] = [3, 64];

export interface Terrain {
  readonly centre: Vector;
  /** The standard deviation of the heights. Heights are shares of the body's radius. */
  readonly spread: number;
  /** Unit vectors from the centre, laid end to end, and the height of the point in each direction. */
  readonly directions: Float64Array;
  readonly heights: Float64Array;
}

/** The ellipsoid is fitted to the first points, so they must be spread over the body. */
export function terrainOf(points: PointSet): Terrain {
  const few = Array.from({ length: Math.min(pointCount(points), FITTED_POINTS) }, (_, index) => pointAt(points, index));
  let centre = mean(few);
  let weights = new Float64Array(few.length).fill(1);
  // The mean of an uneven scan lies off its centre, so each round starts from the centre that the last one found.
  for (let round = 1; ; round++) {
    const rows = rowsOf(points, round < ROUNDS ? few.length : pointCount(points), centre);
    const fitted = Matrix.over(rows.subarray(0, few.length * (TERMS + 1)), TERMS + 1);
    const terms = termsOf(fitted.gram(weights));
    const radiusMm = (terms[3] + terms[4] + terms[5]) / 3;
    const heights = Matrix.over(rows, TERMS + 1).dots([...terms.map((term) => -term / radiusMm), 1 / radiusMm]);
    const spread = robustSpread(heights.subarray(0, few.length));
    if (round === ROUNDS) return { centre, spread, heights, directions: rows.filter((_, at) => at % (TERMS + 1) < 3) };
    centre = addScaled(centre, 1, terms);
    weights = heights.map((height) => Number(Math.abs(height) <= FURTHEST * spread));
  }
}

/** The median height about a unit vector, which dust does not move. None where the body was not scanned. */
export function smoothed({ directions, heights }: Terrain): (direction: Vector) => number | undefined {
  const neighbours = new Neighbours(directions, SMOOTHING, () => true);
  return (direction) => {
    const near = neighbours.around(direction, MOST_NEAR);
    return near.length < FEWEST_NEAR ? undefined : median(near.map((index) => heights[index]));
  };
}

/** For each of the first points, its terms and then its radius. */
function rowsOf({ coordinates }: PointSet, count: number, centre: Vector): Float64Array {
  const rows = new Float64Array(count * (TERMS + 1));
  for (let index = 0; index < count; index++) {
    const a = coordinates[3 * index] - centre[0];
    const b = coordinates[3 * index + 1] - centre[1];
    const c = coordinates[3 * index + 2] - centre[2];
    const radiusMm = Math.sqrt(a * a + b * b + c * c) || 1;
    const [x, y, z] = [a / radiusMm, b / radiusMm, c / radiusMm];
    rows.set([x, y, z, x * x, y * y, z * z, x * y, x * z, y * z, radiusMm], index * (TERMS + 1));
  }
  return rows;
}

/** Least squares, from the sums of products of the terms and then the radius. */
function termsOf(sums: Matrix): number[] {
  const rows = Array.from({ length: TERMS }, (_, row) =>
    sums
      .row(row)
      .slice(0, TERMS)
      .map((value, column) => (column === row ? value + RIDGE : value)),
  );
  return invertMatrix(rows).map((row) => dot(row, sums.row(TERMS)));
}
