import { pointsAt } from "../../geometry/points.js";
import { rowAt } from "../../geometry/vector.js";
import { PLANE_LENGTH } from "../../kernel/layout.js";
import { Neighbours } from "../measure/neighbours.js";
import type { Placed } from "../measure/placement.js";
import { fitOfSums, sumGroups } from "../measure/plane-fit.js";
import { stratifiedIndices } from "../measure/sample.js";
import { median, medianOfMeanSquare, quantile } from "../measure/statistics.js";
import { discRadiusMm, type FacetPlane, type Surface } from "../measure/surface.js";
import type { Fit } from "./fit.js";

const PATCHES = 400;
const FEWEST_PATCHES = 50;
const POINTS_PER_PATCH = 16;
const FEWEST_POINTS_PER_PATCH = 7;
/** A quarter of the patches scatter by this many times the median or more, by chance alone. */
const UPPER_QUARTILE_FACTOR = 1.15;

interface Noise {
  readonly usualMm: number;
  /** On the roughest quarter of the stone, such as where two passes overlap. */
  readonly roughestMm: number;
}

/**
 * The standard deviation of a point, from planes fitted to small patches. A difference in shape is smooth over a patch
 * and so does not count as noise. Gives 0 when too few patches have enough points.
 */
export function measureNoise(surface: Surface, { placed, isNear }: Fit): Noise {
  const count = placed.facets.length;
  // Patches are chosen by foot, since a ball about a point would leave out the noisiest of its neighbours.
  const feet = feetOf(surface, placed);
  const neighbours = new Neighbours(feet, discRadiusMm(surface, POINTS_PER_PATCH / count), isNear);
  const members: number[] = [];
  const groups: number[] = [];
  const planes: FacetPlane[] = [];
  for (const centre of stratifiedIndices(count, PATCHES)) {
    const facet = placed.facets[centre];
    const patch = neighbours
      .around(rowAt(feet, centre, 3), 4 * POINTS_PER_PATCH)
      .filter((at) => placed.facets[at] === facet);
    if (patch.length < FEWEST_POINTS_PER_PATCH) continue;
    for (const index of patch) {
      members.push(index);
      groups.push(planes.length);
    }
    planes.push(surface.planes[facet]);
  }
  const picked = {
    positions: pointsAt({ dimension: 3, coordinates: placed.positions }, members).coordinates,
    facets: new Uint32Array(members.map((index) => placed.facets[index])),
    deviationsMm: new Float64Array(members.map((index) => placed.deviationsMm[index])),
  };
  const sums = sumGroups(surface, picked, new Int32Array(groups), planes.length);
  const variances = planes.map((plane, patch) => {
    const { count: points, leftOver, slopes } = fitOfSums(plane, sums, patch);
    const freedom = points - 1 - slopes.length;
    return leftOver / freedom / medianOfMeanSquare(freedom);
  });
  if (variances.length < FEWEST_PATCHES) return { usualMm: 0, roughestMm: 0 };
  const usualMm = Math.sqrt(median(variances));
  return { usualMm, roughestMm: Math.max(usualMm, Math.sqrt(quantile(variances, 0.75)) / UPPER_QUARTILE_FACTOR) };
}

function feetOf({ equations }: Surface, { positions, facets, deviationsMm }: Placed): Float64Array {
  const feet = new Float64Array(positions.length);
  for (let index = 0; index < facets.length; index++) {
    for (let axis = 0; axis < 3; axis++) {
      feet[3 * index + axis] =
        positions[3 * index + axis] - deviationsMm[index] * equations[PLANE_LENGTH * facets[index] + axis];
    }
  }
  return feet;
}
