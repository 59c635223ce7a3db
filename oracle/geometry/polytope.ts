import { InputError } from "../errors.js";
import { clip, simplex, type Vertex } from "./clip.js";
import { type Face, measureFacets } from "./faces.js";
import { hullPlanes } from "./hull.js";
import { minimise, withUnitNormals } from "./linear-program.js";
import { type Bounds, boundsOf, cubeAround, pointCount, pointSetOf, relativeTo } from "./points.js";
import type { Halfspaces, PointSet, Polytope } from "./types.js";
import { addScaled, axisVector, dot, dotRow, largestMagnitude, rowAt, scale, type Vector, zeros } from "./vector.js";
import { weld } from "./weld.js";

/** Work is done about `centre` and in multiples of `radius`, so that every tolerance is relative to the body. */
interface Frame {
  readonly centre: Vector;
  readonly radius: number;
}

interface Side extends Face {
  readonly normal: Vector;
  readonly offset: number;
}

const MAX_DIMENSION = 10;
const MAX_HULL_FACETS = 20_000;
/** A plane that cuts off less than this is redundant, and so is a facet that is narrower. */
const NEGLIGIBLE = 1e-10;
const FLAT = 1e-6;
const COPLANAR = 2e-6;

/** The solid `normals·x <= offsets`. Redundant and repeated planes are dropped, and the rest keep their order. */
export function polytopeFromHalfspaces(halfspaces: Halfspaces): Polytope {
  checkHalfspaces(halfspaces);
  const { dimension, normals, offsets } = withUnitNormals(halfspaces);
  const frame = cubeAround(boundsOfSolid({ dimension, normals, offsets }));
  const rounding = (8 * Number.EPSILON * largestMagnitude(frame.centre)) / frame.radius;
  if (!(rounding < 1e-3)) throw flatError(dimension);
  const local = offsets.map((offset, row) => (offset - dotRow(normals, row, frame.centre)) / frame.radius);
  return build({ dimension, normals, offsets: local }, frame, Math.max(NEGLIGIBLE, rounding));
}

/** The convex hull, with faces that are coplanar to single precision merged. The points' order has no effect. */
export function polytopeFromPoints(points: PointSet): Polytope {
  checkPoints(points);
  const frame = cubeAround(boundsOf(points));
  if (frame.radius === 0) throw flatError(points.dimension);
  const tolerances = { coplanar: coplanarTolerance(points, frame), flat: FLAT };
  const planes = hullPlanes(relativeTo(points, frame.centre, frame.radius), tolerances);
  if (!planes) throw flatError(points.dimension);
  if (planes.offsets.length > MAX_HULL_FACETS) {
    const count = `${planes.offsets.length} facets, and the limit is ${MAX_HULL_FACETS}`;
    throw new InputError(`The shape's convex hull has ${count}. Simplify the model.`);
  }
  return build(planes, frame, NEGLIGIBLE);
}

/** The facets' planes with unit normals, in the coordinates that the body was given in. */
export function halfspacesOf({ dimension, rows, facets, centroid }: Polytope): Halfspaces {
  const offsets = Float64Array.from(facets, (_, facet) => 1 + dotRow(rows, facet, centroid));
  return withUnitNormals({ dimension, normals: rows, offsets });
}

function checkDimension(dimension: number): void {
  if (!Number.isInteger(dimension) || dimension < 1 || dimension > MAX_DIMENSION) {
    throw new InputError(`The shape has ${dimension} dimensions. Give one with 1 to ${MAX_DIMENSION}.`);
  }
}

function checkHalfspaces({ dimension, normals, offsets }: Halfspaces): void {
  checkDimension(dimension);
  if (normals.length !== offsets.length * dimension) {
    const counts = `${normals.length / dimension} normals and ${offsets.length} offsets`;
    throw new InputError(`The shape has ${counts}. Give one offset for each normal.`);
  }
  for (let row = 0; row < offsets.length; row++) {
    const size = largestMagnitude(rowAt(normals, row, dimension));
    if (!Number.isFinite(size) || !Number.isFinite(offsets[row])) {
      throw new InputError(`Plane ${row + 1} holds a number that is not finite. Mend or remove it.`);
    }
    if (size === 0) throw new InputError(`Plane ${row + 1} has a normal of length zero. Mend or remove it.`);
  }
}

function checkPoints(points: PointSet): void {
  const { dimension, coordinates } = points;
  checkDimension(dimension);
  if (!Number.isInteger(pointCount(points))) {
    throw new InputError(`${coordinates.length} coordinates do not make whole points in ${dimension} dimensions.`);
  }
  if (coordinates.length === 0) throw new InputError("The shape is empty: it has no points. Give a whole solid.");
  const bad = coordinates.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    throw new InputError(`Point ${Math.floor(bad / dimension) + 1} is not finite. Mend or remove it.`);
  }
}

function flatError(dimension: number): InputError {
  return new InputError(`The shape is flat: it has no volume in ${dimension} dimensions. Give a whole solid.`);
}

function boundsOfSolid(halfspaces: Halfspaces): Bounds {
  const extreme = (axis: number, sign: number) => {
    const solution = minimise(axisVector(halfspaces.dimension, axis, sign), halfspaces);
    if (solution.status === "optimal") return solution.point[axis];
    throw new InputError(
      solution.status === "infeasible"
        ? "The shape is empty: no point lies behind all its planes. Check that the normals point outwards."
        : "The shape is unbounded: its planes leave a side open. Add the missing facets.",
    );
  };
  const axes = [...zeros(halfspaces.dimension).keys()];
  return { min: axes.map((axis) => extreme(axis, 1)), max: axes.map((axis) => extreme(axis, -1)) };
}

/** Files hold about seven digits, whose rounding grows with the distance from the origin. */
function coplanarTolerance({ coordinates }: PointSet, { centre, radius }: Frame): number {
  const distance = largestMagnitude(centre) / radius;
  const single = coordinates.every((value) => Math.fround(value) === value);
  const rounding = distance * (single ? 3e-7 : 1e-15);
  return Math.max(COPLANAR * (1 + Math.min(distance, 10) / 2), rounding);
}

/** A simplex well clear of the cube `[-1, 1]^d`. Its planes have negative numbers, unlike any row. */
function enclosingSimplex(dimension: number): Vertex[] {
  const base = zeros(dimension).fill(-2);
  const corners = [base, ...base.map((_, axis) => base.with(axis, 4 * dimension - 2))];
  const planes = corners.map((_, k) => -1 - k);
  return simplex(corners, planes);
}

function build(planes: Halfspaces, frame: Frame, tolerance: number): Polytope {
  const { dimension } = planes;
  const sides = sidesOf(planes, tolerance);
  const { volume, centroid } = massOf(sides, dimension);
  const corners = weld(sides, 10 * tolerance);
  const aboutCentroid = (point: Vector) => scale(addScaled(point, -1, centroid), frame.radius);
  const rows = sides.map(({ normal, offset }) => scale(normal, 1 / ((offset - dot(normal, centroid)) * frame.radius)));
  const areaUnit = zeros(dimension - 1).reduce((product) => product * frame.radius, 1);
  return {
    dimension,
    rows: pointSetOf(rows).coordinates,
    facets: sides.map((side, facet) => ({
      corners: corners.ofFacet[facet],
      area: side.content * areaUnit,
      middle: new Float64Array(aboutCentroid(side.middle)),
    })),
    vertices: pointSetOf(corners.positions.map(aboutCentroid)).coordinates,
    volume: volume * areaUnit * frame.radius,
    centroid: new Float64Array(addScaled(frame.centre, frame.radius, centroid)),
  };
}

function sidesOf(planes: Halfspaces, tolerance: number): Side[] {
  const { dimension, normals, offsets } = planes;
  const vertices = clip(enclosingSimplex(dimension), planes, tolerance);
  if (vertices.length === 0 || vertices.some((vertex) => vertex.planes[0] < 0)) throw flatError(dimension);
  const faces = measureFacets(vertices, (row) => rowAt(normals, row, dimension));
  const sides: Side[] = [];
  for (let row = 0; row < offsets.length; row++) {
    const face = faces.get(row);
    if (!face || face.content <= tolerance * face.rim) continue;
    sides.push({ ...face, normal: rowAt(normals, row, dimension), offset: offsets[row] });
  }
  if (sides.length <= dimension) throw flatError(dimension);
  return sides;
}

/** The body is the union of the cones from a point in it over its facets. */
function massOf(sides: readonly Side[], dimension: number): { volume: number; centroid: number[] } {
  const apex = sides[0].middle;
  const moment = zeros(dimension);
  let volume = 0;
  let area = 0;
  for (const { normal, offset, content, middle } of sides) {
    const cone = (content * (offset - dot(normal, apex))) / dimension;
    volume += cone;
    area += content;
    for (let axis = 0; axis < dimension; axis++) moment[axis] += cone * (middle[axis] - apex[axis]);
  }
  if (!(volume > (FLAT * area) / 2)) throw flatError(dimension);
  return { volume, centroid: addScaled(apex, dimension / (dimension + 1) / volume, moment) };
}
