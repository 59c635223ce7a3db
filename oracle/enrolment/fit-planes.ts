import { boundsOf, cubeAround, pointCount } from "../geometry/points.js";
import { seededRandom } from "../geometry/random.js";
import type { PointSet } from "../geometry/types.js";
import { axisVector } from "../geometry/vector.js";
import { sampleOf } from "../verdict/measure/sample.js";
import { robustSpread } from "../verdict/measure/statistics.js";
import { type Discovery, discoverFacets } from "./discover.js";
import { Model } from "./model.js";
import { type Plane, planeThrough } from "./moments.js";
import { type Patchwork, patchworkOf, roughNoiseMm, usualRadiusMm } from "./patches.js";
import { merge, refit, split } from "./revise.js";

/** Most facets are found in a small sample, where a round is cheap. The whole cloud then sharpens them. */
const FIRST_POINTS = 30_000;
const FIRST_ROUNDS = 8;
const LATER_ROUNDS = 2;
const MOST_PLANES = 1000;
/** In parts of the stone's radius. A cloud without noise is still rounded, and is fitted as if it had this much. */
const LEAST_NOISE = 1e-4;

export interface FittedSolid {
  readonly model: Model;
  /** The radius of a disc that holds a few dozen of the model's points. */
  readonly patchRadiusMm: number;
}

/**
 * Finds the facets of a cloud whose middle is the origin, as a cutter would: from a block, one plane at a time.
 * The block's own six planes stay, so a side that the cloud leaves open is closed by one of them.
 */
export function fitPlanes(points: PointSet): FittedSolid {
  const { radius } = cubeAround(boundsOf(points));
  const block = blockAround(points);
  const floorMm = LEAST_NOISE * radius;
  const first = patchworkOf(sampleOf(points, FIRST_POINTS));
  const rough = improve(first, new Model(first, block, roughNoiseMm(first, floorMm)), { block, floorMm }, FIRST_ROUNDS);
  if (pointCount(points) <= FIRST_POINTS) return rough;
  const whole = patchworkOf(points);
  return improve(whole, new Model(whole, rough.model.planes, rough.model.noiseMm), { block, floorMm }, LATER_ROUNDS);
}

/** Well clear of every point, so that none is taken to lie on it. */
function blockAround(points: PointSet): Plane[] {
  const { centre, radius } = cubeAround(boundsOf(points));
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((sign) =>
      planeThrough(centre.with(axis, centre[axis] + 1.5 * sign * radius), axisVector(3, axis, sign)),
    ),
  );
}

function improve(
  patchwork: Patchwork,
  model: Model,
  { block, floorMm }: { block: readonly Plane[]; floorMm: number },
  rounds: number,
): FittedSolid {
  const discovery: Discovery = { random: seededRandom(1), radiusMm: usualRadiusMm(patchwork), mostPlanes: MOST_PLANES };
  const forEachFacet = (change: (model: Model, plane: Plane) => boolean): number =>
    model.planes.filter((plane) => !block.includes(plane) && model.planes.includes(plane) && change(model, plane))
      .length;
  for (let round = 0; round < rounds; round++) {
    let changes = discoverFacets(model, discovery);
    forEachFacet(refit);
    changes += forEachFacet((_, plane) => model.planes.length < MOST_PLANES && split(model, plane));
    forEachFacet(refit);
    changes += forEachFacet(merge);
    changes += forEachFacet((_, plane) => model.attempt([plane], []));
    model.noiseMm = Math.max(floorMm, robustSpread(model.distances));
    if (changes === 0) break;
  }
  forEachFacet(refit);
  return { model, patchRadiusMm: discovery.radiusMm };
}
