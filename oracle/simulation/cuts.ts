/** Ideal simulated cuts, in millimetres, with the centroid at the origin, the table on +z and the length along x. */
import { InputError } from "../errors.js";
import { pointAt, pointSetOf } from "../geometry/points.js";
import { halfspacesOf, polytopeFromHalfspaces, polytopeFromPoints } from "../geometry/polytope.js";
import type { Polytope } from "../geometry/types.js";
import { centred } from "./alter.js";

interface BrilliantOptions {
  /** Default 6.5, which weighs about one carat. */
  readonly diameterMm?: number;
  /** The table's width, corner to corner, as a share of the diameter. Default 0.57. */
  readonly table?: number;
  /** Default 34.5. */
  readonly crownDegrees?: number;
  /** Default 40.8. */
  readonly pavilionDegrees?: number;
  /** Facets round the girdle, beside the cut's own 57. Default 32. */
  readonly girdleFacets?: number;
}

interface FancyOptions {
  readonly lengthMm?: number;
  readonly widthMm?: number;
}

type Point = [number, number, number];

const MAINS = 8;
/** The girdle's half thickness, in radii. */
const GIRDLE = 0.036;
/** How far the star facets reach from the table's edge to the girdle, and the lower halves from the girdle to the culet. */
const STAR_LENGTH = 0.52;
const LOWER_HALF_LENGTH = 0.76;

export function roundBrilliant(options: BrilliantOptions = {}): Polytope {
  const { diameterMm = 6.5, girdleFacets = 32 } = options;
  if (!Number.isInteger(girdleFacets) || girdleFacets < 2 * MAINS) {
    throw new InputError(`A brilliant needs a whole number of girdle facets, at least ${2 * MAINS}.`);
  }
  const radius = diameterMm / 2;
  const planes = halfspacesOf(hullOf(brilliantCorners(options), radius, radius));
  const normals = Array.from(planes.offsets, (_, row) => pointAt({ dimension: 3, coordinates: planes.normals }, row));
  const sloping = [...normals.keys()].filter((row) => Math.abs(normals[row][2]) > 1e-6);
  const girdle = ring(girdleFacets, 1, 0, 0.5);
  const apothem = radius * Math.cos(Math.PI / girdleFacets);
  return centred(
    polytopeFromHalfspaces({
      dimension: 3,
      normals: pointSetOf([...sloping.map((row) => normals[row]), ...girdle]).coordinates,
      offsets: Float64Array.from([...sloping.map((row) => planes.offsets[row]), ...girdle.map(() => apothem)]),
    }),
  );
}

/** A round brilliant of 264 facets, most of them girdle slivers, as a scanner's model of one has. */
export function manyFacetedBrilliant(options: Omit<BrilliantOptions, "girdleFacets"> = {}): Polytope {
  return roundBrilliant({ ...options, girdleFacets: 207 });
}

export function ovalBrilliant({ lengthMm = 8, widthMm = 5.7 }: FancyOptions = {}): Polytope {
  return centred(hullOf(brilliantCorners({}), lengthMm / 2, widthMm / 2));
}

/** A brilliant pinched to a point at both ends. */
export function marquise({ lengthMm = 10, widthMm = 5 }: FancyOptions = {}): Polytope {
  const pinched = brilliantCorners({}).map(([x, y, z]): Point => [x, y * Math.sqrt(1 - x * x), z]);
  return centred(hullOf(pinched, lengthMm / 2, widthMm / 2));
}

export function princess({ lengthMm = 5.5, widthMm = lengthMm }: FancyOptions = {}): Polytope {
  const square = (halfSide: number, height: number) => ring(4, halfSide * Math.SQRT2, height, 0.5);
  const crown = [...square(0.72, 0.23), ...ring(4, 0.86, 0.16), ...square(1, GIRDLE)];
  const pavilion = [...square(1, -GIRDLE), ...ring(4, 0.72, -0.52), ...ring(4, 0.36, -0.93), ...ring(1, 0, -1.22)];
  return centred(hullOf([...crown, ...pavilion], lengthMm / 2, widthMm / 2));
}

/** A step cut: three steps above the girdle and three below, with the corners cut off. */
export function emerald({ lengthMm = 7, widthMm = 5 }: FancyOptions = {}): Polytope {
  const steps = [
    [0.64, 0.27],
    [0.78, 0.21],
    [0.9, 0.13],
    [1, GIRDLE],
    [1, -GIRDLE],
    [0.74, -0.4],
    [0.4, -0.75],
    [0, -1.03],
  ];
  const outline = ring(4, Math.SQRT2, 0, 0.5).flatMap(([x, y]) => [
    [0.8 * x, y],
    [x, 0.72 * y],
  ]);
  const corners = steps.flatMap(([size, z]) => outline.map(([x, y]): Point => [size * x, size * y, z]));
  return centred(hullOf(corners, lengthMm / 2, widthMm / 2));
}

/** The plainest cut in the trade: one step above the girdle and two below, 17 facets in all. */
export function baguette({ lengthMm = 6, widthMm = 3.5 }: FancyOptions = {}): Polytope {
  const inset = (by: number, z: number) =>
    ring(4, Math.SQRT2, z, 0.5).map(([x, y]): Point => [x * (1 - (by * widthMm) / lengthMm), y * (1 - by), z]);
  const corners = [inset(0.3, 0.24), inset(0, GIRDLE), inset(0, -GIRDLE), inset(0.4, -0.55), inset(1, -0.95)];
  return centred(hullOf(corners.flat(), lengthMm / 2, widthMm / 2));
}

/** The meet points of a brilliant of radius 1. A tip between two mains lies in the planes of both. */
function brilliantCorners({ table = 0.57, crownDegrees = 34.5, pavilionDegrees = 40.8 }: BrilliantOptions): Point[] {
  if (!(table > 0 && table < 1) || ![crownDegrees, pavilionDegrees].every((angle) => angle > 0 && angle < 90)) {
    throw new InputError("A brilliant needs a table between 0 and 1, and angles between 0 and 90 degrees.");
  }
  const crownAt = (along: number) => GIRDLE + (1 - along) * Math.tan((crownDegrees * Math.PI) / 180);
  const pavilionAt = (along: number) => -GIRDLE - (1 - along) * Math.tan((pavilionDegrees * Math.PI) / 180);
  const alongMain = Math.cos(Math.PI / MAINS);
  const starTip = table * alongMain + STAR_LENGTH * (1 - table * alongMain);
  const lowerTip = 1 - LOWER_HALF_LENGTH;
  return [
    ...ring(MAINS, table, crownAt(table)),
    ...ring(MAINS, starTip, crownAt(starTip * alongMain), 0.5),
    ...ring(2 * MAINS, 1, GIRDLE),
    ...ring(2 * MAINS, 1, -GIRDLE),
    ...ring(MAINS, lowerTip, pavilionAt(lowerTip * alongMain), 0.5),
    [0, 0, pavilionAt(0)],
  ];
}

/** `count` points round the z axis, turned by `phase` of a step. */
function ring(count: number, radius: number, height: number, phase = 0): Point[] {
  return Array.from({ length: count }, (_, step) => {
    const azimuth = (2 * Math.PI * (step + phase)) / count;
    return [radius * Math.cos(azimuth), radius * Math.sin(azimuth), height];
  });
}

/** A stone's depth follows its width. */
function hullOf(corners: readonly Point[], halfLengthMm: number, halfWidthMm: number): Polytope {
  return polytopeFromPoints(
    pointSetOf(corners.map(([x, y, z]) => [x * halfLengthMm, y * halfWidthMm, z * halfWidthMm])),
  );
}
