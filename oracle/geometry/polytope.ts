import { InputError } from "../errors.js";
import { assemble, FLAT, type Frame } from "./assemble.js";
import { hullPlanes } from "./hull.js";
import { minimise, withUnitNormals } from "./linear-program.js";
import { type Bounds, boundsOf, cubeAround, pointCount, relativeTo } from "./points.js";
import type { Halfspaces, PointSet, Polytope } from "./types.js";
import { axisVector, dotRow, largestMagnitude, rowAt, zeros } from "./vector.js";

const MAX_DIMENSION = 10;
const MAX_HULL_FACETS = 20_000;
/** A plane that cuts off less than this is redundant, and so is a facet that is narrower. */
const NEGLIGIBLE = 1e-10;
const COPLANAR = 2e-6;

/** The solid `normals·x <= offsets`. Redundant and repeated planes are dropped, and the rest keep their order. */
export function polytopeFromHalfspaces(halfspaces: Halfspaces): Polytope {
  checkHalfspaces(halfspaces);
  const planes = withUnitNormals(halfspaces);
  return buildNearOrigin(planes) ?? buildAnywhere(planes);
}

/** Most bodies lie about the origin and are about as large as their offsets, which spares 2d linear programs. */
function buildNearOrigin(planes: Halfspaces): Polytope | undefined {
  const frame = { centre: zeros(planes.dimension), radius: 2 * largestMagnitude(planes.offsets) };
  if (!planes.offsets.every((offset) => offset > frame.radius / 20)) return undefined;
  return assemble(inFrame(planes, frame), frame, NEGLIGIBLE);
}

function buildAnywhere(planes: Halfspaces): Polytope {
  const frame = cubeAround(boundsOfSolid(planes));
  const rounding = (8 * Number.EPSILON * largestMagnitude(frame.centre)) / frame.radius;
  const polytope =
    rounding < 1e-3 ? assemble(inFrame(planes, frame), frame, Math.max(NEGLIGIBLE, rounding)) : undefined;
  if (!polytope) throw flatError(planes.dimension);
  return polytope;
}

function inFrame({ dimension, normals, offsets }: Halfspaces, { centre, radius }: Frame): Halfspaces {
  return {
    dimension,
    normals,
    offsets: offsets.map((offset, row) => (offset - dotRow(normals, row, centre)) / radius),
  };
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
  const polytope = assemble(planes, frame, NEGLIGIBLE);
  if (!polytope) throw flatError(points.dimension);
  return polytope;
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
