import type { Dents } from "../formats/shape.js";
import { addScaled, rowAt } from "../geometry/vector.js";
import { Neighbours } from "../verdict/measure/neighbours.js";
import { square } from "../verdict/measure/statistics.js";
import type { FittedSolid } from "./fit-planes.js";
import { BAND } from "./model.js";
import { normalOf } from "./moments.js";

const FEWEST_IN_DENT = 4;
const MOST_SEEN_ABOVE = 2;
/** A facet too small to be found leaves a corner standing. Its few points lie under it by less than this share of a patch. */
const DEEPEST_MISSED_FACET = 0.25;
/** The three numbers of a plane each take up one squared noise. Slivers that stay merged add about one more. */
export const SQUARED_NOISES_PER_FACET = 4;

interface Allowance extends Dents {
  /** 1 for each point that is taken to lie on the stone. The others are dust and phantoms. */
  readonly isOnStone: Uint8Array;
}

/**
 * How far the stone's surface may lie from the fitted facets: in its dents, under facets too small to be found,
 * and by the noise left in the fit. The policy adds this to the errors of later scans.
 */
export function allowanceOf(fit: FittedSolid, facetCount: number): Allowance {
  const { distances, noiseMm } = fit.model;
  const bandMm = BAND * noiseMm;
  const liesOnStone = sunkenPointTest(fit);
  const isOnStone = new Uint8Array(distances.length);
  let dentMm = bandMm;
  let squares = SQUARED_NOISES_PER_FACET * facetCount * square(noiseMm);
  for (let point = 0; point < distances.length; point++) {
    const depthMm = -distances[point];
    if (depthMm < -bandMm || (depthMm > bandMm && !liesOnStone(point))) continue;
    isOnStone[point] = 1;
    if (depthMm <= bandMm) continue;
    dentMm = Math.max(dentMm, depthMm);
    squares += square(depthMm);
  }
  return { dentMm, dentRmsMm: Math.sqrt(squares / distances.length), isOnStone };
}

/** A lone point deep inside is a phantom. So is a deep cluster over which the facet itself was seen: a reflection. */
function sunkenPointTest({ model, patchRadiusMm }: FittedSolid): (point: number) => boolean {
  const { coordinates, distances } = model;
  const bandMm = BAND * model.noiseMm;
  const sunken = new Neighbours(coordinates, patchRadiusMm / 2, (point) => distances[point] < -bandMm);
  const level = new Neighbours(coordinates, patchRadiusMm / 2, (point) => Math.abs(distances[point]) <= bandMm);
  return (point) => {
    const depthMm = -distances[point];
    if (depthMm <= DEEPEST_MISSED_FACET * patchRadiusMm) return true;
    const position = rowAt(coordinates, point, 3);
    if (sunken.around(position, FEWEST_IN_DENT).length < FEWEST_IN_DENT) return false;
    const foot = addScaled(position, depthMm, normalOf(model.ownerOf(point)));
    return depthMm <= patchRadiusMm || level.around(foot, MOST_SEEN_ABOVE + 1).length <= MOST_SEEN_ABOVE;
  };
}
