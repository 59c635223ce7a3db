/**
 * What the patch test can see. A twin of a stone without facets is the stone with all the surface that faces one way
 * shifted and tilted together, as a cutter would move a facet, in each of 54 directions.
 */
import { pointAt, pointCount } from "../../geometry/points.js";
import { seededRandom } from "../../geometry/random.js";
import { addScaled, dot, mean, subtract, zeros } from "../../geometry/vector.js";
import { MISSED_SHARE, TILT_PER_SHIFT } from "../examine/resolution.js";
import { directionCell, directionCount } from "../measure/directions.js";
import { quantile } from "../measure/statistics.js";
import type { PatchTest } from "./patches.js";
import type { Skin } from "./skin.js";

const SIDE = 3;
const TWINS = 200;
/** The lowest hundredth of so few twins is itself uncertain by about this factor. */
const MARGIN = 1.1;

/** The least cutting error at which 99 of 100 twins would not be accepted. Infinite if the patches show nothing. */
export function resolutionMmOf(skin: Skin, { readings, solution, limitErrors }: PatchTest): number {
  const parts = partsOf(skin);
  const random = seededRandom(1);
  const sizes = Array.from({ length: TWINS }, () => {
    const moves = Float64Array.from({ length: 4 * directionCount(SIDE) }, () => random.normal());
    const target = zeros(solution.step.length);
    const values = readings.map(({ patch, response }, at) => {
      let value = 0;
      for (const { facet, levers } of parts[patch]) {
        for (let move = 0; move < 4; move++) value += levers[move] * moves[4 * facet + move];
      }
      for (let term = 0; term < target.length; term++) target[term] += solution.weights[at] * response[term] * value;
      return value;
    });
    const fitted = solution.covariance.map((row) => dot(row, target));
    let squares = 0;
    for (let at = 0; at < readings.length; at++) {
      const { response, errorMm } = readings[at];
      let left = values[at];
      for (let term = 0; term < fitted.length; term++) left -= response[term] * fitted[term];
      squares += (left * left) / (errorMm * errorMm);
    }
    return Math.sqrt(squares / Math.max(readings.length, 1));
  });
  return (MARGIN * limitErrors) / quantile(sizes, MISSED_SHARE);
}

/** For each patch, the twin's facets that it holds, and how its mean answers to the shift and the slopes of each. */
function partsOf({ sites, normals, patchOfSite, patchCount }: Skin) {
  const members = Array.from({ length: directionCount(SIDE) }, (): number[] => []);
  const sizes = zeros(patchCount);
  for (let site = 0; site < pointCount(sites); site++) {
    const normal = pointAt(normals, site);
    members[directionCell(normal[0], normal[1], normal[2], SIDE)].push(site);
    sizes[patchOfSite[site]]++;
  }
  const parts = sizes.map((): { facet: number; levers: number[] }[] => []);
  for (const [facet, own] of members.entries()) {
    if (own.length === 0) continue;
    const middle = mean(own.map((site) => pointAt(sites, site)));
    for (const site of own) {
      const patch = parts[patchOfSite[site]];
      if (patch.at(-1)?.facet !== facet) patch.push({ facet, levers: zeros(4) });
      const part = patch[patch.length - 1];
      const levers = [1, ...subtract(pointAt(sites, site), middle).map((mm) => mm * TILT_PER_SHIFT)];
      part.levers = addScaled(part.levers, 1 / sizes[patchOfSite[site]], levers);
    }
  }
  return parts;
}
