/** The planes of a convex hull, with faces that are coplanar to the input's rounding merged. */
import { clip, simplex, type Vertex } from "./clip.js";
import { invertMatrix } from "./matrix.js";
import { pointAt, pointCount, pointSetOf, relativeTo } from "./points.js";
import type { Halfspaces, PointSet } from "./types.js";
import { addScaled, compareRows, dot, mean, norm, perpendicularPart, subtract, unit, zeros } from "./vector.js";

/** One simplex of the hull's surface. It is a vertex of the polar body, whose planes are the points. */
interface Patch {
  readonly normal: number[];
  readonly corners: readonly Float64Array[];
  /** In proportion to the area. */
  readonly weight: number;
  neighbours: Patch[];
  merged: boolean;
}

/** Points and lengths here are in units of half the longest side of the points' box. */
interface HullTolerances {
  /** Corners this near to a facet's plane belong to it. */
  readonly coplanar: number;
  /** Points no thicker than this have no hull. */
  readonly flat: number;
}

const ROUNDING = 1e-11;

/** The hull's facets, the largest patch first, or nothing for flat points. No plane cuts off a point. */
export function hullPlanes(points: PointSet, tolerances: HullTolerances): Halfspaces | undefined {
  const start = wideSimplex(points);
  if (start.thickness <= tolerances.flat) return undefined;
  const centred = relativeTo(points, mean(start.corners.map((index) => pointAt(points, index))));
  const polar = {
    dimension: points.dimension,
    normals: centred.coordinates,
    offsets: new Float64Array(pointCount(points)).fill(1),
  };
  const vertices = clip(polarSimplex(centred, start.corners), polar, ROUNDING / start.thickness);
  const patches = patchesOf(vertices, points).sort((a, b) => b.weight - a.weight);
  const coplanar = Math.min(tolerances.coplanar, start.thickness / 1000);
  const normals: number[][] = [];
  const offsets: number[] = [];
  for (const patch of patches) {
    if (patch.merged) continue;
    const normal = growFacet(patch, coplanar);
    normals.push(normal);
    offsets.push(support(patch, normal));
  }
  return { dimension: points.dimension, normals: pointSetOf(normals).coordinates, offsets: Float64Array.from(offsets) };
}

/** Picks d + 1 points, each the farthest from the span of those before it. `thickness` is the last such distance. */
function wideSimplex(points: PointSet): { corners: number[]; thickness: number } {
  const corners = [farthest(points, () => 0)];
  const origin = pointAt(points, corners[0]);
  const basis: number[][] = [];
  let thickness = Infinity;
  while (basis.length < points.dimension && thickness > 0) {
    const corner = farthest(points, squaredDistanceFromSpan(points, origin, basis));
    const height = perpendicularPart(subtract(pointAt(points, corner), origin), basis);
    thickness = Math.min(thickness, norm(height));
    corners.push(corner);
    basis.push(unit(height));
  }
  return { corners, thickness };
}

function squaredDistanceFromSpan(points: PointSet, origin: Float64Array, basis: readonly number[][]) {
  const { dimension, coordinates } = points;
  const reach = new Float64Array(dimension);
  return (index: number): number => {
    for (let axis = 0; axis < dimension; axis++) reach[axis] = coordinates[index * dimension + axis] - origin[axis];
    let square = dot(reach, reach);
    for (const direction of basis) square -= dot(reach, direction) * dot(reach, direction);
    return square;
  };
}

/** Ties go by coordinates, so that the order of the points has no effect. */
function farthest(points: PointSet, distance: (index: number) => number): number {
  let best = 0;
  let greatest = -Infinity;
  for (let index = 0; index < pointCount(points); index++) {
    const value = distance(index);
    if (value < greatest) continue;
    if (value > greatest || compareRows(points.coordinates, index, best, points.dimension) < 0) best = index;
    greatest = value;
  }
  return best;
}

function polarSimplex(centred: PointSet, corners: readonly number[]): Vertex[] {
  const positions = corners.map((_, opposite) => {
    const rows = corners.toSpliced(opposite, 1).map((index) => pointAt(centred, index));
    return invertMatrix(rows).map((row) => row.reduce((sum, entry) => sum + entry));
  });
  return simplex(positions, corners);
}

function patchesOf(vertices: readonly Vertex[], points: PointSet): Patch[] {
  const patches = new Map<Vertex, Patch>();
  for (const vertex of vertices) {
    const corners = vertex.planes.map((index) => pointAt(points, index));
    const weight = parallelotopeContent(corners);
    patches.set(vertex, { normal: unit(vertex.position), corners, weight, neighbours: [], merged: false });
  }
  for (const [vertex, patch] of patches) patch.neighbours = vertex.neighbours.flatMap((far) => patches.get(far) ?? []);
  return [...patches.values()];
}

function parallelotopeContent(corners: readonly Float64Array[]): number {
  const basis: number[][] = [];
  let content = 1;
  for (let k = 1; k < corners.length && content > 0; k++) {
    const height = perpendicularPart(subtract(corners[k], corners[0]), basis);
    content *= norm(height);
    basis.push(unit(height));
  }
  return content;
}

/**
 * Spreads from a patch over all that lie in its plane, and gives the facet's normal. Flatness goes by distance and
 * not by angle, because rounding can point a sliver anywhere. The normal is a mean by area, for the same reason.
 */
function growFacet(seed: Patch, tolerance: number): number[] {
  const anchor = mean(seed.corners);
  const members = new Set([seed]);
  let sum = zeros(anchor.length);
  let normal = seed.normal;
  const inPlane = (corner: Float64Array) => Math.abs(dot(normal, corner) - dot(normal, anchor)) <= tolerance;
  for (const patch of members) {
    if (!patch.merged && patch.weight > 0) {
      sum = addScaled(sum, patch.weight, patch.normal);
      normal = unit(sum);
    }
    patch.merged = true;
    for (const neighbour of patch.neighbours) {
      if (!members.has(neighbour) && neighbour.corners.every(inPlane)) members.add(neighbour);
    }
  }
  return normal;
}

/** How far the hull reaches in a direction. By convexity, the patches that reach above any level are connected. */
function support(start: Patch, direction: readonly number[]): number {
  const reachOf = (patch: Patch) => Math.max(...patch.corners.map((corner) => dot(direction, corner)));
  const level = reachOf(start) - ROUNDING;
  const above = new Set([start]);
  let greatest = level;
  for (const patch of above) {
    greatest = Math.max(greatest, reachOf(patch));
    for (const neighbour of patch.neighbours) {
      if (!above.has(neighbour) && reachOf(neighbour) >= level) above.add(neighbour);
    }
  }
  return greatest;
}
