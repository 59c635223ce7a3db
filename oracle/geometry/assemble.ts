/** From planes to a polytope: cuts the body out, measures it, and moves the origin to its centroid. */
import { InputError } from "../errors.js";
import { clip, simplex, type Vertex } from "./clip.js";
import { type Face, measureFacets } from "./faces.js";
import type { Halfspaces, Polytope } from "./types.js";
import { addScaled, dotRow, norm, rowAt, type Vector, zeros } from "./vector.js";
import { weld } from "./weld.js";

/** Work is done about `centre` and in multiples of `radius`, so that every tolerance is relative to the body. */
export interface Frame {
  readonly centre: Vector;
  readonly radius: number;
}

interface Mass {
  readonly volume: number;
  readonly area: number;
  readonly centroid: number[];
}

/** A body thinner than this share of its frame is flat. */
export const FLAT = 1e-6;
const FINENESSES = [1e-3, 0.1, 1e-5];

/** The body behind planes that have unit normals and are given in the frame, or nothing if it is flat or overflows it. */
export function assemble(planes: Halfspaces, frame: Frame, tolerance: number): Polytope | undefined {
  const { dimension } = planes;
  const faces = soundFacets(planes, tolerance);
  if (faces.length <= dimension) return undefined;
  const { volume, area, centroid } = massOf(faces, planes);
  if (!(volume > (FLAT * area) / 2)) return undefined;
  const corners = weld(faces, 10 * tolerance);
  const areaUnit = zeros(dimension - 1).reduce((product) => product * frame.radius, 1);
  checkRange(volume * areaUnit * frame.radius);
  return {
    dimension,
    rows: rowsAbout(centroid, faces, planes, frame.radius),
    facets: faces.map((face, facet) => ({
      corners: corners.ofFacet[facet],
      area: face.content * areaUnit,
      middle: pointsAbout(centroid, [face.middle], frame.radius),
    })),
    vertices: pointsAbout(centroid, corners.positions, frame.radius),
    volume: volume * areaUnit * frame.radius,
    centroid: new Float64Array(addScaled(frame.centre, frame.radius, centroid)),
  };
}

/**
 * Where many planes miss one point by just the cut's fineness, rounding can fold a face over itself. The facets then
 * fail to close up, and another fineness avoids it.
 */
function soundFacets(planes: Halfspaces, tolerance: number): Face[] {
  let best = { faces: [] as Face[], gap: Infinity };
  for (const fineness of FINENESSES) {
    const faces = cutFacets(planes, tolerance, fineness);
    const gap = faces.length === 0 ? 0 : closingGap(faces, planes);
    if (gap < best.gap) best = { faces, gap };
    if (gap <= 10 * tolerance) break;
  }
  return best.faces;
}

function cutFacets(planes: Halfspaces, tolerance: number, fineness: number): Face[] {
  const { dimension, normals } = planes;
  const vertices = clip(enclosingSimplex(dimension), planes, tolerance, fineness);
  if (vertices.length === 0 || vertices.some((vertex) => vertex.planes[0] < 0)) return [];
  const faces = measureFacets(vertices, (row) => rowAt(normals, row, dimension));
  return faces.filter((face) => face.content > tolerance * face.rim);
}

/** On a closed surface the normals, weighted by area, add up to zero. */
function closingGap(faces: readonly Face[], { dimension, normals }: Halfspaces): number {
  const sum = zeros(dimension);
  let area = 0;
  for (const { row, content } of faces) {
    area += content;
    for (let axis = 0; axis < dimension; axis++) sum[axis] += content * normals[row * dimension + axis];
  }
  return norm(sum) / area;
}

function checkRange(volume: number): void {
  if (volume > 1e-300 && volume < 1e300) return;
  throw new InputError("The shape is too large or too small for its volume to be computed. Give it in other units.");
}

/** A simplex well clear of the cube `[-1, 1]^d`. Its planes have negative numbers, unlike any row. */
export function enclosingSimplex(dimension: number): Vertex[] {
  const base = zeros(dimension).fill(-2);
  const corners = [base, ...base.map((_, axis) => base.with(axis, 4 * dimension - 2))];
  const planes = corners.map((_, k) => -1 - k);
  return simplex(corners, planes);
}

/** The body is the union of the cones from a point in it over its facets. */
function massOf(faces: readonly Face[], { dimension, normals, offsets }: Halfspaces): Mass {
  const apex = faces[0].middle;
  const moment = zeros(dimension);
  let volume = 0;
  let area = 0;
  for (const { row, content, middle } of faces) {
    const cone = (content * (offsets[row] - dotRow(normals, row, apex))) / dimension;
    volume += cone;
    area += content;
    for (let axis = 0; axis < dimension; axis++) moment[axis] += cone * (middle[axis] - apex[axis]);
  }
  return { volume, area, centroid: addScaled(apex, dimension / (dimension + 1) / volume, moment) };
}

function rowsAbout(origin: Vector, faces: readonly Face[], planes: Halfspaces, unitLength: number): Float64Array {
  const { dimension, normals, offsets } = planes;
  const rows = new Float64Array(faces.length * dimension);
  faces.forEach(({ row }, facet) => {
    const height = (offsets[row] - dotRow(normals, row, origin)) * unitLength;
    for (let axis = 0; axis < dimension; axis++)
      rows[facet * dimension + axis] = normals[row * dimension + axis] / height;
  });
  return rows;
}

function pointsAbout(origin: Vector, points: readonly Vector[], unitLength: number): Float64Array {
  const dimension = origin.length;
  const coordinates = new Float64Array(points.length * dimension);
  for (let i = 0; i < coordinates.length; i++) {
    coordinates[i] = (points[Math.floor(i / dimension)][i % dimension] - origin[i % dimension]) * unitLength;
  }
  return coordinates;
}
