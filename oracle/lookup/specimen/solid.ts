import { fitPlanes } from "../../enrolment/fit-planes.js";
import { BAND } from "../../enrolment/model.js";
import { Moments, normalOf } from "../../enrolment/moments.js";
import { minimise } from "../../geometry/linear-program.js";
import { pointCount, pointsAt, relativeTo } from "../../geometry/points.js";
import { polytopeFromHalfspaces } from "../../geometry/polytope.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { addScaled, dot, dotRow, mean, norm, rowAt, scale } from "../../geometry/vector.js";
import { Neighbours } from "../../verdict/measure/neighbours.js";
import { sampleOf } from "../../verdict/measure/sample.js";

/** Enough to find every facet but the slivers. */
const POINTS_TO_FIND_FACETS = 8000;
/** A disc this many point spacings in radius holds a dozen points, unless it lies in a hole. */
const HOLE_SPACINGS = 2;
const MOST_LIDS = 16;

export interface FittedSolid {
  /** In the scan's own coordinates. */
  readonly solid: Polytope;
  readonly noiseMm: number;
}

/**
 * The convex solid that a cloud shows. Round a face that was not seen, such as the one that the stone stood on, the
 * planes would run on until they meet, so each hole is closed by the face of the points' hull that lies across it.
 */
export function fitSolid(points: PointSet): FittedSolid {
  const sample = sampleOf(points, POINTS_TO_FIND_FACETS);
  const middle = Moments.of(sample.coordinates, new Uint32Array(pointCount(sample)).keys()).mean();
  const { planes, coordinates, distances, noiseMm } = fitPlanes(relativeTo(sample, middle)).model;
  const near = [...distances.keys()].filter((point) => Math.abs(distances[point]) <= BAND * noiseMm);
  const rows = planes.filter(({ offset }) => offset > 0).map((plane) => scale(normalOf(plane), 1 / plane.offset));
  const lids = lidsOf(solidOf(rows), pointsAt({ dimension: 3, coordinates }, near), noiseMm);
  const solid = solidOf([...rows, ...lids]);
  return { solid: { ...solid, centroid: Float64Array.from(addScaled(solid.centroid, 1, middle)) }, noiseMm };
}

function solidOf(rows: readonly number[][]): Polytope {
  return polytopeFromHalfspaces({
    dimension: 3,
    normals: Float64Array.from(rows.flat()),
    offsets: new Float64Array(rows.length).fill(1),
  });
}

function lidsOf(open: Polytope, points: PointSet, noiseMm: number): number[][] {
  const hull = { dimension: 3, normals: points.coordinates, offsets: new Float64Array(pointCount(points)).fill(1) };
  const lids: number[][] = [];
  let tried = 0;
  for (const place of placesInHoles(open, points)) {
    if (lids.some((lid) => dot(lid, place) > 1)) continue;
    if (tried++ === MOST_LIDS) break;
    // Of the planes y·x = 1 that hold every point, the one that cuts the ray to the place soonest.
    const lid = minimise(scale(place, -1), hull);
    if (lid.status === "optimal" && (-lid.value - 1) / norm(lid.point) > BAND * noiseMm) lids.push(lid.point);
  }
  return lids;
}

/** The corners and the middles of edges that have no point near them, those that stand furthest out first. */
function placesInHoles({ facets, vertices, centroid }: Polytope, points: PointSet): number[][] {
  const count = pointCount(points);
  const spacingMm = Math.sqrt(facets.reduce((total, { area }) => total + area, 0) / count);
  const neighbours = new Neighbours(points.coordinates, HOLE_SPACINGS * spacingMm, () => true);
  const cornerAt = (corner: number) => addScaled(rowAt(vertices, corner, 3), 1, centroid);
  const edgeMiddles = facets.flatMap(({ corners }) =>
    corners.flatMap((from, at) => {
      const to = corners[(at + 1) % corners.length];
      return from < to ? [mean([cornerAt(from), cornerAt(to)])] : [];
    }),
  );
  const reachOf = (place: number[]) => {
    let furthest = 0;
    for (let point = 0; point < count; point++) furthest = Math.max(furthest, dotRow(points.coordinates, point, place));
    return dot(place, place) / furthest;
  };
  return [...Array.from({ length: vertices.length / 3 }, (_, corner) => cornerAt(corner)), ...edgeMiddles]
    .filter((place) => neighbours.around(place, 1).length === 0)
    .map((place) => ({ place, reach: reachOf(place) }))
    .sort((a, b) => b.reach - a.reach)
    .map(({ place }) => place);
}
