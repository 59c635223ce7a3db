import { addScaled, dot, norm, perpendicularPart, rowAt, scale, subtract, unit } from "../geometry/vector.js";
import { Neighbours } from "../verdict/measure/neighbours.js";
import type { FittedSolid } from "./fit-planes.js";
import { BAND } from "./model.js";
import { heightOver, normalOf, type Plane, planeThrough } from "./moments.js";

const MOST_PLANES = 1000;
const COMPANY = 3;
/** In parts of a patch's radius. A nearer vertex may lie across the row, and not along it. */
const NEAREST = 0.25;
const STRAIGHT = 0.7;
/** The normals on the two sides of a girdle differ by more than this, and those of a pavilion's facets by less. */
const LEAST_TURN = 0.5;

/**
 * A sparse mesh has a single row of vertices along the girdle, too few for any facet to be found, so the crown and
 * the pavilion run on to a knife edge. This cuts such an edge back to each vertex under it, by a plane that faces
 * along the edge's bisector, follows the row, and cuts no point off.
 */
export function shaveEdges({ model, patchRadiusMm }: FittedSolid): void {
  const { coordinates, distances, planes: facets } = model;
  const isSunken = (point: number) => distances[point] < -BAND * model.noiseMm;
  const row = [...distances.keys()].filter(isSunken).sort((a, b) => distances[a] - distances[b]);
  const neighbours = new Neighbours(coordinates, 4 * patchRadiusMm, isSunken);
  for (const point of row) {
    if (!isSunken(point) || model.planes.length >= MOST_PLANES) continue;
    const place = rowAt(coordinates, point, 3);
    const wayTo = (other: number) => subtract(rowAt(coordinates, other, 3), place);
    const near = neighbours.around(place, 256).filter((other) => norm(wayTo(other)) > NEAREST * patchRadiusMm);
    near.sort((a, b) => norm(wayTo(a)) - norm(wayTo(b)));
    const bisector = bisectorAt(facets, place);
    if (!bisector) continue;
    // With the row on one side only, or bent as it is at a tip, the plane would cut into stone that was not measured.
    const sides = near.slice(0, COMPANY).flatMap((a) => near.map((b) => [wayTo(a), wayTo(b)]));
    const straight = sides.find(([a, b]) => dot(unit(a), unit(b)) < -STRAIGHT);
    if (!straight) continue;
    // The tangent of the circle through the three.
    const [a, b] = straight;
    const along = unit(addScaled(scale(a, dot(b, b)), -dot(a, a), b));
    const normal = unit(perpendicularPart(bisector, [along]));
    model.attempt([], [planeThrough(addScaled(place, model.noiseMm, normal), normal)], 0);
  }
}

/** Between the nearest facet and the nearest that faces quite another way. */
function bisectorAt(facets: readonly Plane[], place: Float64Array): number[] | undefined {
  const [first, ...others] = facets.toSorted((a, b) => heightOver(b, place) - heightOver(a, place)).map(normalOf);
  const second = others.find((normal) => norm(subtract(normal, first)) > LEAST_TURN);
  return second && unit(addScaled(first, 1, second));
}
