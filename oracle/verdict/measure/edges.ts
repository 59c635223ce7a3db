// A wide spot of light, or a mesh that knows nothing of facets, takes material off every edge alike. A chip takes it
// off one place.
import type { Vector } from "../../geometry/vector.js";
import { HEIGHT, PLANE_LENGTH } from "../../kernel/layout.js";
import { directionCell, directionCount } from "./directions.js";
import type { Placed } from "./placement.js";
import { quantile } from "./statistics.js";
import { meanHeightMm, type Surface } from "./surface.js";

/** The sine of the angle by which the surface must turn at an edge for its rounding to stand out from moved facets. */
const SHARP_SINE = 0.45;
const SIDE = 3;
/** Rounding shows in at least this share of the directions that have a sharp edge. A few chips show in fewer. */
const WIDESPREAD_SHARE = 0.4;
/** A chord across a sharp edge reaches about this many times as far from it as it cuts deep. */
const REACH_PER_DEPTH = 4;
/** As a share of the stone's radius. A scan that is rounded more widely is of another shape. */
const WIDEST_SHARE = 0.25;
/** At a corner or a tip, rounding reaches this many times further than along an edge. */
const CORNER_FACTOR = 3;
/** An edge that would lose less than this is as good as flat. */
const NEGLIGIBLE_MM = 0.003;

/**
 * How far from its edges the scan is rounded, or 0 if they are as sharp as `leastMm` can tell. `shiftsMm` are the
 * facets' own, since a facet that lies low as a whole is not rounded.
 */
export function measureRoundingMm(surface: Surface, placed: Placed, shiftsMm: Vector, leastMm: number): number {
  const { positions, facets, deviationsMm } = placed;
  const widestMm = WIDEST_SHARE * meanHeightMm(surface.polytope);
  const deepestMm = new Float64Array(directionCount(SIDE)).fill(-1);
  const depthAt = (index: number) => Math.min(0, shiftsMm[facets[index]]) - deviationsMm[index];
  const cellAt = (index: number) =>
    directionCell(positions[3 * index], positions[3 * index + 1], positions[3 * index + 2], SIDE);
  const isAtEdge = (index: number) =>
    !(edgeDistanceMm(surface, placed, index, SHARP_SINE) > 2 * Math.max(depthAt(index), leastMm));
  for (let index = 0; index < deviationsMm.length; index++) {
    if (!(deviationsMm[index] < -leastMm)) continue;
    const depthMm = depthAt(index);
    if (!(depthMm > leastMm && depthMm < widestMm && isAtEdge(index))) continue;
    deepestMm[cellAt(index)] = Math.max(deepestMm[cellAt(index)], depthMm);
  }
  // A sample shows the directions whose edges are sharp. With this many of them, the rounding is not widespread.
  let wanted = Math.ceil(deepestMm.filter((depthMm) => depthMm > 0).length / WIDESPREAD_SHARE);
  const stride = Math.ceil(deviationsMm.length / 4000);
  for (let index = 0; index < deviationsMm.length && wanted > 0; index += stride) {
    if (deepestMm[cellAt(index)] >= 0 || !isAtEdge(index)) continue;
    deepestMm[cellAt(index)] = 0;
    wanted--;
  }
  const seen = deepestMm.filter((depthMm) => depthMm >= 0);
  return Math.min(widestMm, REACH_PER_DEPTH * quantile(seen, 1 - WIDESPREAD_SHARE));
}

/** Marks the points that rounding may have moved, and lifts those that it may have sunk back to their facets. */
export function excuseEdges(surface: Surface, placed: Placed, roundingMm: number): Uint8Array {
  const { deviationsMm } = placed;
  const leastSine = NEGLIGIBLE_MM / roundingMm;
  return new Uint8Array(deviationsMm.length).map((_, index) => {
    const distanceMm = edgeDistanceMm(surface, placed, index, leastSine);
    const reachMm = CORNER_FACTOR * roundingMm - Math.max(0, distanceMm);
    if (distanceMm > roundingMm && deviationsMm[index] > -roundingMm / 8) return 0;
    if (reachMm <= 0) return 0;
    if (deviationsMm[index] < 0) deviationsMm[index] = Math.min(0, deviationsMm[index] + reachMm / 2);
    return 1;
  });
}

/** From a point's foot on its facet to the nearest edge at which the surface turns by more than the given sine. */
function edgeDistanceMm(
  { equations, neighbours }: Surface,
  { positions, facets }: Placed,
  index: number,
  leastSine: number,
): number {
  const own = PLANE_LENGTH * facets[index];
  const heightOver = (at: number) =>
    equations[at] * positions[3 * index] +
    equations[at + 1] * positions[3 * index + 1] +
    equations[at + 2] * positions[3 * index + 2] -
    equations[at + HEIGHT];
  const ownMm = heightOver(own);
  let nearestMm = Infinity;
  for (const neighbour of neighbours[facets[index]]) {
    const at = PLANE_LENGTH * neighbour;
    const cosine =
      equations[own] * equations[at] + equations[own + 1] * equations[at + 1] + equations[own + 2] * equations[at + 2];
    const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
    if (sine > leastSine || (cosine < 0 && sine > 0)) {
      nearestMm = Math.min(nearestMm, (ownMm * cosine - heightOver(at)) / sine);
    }
  }
  return nearestMm;
}
