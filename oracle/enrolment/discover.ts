import type { Random } from "../geometry/random.js";
import { cross, dot, norm, rowAt, scale, subtract } from "../geometry/vector.js";
import { Neighbours } from "../verdict/measure/neighbours.js";
import { BAND, type Model } from "./model.js";
import { heightOver, Moments, normalOf, type Plane, planeThrough } from "./moments.js";

/** A point this many noises inside the solid may lie on a facet that is still missing. */
const SUSPECT_DEPTH = 2.5;
/** Any three points lie in a plane, so a facet needs a fourth to show that it is one. */
const FEWEST_POINTS = 4;
const MOST_COMPANY = 48;
const TRIANGLES_TRIED = 12;
const MOST_GROWTH_STEPS = 10;

export interface Discovery {
  readonly random: Random;
  /** How far around a suspect point to look for others. */
  readonly radiusMm: number;
  readonly mostPlanes: number;
}

/** Cuts new facets where points lie together inside the solid. Returns how many it cut. */
export function discoverFacets(model: Model, { random, radiusMm, mostPlanes }: Discovery): number {
  const { coordinates, distances } = model;
  const isSuspect = (point: number) => distances[point] < -SUSPECT_DEPTH * model.noiseMm;
  const suspects = new Neighbours(coordinates, radiusMm, isSuspect);
  const tried = new Uint8Array(distances.length);
  const before = model.planes.length;
  // In random order, a facet's chance of being cut early is its area, and large facets are the surest.
  for (const seed of shuffled([...distances.keys()].filter(isSuspect), random)) {
    if (model.planes.length >= mostPlanes) break;
    if (tried[seed] || !isSuspect(seed)) continue;
    const company = suspects.around(rowAt(coordinates, seed, 3), 4 * MOST_COMPANY).filter(isSuspect);
    if (company.length < FEWEST_POINTS) continue;
    const start = flattestPart(model, seed, company, random);
    const plane = start && grown(model, start.plane);
    if (plane && model.attempt([], [plane])) continue;
    for (const point of start?.points ?? company) tried[point] = 1;
  }
  return model.planes.length - before;
}

function shuffled(points: number[], random: Random): number[] {
  for (let last = points.length - 1; last > 0; last--) {
    const other = random.integer(last + 1);
    [points[last], points[other]] = [points[other], points[last]];
  }
  return points;
}

/** Of a few planes through the seed and two of its company, the one that most of the company lies in. */
function flattestPart(model: Model, seed: number, company: readonly number[], random: Random) {
  const { coordinates, noiseMm } = model;
  const origin = rowAt(coordinates, seed, 3);
  const anySide = () => subtract(rowAt(coordinates, company[random.integer(company.length)], 3), origin);
  let best: { normal: number[]; points: number[] } | undefined;
  for (let triangle = 0; triangle < TRIANGLES_TRIED; triangle++) {
    const area = cross(anySide(), anySide());
    if (norm(area) === 0) continue;
    // The cloud's middle is the origin, and lies inside the stone.
    const normal = scale(area, (dot(area, origin) < 0 ? -1 : 1) / norm(area));
    const plane = planeThrough(origin, normal);
    const points = company.filter(
      (point) => Math.abs(heightOver(plane, coordinates, 3 * point)) <= (BAND / 2) * noiseMm,
    );
    if (points.length > (best?.points.length ?? FEWEST_POINTS - 1)) best = { normal, points };
  }
  return best && { points: best.points, plane: Moments.of(coordinates, best.points).plane(best.normal, noiseMm) };
}

/** Fits the plane to the points that it would own, until they no longer grow. */
function grown(model: Model, start: Plane): Plane | undefined {
  let plane = start;
  let claimed = 0;
  for (let step = 0; step < MOST_GROWTH_STEPS; step++) {
    const claim = model.claimOf(plane);
    if (claim.count < FEWEST_POINTS) return undefined;
    if (claim.count <= claimed) break;
    claimed = claim.count;
    plane = claim.plane(normalOf(plane), model.noiseMm);
  }
  return plane;
}
