import { InputError } from "../errors.js";
import { GOLDEN_STEP } from "./random.js";
import type { Mesh, PointSet, Polytope } from "./types.js";
import { compareRows, norm } from "./vector.js";

/** The surface of a polytope in space, about its centroid: a fan for each facet in turn, wound outwards. */
export function meshOf(polytope: Polytope): Mesh {
  if (polytope.dimension !== 3) {
    throw new InputError(`A mesh needs a shape in 3 dimensions, and this one has ${polytope.dimension}.`);
  }
  const triangles: number[] = [];
  for (const { corners } of polytope.facets) {
    for (let next = 2; next < corners.length; next++) triangles.push(corners[0], corners[next - 1], corners[next]);
  }
  return { vertices: polytope.vertices, triangles: Uint32Array.from(triangles) };
}

export function meshArea(mesh: Mesh): number {
  return triangleAreas(mesh).reduce((sum, area) => sum + area, 0);
}

export function triangleAreas(mesh: Mesh): Float64Array {
  const normal = [0, 0, 0];
  return new Float64Array(mesh.triangles.length / 3).map((_, triangle) => norm(areaNormal(mesh, triangle, normal)) / 2);
}

/** A triangle's normal, twice as long as its area is large. */
export function areaNormal({ vertices, triangles }: Mesh, triangle: number, into = [0, 0, 0]): number[] {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    into[axis] =
      (vertices[b + u] - vertices[a + u]) * (vertices[c + v] - vertices[a + v]) -
      (vertices[b + v] - vertices[a + v]) * (vertices[c + u] - vertices[a + u]);
  }
  return into;
}

/**
 * `count` points spread evenly by area, on a Fibonacci lattice in each triangle.
 * The same triangles give the same points, whatever their order, winding or numbering, and however often each is listed.
 */
export function sampleSurface(mesh: Mesh, count: number): PointSet {
  return { dimension: 3, coordinates: spreadOver(inCanonicalOrder(mesh), count).coordinates };
}

/** As `sampleSurface`, but on the triangles as they are listed, and with the triangle that each point lies on. */
export function spreadOver(
  mesh: Mesh,
  count: number,
  areas = triangleAreas(mesh),
): PointSet & { readonly triangles: Uint32Array } {
  const total = areas.reduce((sum, area) => sum + area, 0);
  if (!(total > 0 && Number.isFinite(total))) {
    throw new InputError("The mesh has no surface to sample: its triangles have no area. Export the model again.");
  }
  const coordinates = new Float64Array(3 * count);
  const triangles = new Uint32Array(count);
  let triangle = 0;
  let areaBefore = 0;
  for (let index = 0; index < count; index++) {
    const position = ((index + 0.5) / count) * total;
    while (areaBefore + areas[triangle] <= position) areaBefore += areas[triangle++];
    const share = (position - areaBefore) / areas[triangle];
    coordinates.set(pointInTriangle(mesh, triangle, share, ((index + 1) * GOLDEN_STEP) % 1), 3 * index);
    triangles[index] = triangle;
  }
  return { dimension: 3, coordinates, triangles };
}

/** How many ways a mesh's triangles face, to a fifth of a degree. The count stops past `most`. */
export function directionsOf(mesh: Mesh, most: number): number {
  const directions = new Set<string>();
  for (let triangle = 0; triangle < mesh.triangles.length / 3 && directions.size <= most; triangle++) {
    const normal = areaNormal(mesh, triangle);
    directions.add(normal.map((part) => Math.round((300 * part) / norm(normal))).join());
  }
  return directions.size;
}

/** Maps the unit square onto a triangle, keeping areas in proportion. */
export function pointInTriangle(mesh: Mesh, triangle: number, share: number, across: number): number[] {
  const { vertices, triangles } = mesh;
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  const along = Math.sqrt(share);
  const coordinate = (axis: number) =>
    vertices[a + axis] +
    along * (vertices[b + axis] - vertices[a + axis] + across * (vertices[c + axis] - vertices[b + axis]));
  return [coordinate(0), coordinate(1), coordinate(2)];
}

function inCanonicalOrder({ vertices, triangles }: Mesh): Mesh {
  const byPosition = (a: number, b: number) => compareRows(vertices, a, b, 3);
  const corners = triangles.slice();
  for (let start = 0; start < corners.length; start += 3) corners.subarray(start, start + 3).sort(byPosition);
  const byCorners = (a: number, b: number) =>
    byPosition(corners[a], corners[b]) ||
    byPosition(corners[a + 1], corners[b + 1]) ||
    byPosition(corners[a + 2], corners[b + 2]);
  const starts = Array.from({ length: corners.length / 3 }, (_, triangle) => 3 * triangle).sort(byCorners);
  const distinct = starts.filter((start, rank) => rank === 0 || byCorners(starts[rank - 1], start) !== 0);
  const ordered = new Uint32Array(3 * distinct.length).map((_, i) => corners[distinct[Math.floor(i / 3)] + (i % 3)]);
  return { vertices, triangles: ordered };
}
