import { pointAt, pointCount, pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { dot, scale, subtract, type Vector } from "../../geometry/vector.js";
import { stratifiedIndices } from "../../verdict/measure/sample.js";
import { type Flake, flakesOf, isGrazed } from "./flakes.js";
import { sideFor, type View } from "./view.js";

/** In parts of the body's radius. */
const TOLERANCE = 0.02;
/** How much a flake may be tilted by what it cannot resolve: at least this, and more the thicker it is. */
const LEAST_TILT = 0.02;
const LEAST_AGREEING = 0.6;
/** The share of the directions that may show a hollow, as a chip is. */
const MOST_HOLLOW = 0.04;
const PROBES = 6000;
const MOST_IN_FRONT = 3;

interface ConvexPart {
  readonly points: PointSet;
  /** Whether next to no point lies in front of it, and no wall stands on it. */
  readonly isAlone: boolean;
}

/**
 * The points whose surface is that of one convex body about a view's centre, if most directions show one.
 * Two flakes of a convex body never lie in front of each other, while a holder's lie in front of many of the stone's.
 * Each direction has one vote, that of its nearest flake, so that a holder counts for no more than it hides.
 */
export function convexPartOf(sample: PointSet, view: View, radius: number): ConvexPart | undefined {
  const { points, flakes: given } = flakesOf(sample);
  const flakes = given.map((flake) => {
    const side = dot(flake.normal, subtract(flake.middle, view.centre)) < 0 ? -1 : 1;
    return { ...flake, normal: scale(flake.normal, side) };
  });
  const side = Math.min(8, sideFor(pointCount(sample) / 2));
  const nearest = new Map<number, { flake: Flake; reach: number }>();
  for (const flake of flakes) {
    const reach = view.reachOf(flake.middle, 0);
    const cell = view.cell(side);
    if (reach < (nearest.get(cell)?.reach ?? Number.POSITIVE_INFINITY)) nearest.set(cell, { flake, reach });
  }
  const clash = (a: Flake, b: Flake) => liesInFront(a.middle, b, radius) || liesInFront(b.middle, a, radius);
  const voters = agreeing(
    Array.from(nearest.values(), ({ flake }) => flake),
    clash,
  );
  if (voters.length < LEAST_AGREEING * nearest.size) return undefined;
  const isHollow = (flake: Flake) =>
    !voters.includes(flake) &&
    !isGrazed(flake, view.centre) &&
    !voters.some((voter) => liesInFront(flake.middle, voter, radius));
  if ([...nearest.values()].filter(({ flake }) => isHollow(flake)).length > MOST_HOLLOW * nearest.size)
    return undefined;
  const kept = flakes.filter((flake) => !voters.some((voter) => clash(flake, voter)));
  const own = kept.flatMap(({ start, end }) => Array.from({ length: end - start }, (_, at) => start + at));
  const grazing = flakes.filter((flake) => isGrazed(flake, view.centre) && !kept.includes(flake)).length;
  const inFront = stratifiedIndices(pointCount(points), PROBES).filter((point) => {
    const place = pointAt(points, point);
    return voters.filter((voter) => liesInFront(place, voter, radius)).length > 2;
  });
  return { points: pointsAt(points, own), isAlone: grazing <= 1 && inFront.length <= MOST_IN_FRONT };
}

/** Drops the flake with the most clashes until none has any. */
function agreeing(flakes: readonly Flake[], clash: (a: Flake, b: Flake) => boolean): Flake[] {
  const others = flakes.map((a) => flakes.flatMap((b, at) => (clash(a, b) ? [at] : [])));
  const clashes = others.map(({ length }) => length);
  const dropped = new Set<number>();
  for (let most = Math.max(0, ...clashes); most > 0; most = Math.max(...clashes)) {
    const worst = clashes.indexOf(most);
    dropped.add(worst);
    clashes[worst] = 0;
    for (const other of others[worst]) clashes[other]--;
  }
  return flakes.filter((_, at) => !dropped.has(at));
}

function liesInFront(place: Vector, { middle, normal, thickness, spread }: Flake, radius: number): boolean {
  const [x, y, z] = [place[0] - middle[0], place[1] - middle[1], place[2] - middle[2]];
  const height = x * normal[0] + y * normal[1] + z * normal[2] - TOLERANCE * radius - 3 * thickness;
  return height > 0 && height > (LEAST_TILT + thickness / spread) * Math.sqrt(x * x + y * y + z * z);
}
