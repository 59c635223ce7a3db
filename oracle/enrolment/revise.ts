import { addScaled, dot, scale, tangentsOf, unit, type Vector } from "../geometry/vector.js";
import type { Model } from "./model.js";
import { heightOver, Moments, normalOf, type Plane } from "./moments.js";

/** Facets that meet at more than about 25 degrees are never one facet. */
const LEAST_COSINE_TO_MERGE = 0.9;
const FEWEST_POINTS_IN_HALF = 6;
/** A facet is tried with a crease between any two of so many strips, which span two standard deviations each way. */
const STRIPS = 12;
const STRIP_DIRECTIONS = [
  [1, 0],
  [2, 1],
  [1, 2],
  [0, 1],
  [-1, 2],
  [-2, 1],
];

/** Moves a plane to the least-squares fit of its points. */
export function refit(model: Model, plane: Plane): boolean {
  const moments = momentsOf(model, plane);
  return moments.count > 0 && model.attempt([plane], [moments.plane(normalOf(plane), model.noiseMm)]);
}

/** Replaces a plane and a neighbour by one plane, where their points lie nearly as well in one. */
export function merge(model: Model, plane: Plane): boolean {
  const own = momentsOf(model, plane);
  if (own.count === 0) return false;
  return model.neighboursOf(plane).some((neighbour) => {
    if (dot(normalOf(plane), normalOf(neighbour)) < LEAST_COSINE_TO_MERGE) return false;
    const theirs = momentsOf(model, neighbour);
    if (theirs.count === 0 || theirs.count > own.count) return false;
    const both = Moments.joining([own, theirs]);
    const joint = both.plane(normalOf(plane), model.noiseMm);
    const loss = both.squaresAbout(joint) - own.squaresAbout(plane) - theirs.squaresAbout(neighbour);
    return loss < model.price && model.attempt([plane, neighbour], [joint]);
  });
}

/** Replaces a plane by two, where it spans a crease too shallow to leave any point far from it. */
export function split(model: Model, plane: Plane): boolean {
  const points = model.pointsOf(plane);
  if (points.length < 2 * FEWEST_POINTS_IN_HALF) return false;
  const whole = Moments.of(model.coordinates, points);
  const [along, across] = tangentsOf(normalOf(plane));
  let best = { squares: whole.squaresAbout(plane) - model.price, halves: [] as Plane[] };
  for (const [u, v] of STRIP_DIRECTIONS) {
    const strips = stripsOf(model.coordinates, points, whole, unit(addScaled(scale(along, u), v, across)));
    for (let crease = 1; crease < STRIPS; crease++) {
      const roof = roofOver(
        Moments.joining(strips.slice(0, crease)),
        Moments.joining(strips.slice(crease)),
        plane,
        model,
      );
      if (roof && roof.squares < best.squares) best = roof;
    }
  }
  return best.halves.length > 0 && model.attempt([plane], best.halves);
}

function momentsOf(model: Model, plane: Plane): Moments {
  return Moments.of(model.coordinates, model.pointsOf(plane));
}

function stripsOf(coordinates: Float64Array, points: readonly number[], whole: Moments, direction: Vector): Moments[] {
  const ruler = { x: direction[0], y: direction[1], z: direction[2], offset: dot(direction, whole.mean()) };
  const stripMm = (4 * Math.sqrt(Math.max(0, whole.covariance(direction, direction)))) / STRIPS;
  const strips = Array.from({ length: STRIPS }, () => new Moments());
  if (stripMm === 0) return strips;
  for (const point of points) {
    const strip = Math.floor(heightOver(ruler, coordinates, 3 * point) / stripMm + STRIPS / 2);
    strips[Math.max(0, Math.min(STRIPS - 1, strip))].add(coordinates, point);
  }
  return strips;
}

/** A plane through each half, if they meet in a ridge and not in a valley. */
function roofOver(left: Moments, right: Moments, plane: Plane, { noiseMm }: Model) {
  if (Math.min(left.count, right.count) < FEWEST_POINTS_IN_HALF) return undefined;
  const halves = [left, right].map((half) => half.plane(normalOf(plane), noiseMm));
  if (heightOver(halves[0], right.mean()) >= 0 || heightOver(halves[1], left.mean()) >= 0) return undefined;
  return { squares: left.squaresAbout(halves[0]) + right.squaresAbout(halves[1]), halves };
}
