import { fitPlanes } from "../../enrolment/fit-planes.js";
import { BAND } from "../../enrolment/model.js";
import { heightOver, type Plane } from "../../enrolment/moments.js";
import { pointCount, pointsAt, relativeTo } from "../../geometry/points.js";
import { halfspacesOf, polytopeFromPoints } from "../../geometry/polytope.js";
import { seededRandom } from "../../geometry/random.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, dotRow, type Vector } from "../../geometry/vector.js";
import { sampleOf } from "../../verdict/measure/sample.js";
import { pointsWhere } from "./sorter.js";

const POINTS_TO_FIT = 15_000;
const HULL_DIRECTIONS = 400;

/** A convex solid, as planes about a place inside it. */
export class Solid {
  private readonly place = [0, 0, 0];
  private outermost: Plane;

  constructor(
    private readonly planes: readonly Plane[],
    private readonly centre: Vector,
  ) {
    this.outermost = planes[0];
  }

  /** Over the outermost plane, so negative inside. */
  heightOf(coordinates: Vector, point: number): number {
    const { planes, place } = this;
    for (let axis = 0; axis < 3; axis++) place[axis] = coordinates[3 * point + axis] - this.centre[axis];
    let greatest = Number.NEGATIVE_INFINITY;
    for (let plane = 0; plane < planes.length; plane++) {
      const height = heightOver(planes[plane], place);
      if (height <= greatest) continue;
      greatest = height;
      this.outermost = planes[plane];
    }
    return greatest;
  }

  /** Near where the line from the centre to a point leaves the solid. */
  footOf(coordinates: Vector, point: number): number[] {
    const height = this.heightOf(coordinates, point);
    return addScaled(this.centre, this.outermost.offset / (this.outermost.offset + height), this.place);
  }
}

/** The facets of a convex cloud, how far its points stray from them, and the hull of the points that do not. */
export function facetsOf(convex: PointSet, centre: Vector): { facets: Solid; band: number; hull: Solid } {
  const points = relativeTo(sampleOf(convex, POINTS_TO_FIT), centre);
  const { planes, noiseMm } = fitPlanes(points).model;
  const [aboutOrigin, band] = [new Solid(planes, [0, 0, 0]), BAND * noiseMm];
  const own = pointsWhere(points, (point) => Math.abs(aboutOrigin.heightOf(points.coordinates, point)) <= band);
  return { facets: new Solid(planes, centre), band, hull: new Solid(roughHullOf(own), centre) };
}

/** The hull of the outermost points in some hundreds of directions. */
function roughHullOf(points: PointSet): Plane[] {
  const random = seededRandom(1);
  const corners = Array.from({ length: HULL_DIRECTIONS }, () => {
    const direction = [random.normal(), random.normal(), random.normal()];
    let outermost = 0;
    let greatest = Number.NEGATIVE_INFINITY;
    for (let point = 0; point < pointCount(points); point++) {
      const reach = dotRow(points.coordinates, point, direction);
      if (reach <= greatest) continue;
      outermost = point;
      greatest = reach;
    }
    return outermost;
  });
  const { normals, offsets } = halfspacesOf(polytopeFromPoints(pointsAt(points, [...new Set(corners)])));
  return Array.from(offsets, (offset, at) => ({
    x: normals[3 * at],
    y: normals[3 * at + 1],
    z: normals[3 * at + 2],
    offset,
  }));
}
