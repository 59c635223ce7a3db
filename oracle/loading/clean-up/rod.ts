import { invertMatrix } from "../../geometry/matrix.js";
import { pointAt } from "../../geometry/points.js";
import { seededRandom } from "../../geometry/random.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, cross, dot, norm, scale, subtract, tangentsOf, unit, type Vector } from "../../geometry/vector.js";
import { median, quantile, robustSpread } from "../../verdict/measure/statistics.js";
import type { Body } from "./bodies.js";
import { type Flake, flakesOf, spacingOf } from "./flakes.js";
import { indicesOf, type Sorter } from "./sorter.js";

const PAIRS_TRIED = 1500;
const FEWEST_FLAKES = 12;
/** In parts of the body's radius. */
const THICKEST = 0.7;
/** In parts of the rod's radius: how near a flake must lie, how true the rod must then prove, and its least length. */
const NEAR = 0.12;
const ROUGHEST = 0.02;
const SHORTEST = 1.5;
const REFITS = 6;
const BAND = 4.5;

/** A straight or tapered rod. Its radius at `origin` is `radius`, and grows by `taper` for each length along `axis`. */
interface Rod {
  readonly origin: Vector;
  readonly axis: Vector;
  readonly radius: number;
  readonly taper: number;
}

/**
 * A pin on a stone that is not convex, and so has no facets to stand outside of. It is known by being turned on a lathe:
 * round all the way about, and true to a scanner's noise over some length, which no part of a crystal is.
 */
export function rodOn(body: Body, sample: PointSet): Sorter | undefined {
  const { points, flakes } = flakesOf(sample);
  const guess = likeliestRod(body, flakes);
  if (!guess) return undefined;
  let { rod } = guess;
  const own = guess.flakes.flatMap(({ start, end }) =>
    Array.from({ length: end - start }, (_, at) => pointAt(points, start + at)),
  );
  let band = NEAR * rod.radius;
  for (let refit = 0; refit < REFITS; refit++) {
    rod = refitted(
      rod,
      own.filter((place) => Math.abs(placeOn(rod, place).height) <= band),
    );
    band = Math.max(BAND * robustSpread(own.map((place) => placeOn(rod, place).height)), rod.radius / 500);
  }
  if (!(band <= BAND * ROUGHEST * rod.radius)) return undefined;

  const wall = indicesOf(points)
    .map((point) => placeOn(rod, pointAt(points, point)))
    .filter(({ height }) => Math.abs(height) <= band);
  const [start, end] = runOf(
    wall.map(({ along }) => along),
    spacingOf(flakes),
  );
  if (!(end - start >= SHORTEST * rod.radius)) return undefined;
  // The stone's surface crosses the rod aslant, and what lies within the rod past that is the rod's own end.
  const clearOfStone = Math.min(start + 2 * rod.radius, (start + end) / 2);
  return (coordinates, point) => {
    const { along, height } = placeOn(rod, [
      coordinates[3 * point],
      coordinates[3 * point + 1],
      coordinates[3 * point + 2],
    ]);
    if (along < start || along > end + rod.radius) return undefined;
    return height <= band && (height >= -band || along > clearOfStone) ? "holder" : undefined;
  };
}

function placeOn({ origin, axis, radius, taper }: Rod, place: Vector) {
  const way = subtract(place, origin);
  const along = dot(way, axis);
  const [u, v] = tangentsOf(axis).map((tangent) => dot(tangent, way));
  return { along, u, v, height: Math.sqrt(u * u + v * v) - radius - taper * along };
}

/** Two flakes of a rod give its axis and its radius. The axis points away from the body. */
function likeliestRod({ centre, radius }: Body, flakes: readonly Flake[]): { rod: Rod; flakes: Flake[] } | undefined {
  const random = seededRandom(1);
  let best: { rod: Rod; flakes: Flake[] } | undefined;
  for (let pair = 0; pair < PAIRS_TRIED && flakes.length > 0; pair++) {
    // Flakes that are near in the list are near in space.
    const at = random.integer(flakes.length);
    const [a, b] = [flakes[at], flakes[(at + 1 + random.integer(12)) % flakes.length]];
    const across = cross(a.normal, b.normal);
    if (norm(across) < 0.5) continue;
    const side = cross(b.normal, across);
    const depth = dot(subtract(b.middle, a.middle), side) / dot(a.normal, side);
    if (!(Math.abs(depth) < THICKEST * radius)) continue;
    const origin = addScaled(a.middle, depth, a.normal);
    const axis = unit(scale(across, dot(across, subtract(origin, centre)) < 0 ? -1 : 1));
    const rod = { origin, axis, radius: Math.abs(depth), taper: 0 };
    const held = flakes.filter((flake) => liesOn(rod, flake));
    if (held.length > (best?.flakes.length ?? FEWEST_FLAKES - 1) && surrounds(rod, held)) best = { rod, flakes: held };
  }
  if (!best) return undefined;
  const { rod } = best;
  const middle = median(best.flakes.map((flake) => placeOn(rod, flake.middle).along));
  return { ...best, rod: { ...rod, origin: addScaled(rod.origin, middle, rod.axis) } };
}

function liesOn({ origin, axis, radius }: Rod, { middle, normal }: Flake): boolean {
  const [x, y, z] = [middle[0] - origin[0], middle[1] - origin[1], middle[2] - origin[2]];
  const along = x * axis[0] + y * axis[1] + z * axis[2];
  const reach = Math.sqrt(x * x + y * y + z * z - along * along);
  if (!(Math.abs(reach - radius) < NEAR * radius)) return false;
  return Math.abs(dot(normal, addScaled([x, y, z], -along, axis))) > 0.9 * reach;
}

/** A rounded edge of the stone fits a rod too, but only on one side. */
function surrounds(rod: Rod, flakes: readonly Flake[]): boolean {
  const places = flakes.map(({ middle }) => placeOn(rod, middle));
  const [u, v] = [places.map((place) => place.u), places.map((place) => place.v)];
  return [u, v].every((values) => quantile(values, 0.15) < -rod.radius / 3 && quantile(values, 0.85) > rod.radius / 3);
}

/** One step of Gauss and Newton on the axis's place and direction, the radius and the taper. */
function refitted(rod: Rod, places: readonly Vector[]): Rod {
  const normal: number[][] = Array.from({ length: 6 }, (_, row) =>
    Array.from({ length: 6 }, (_, column) => (row === column ? 1e-9 : 0)),
  );
  let pull = [0, 0, 0, 0, 0, 0];
  for (const place of places) {
    const { along, u, v, height } = placeOn(rod, place);
    const [x, y] = unit([u, v]);
    const slopes = [x, y, x * along, y * along, 1, along];
    for (let row = 0; row < 6; row++) normal[row] = addScaled(normal[row], slopes[row], slopes);
    pull = addScaled(pull, height, slopes);
  }
  const step = invertMatrix(normal).map((row) => dot(row, pull));
  const [first, second] = tangentsOf(rod.axis);
  const moved = (vector: Vector, at: number) => addScaled(addScaled(vector, step[at], first), step[at + 1], second);
  return {
    origin: moved(rod.origin, 0),
    axis: unit(moved(rod.axis, 2)),
    radius: rod.radius + step[4],
    taper: rod.taper + step[5],
  };
}

/** The stretch around zero in which the values leave no gap. */
function runOf(values: readonly number[], gap: number): [number, number] {
  const sorted = Float64Array.from(values).sort();
  let first = Math.max(
    0,
    sorted.findIndex((value) => value >= 0),
  );
  let last = first;
  while (first > 0 && sorted[first] - sorted[first - 1] < gap) first--;
  while (last < sorted.length - 1 && sorted[last + 1] - sorted[last] < gap) last++;
  return [sorted[first], sorted[last]];
}
