// The plane along which two passes meet.
import { invertMatrix } from "../../../geometry/matrix.js";
import { addScaled, cross, dot, rowAt, tangentsOf, unit, type Vector } from "../../../geometry/vector.js";
import { Matrix } from "../../../kernel/matrix.js";
import { UNKNOWNS } from "../../instrument/solve.js";
import type { Placed } from "../../measure/placement.js";
import { meanHeightMm, type Surface } from "../../measure/surface.js";

/** The first guesses lie across a cube's axes and diagonals, at these heights in the stone's radii. */
const ACROSS = [-1, 0, 1]
  .flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => [x, y, z])))
  .filter((direction) => direction.find((part) => part !== 0) === 1)
  .map(unit);
const HEIGHTS = [-0.5, 0, 0.5];
/** The steps by which a seam is tried turned, as tangents, and moved, in radii. */
const TURNS = [0.3, 0.2, 0.1, 0.05];
const STARTS = 2;
const SLICES = 64;
const RIDGE = 1e-6;

/** The second pass lies beyond the plane. */
export interface Seam {
  readonly normal: Vector;
  readonly heightMm: number;
}

export function heightsOf(positions: Float64Array, normal: Vector): Float64Array {
  return Matrix.over(positions, 3).dots(normal);
}

/** The plane where a pose for each side takes most from the squares of the deviations under `furthestMm`. */
export function firstSeam(
  { planes, polytope }: Surface,
  { positions, facets, deviationsMm }: Placed,
  furthestMm: number,
): Seam {
  const rows = Array.from(deviationsMm, (deviationMm, index) => {
    const { normal, heightMm } = planes[facets[index]];
    const turn = cross(rowAt(positions, index, 3), normal);
    return Math.abs(deviationMm) < furthestMm ? [normal[0], normal[1], normal[2], ...turn, heightMm, deviationMm] : [];
  });
  const matrix = Matrix.of(rows, UNKNOWNS + 1);
  const all = matrix.gram(deviationsMm.map(() => 1)).values;
  const sides = new Float64Array(deviationsMm.length);
  const tried = (normal: Vector, heightMm: number, heights = heightsOf(positions, normal)) => {
    for (let index = 0; index < sides.length; index++) sides[index] = heights[index] > heightMm ? 1 : 0;
    const beyond = matrix.gram(sides).values;
    return { normal, heightMm, gain: squaresTaken(beyond) + squaresTaken(all.map((sum, at) => sum - beyond[at])) };
  };
  const bestOf = (seams: ReturnType<typeof tried>[]) => seams.reduce((a, b) => (b.gain > a.gain ? b : a));
  const radiusMm = meanHeightMm(polytope);
  const guesses = ACROSS.map((normal) => {
    const heights = heightsOf(positions, normal);
    return bestOf(HEIGHTS.map((radii) => tried(normal, radii * radiusMm, heights)));
  });
  const improved = (guess: (typeof guesses)[number]) => {
    let best = guess;
    for (const turn of TURNS) {
      const { normal } = best;
      best = bestOf([best, ...[-turn, turn].map((by) => tried(normal, best.heightMm + by * radiusMm))]);
      for (const tangent of tangentsOf(normal)) {
        const from = best;
        best = bestOf([
          from,
          ...[-turn, turn].map((by) => tried(unit(addScaled(from.normal, by, tangent)), from.heightMm)),
        ]);
      }
    }
    return best;
  };
  return bestOf(
    guesses
      .sort((a, b) => b.gain - a.gain)
      .slice(0, STARTS)
      .map(improved),
  );
}

/** What least squares takes from the values, given the sums of products of the responses and then the values. */
function squaresTaken(sums: Float64Array): number {
  const rows = Array.from({ length: UNKNOWNS }, (_, row) =>
    sums.slice(row * (UNKNOWNS + 1), (row + 1) * (UNKNOWNS + 1) - 1),
  );
  for (const [at, row] of rows.entries()) row[at] += RIDGE;
  const pull = rowAt(sums, UNKNOWNS, UNKNOWNS + 1).subarray(0, UNKNOWNS);
  return dot(
    pull,
    invertMatrix(rows).map((row) => dot(row, pull)),
  );
}

/** Turns and moves a seam so that the points beyond it have the greatest sum of `leanings`. */
export function betterSeam(seam: Seam, positions: Float64Array, leanings: Float64Array, reachMm: number): Seam {
  const across = (normal: Vector) => {
    const heights = heightsOf(positions, normal);
    const slices = new Float64Array(SLICES);
    for (let index = 0; index < heights.length; index++) {
      const slice = Math.floor(((heights[index] + reachMm) * SLICES) / (2 * reachMm));
      slices[Math.max(0, Math.min(slice, SLICES - 1))] += leanings[index];
    }
    let best = { normal, heightMm: reachMm, gain: 0 };
    for (let slice = SLICES - 1, gain = 0; slice >= 0; slice--) {
      gain += slices[slice];
      if (gain > best.gain) best = { normal, heightMm: reachMm * ((2 * slice) / SLICES - 1), gain };
    }
    return best;
  };
  let best = across(seam.normal);
  for (const turn of TURNS) {
    for (const tangent of tangentsOf(best.normal)) {
      const turned = [-turn, turn].map((by) => across(unit(addScaled(best.normal, by, tangent))));
      best = turned.reduce((kept, next) => (next.gain > kept.gain ? next : kept), best);
    }
  }
  return best;
}
