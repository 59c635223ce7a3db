/** The solid that casts a scanner's shadows (Laurentini's visual hull), and the part of its surface that they measure. */
import { InputError } from "../../errors.js";
import { enclosingSimplex } from "../../geometry/assemble.js";
import { clip } from "../../geometry/clip.js";
import { measureFacets } from "../../geometry/faces.js";
import { meshArea, sampleSurface } from "../../geometry/mesh.js";
import { boundsOf, cubeAround, pointSetOf } from "../../geometry/points.js";
import type { Mesh } from "../../geometry/types.js";
import { addScaled, dot, subtract } from "../../geometry/vector.js";
import type { PointsShape } from "../shape.js";
import { MESH_SAMPLES } from "../solid.js";
import { type Plane, spindleOf, type Tangent, tableOf, tangentsOf, type View } from "./views.js";

/** In parts of the stone's radius: a few nanometres, which is under the rounding of the file. */
const NEGLIGIBLE = 1e-8;
/** How far a real table lay from the inferred one, at most and as a root mean square, rounded up. */
const TABLE_ERROR = { mostMm: 0.01, rmsMm: 0.003 };
/** Of a reference's surface, with the table. The rest is where the planes of trusted sides run on until they meet. */
const LEAST_KNOWN = 0.95;

interface Facet {
  readonly row: number;
  readonly corners: readonly number[][];
  readonly area: number;
}

export function shapeCasting(views: readonly View[]): PointsShape {
  const ofView = views.map(tangentsOf);
  const spindle = spindleOf(views.filter((_, at) => ofView[at].length > 0).map(({ direction }) => direction));
  const tangents = ofView.flat();
  const corners = views.flatMap(({ sides }) => sides.filter(({ isTrusted }) => isTrusted).map(({ start }) => start));
  const { centre, radius } = cubeAround(boundsOf(pointSetOf(corners)));
  const table = tableOf(views, spindle, Array.from(centre));
  const planes = table ? [...tangents, table] : tangents;
  const { facets, isClosed } = bodyBehind(planes, Array.from(centre), 2 * radius);
  const seen = facets.flatMap(({ row, corners }) => (tangents[row] ? [seenPart(corners, tangents[row])] : []));
  const measured = meshOf(seen);
  const shape = { kind: "points", points: sampleSurface(measured, MESH_SAMPLES), skipped: 0, units: "mm" } as const;
  const area = facets.reduce((sum, facet) => sum + facet.area, 0);
  const tableArea = facets.find(({ row }) => row === tangents.length)?.area ?? 0;
  if (!isClosed || meshArea(measured) + tableArea < LEAST_KNOWN * area) return shape;
  const mesh = meshOf(facets.map(({ corners }) => corners));
  const dentMm = tableArea > 0 ? TABLE_ERROR.mostMm : 0;
  return { ...shape, solid: { mesh, dentMm, dentRmsMm: TABLE_ERROR.rmsMm * Math.sqrt(tableArea / area) } };
}

/** A side that the planes leave open is closed far away, and has no facet. */
function bodyBehind(
  planes: readonly Plane[],
  centre: number[],
  radius: number,
): { facets: Facet[]; isClosed: boolean } {
  const normals = pointSetOf(planes.map(({ normal }) => normal)).coordinates;
  const offsets = Float64Array.from(planes, ({ normal, offset }) => (offset - dot(normal, centre)) / radius);
  const vertices = radius > 0 ? clip(enclosingSimplex(3), { dimension: 3, normals, offsets }, NEGLIGIBLE) : [];
  if (vertices.length === 0) {
    throw new InputError("no solid casts all of its shadows. Scan the stone again, and keep it still on the stage.");
  }
  for (const { position } of vertices) position.splice(0, 3, ...addScaled(centre, radius, position));
  const facets = measureFacets(vertices, (row) => planes[row]?.normal ?? [0, 0, 1]).map(
    ({ row, vertices, content }) => ({
      row,
      corners: vertices.map(({ position }) => position),
      area: content,
    }),
  );
  return { facets, isClosed: vertices.every((vertex) => vertex.planes[0] >= 0) };
}

/** Past its side's ends a facet only runs on: towards the table, or over what the scanner did not trust. */
function seenPart(corners: readonly number[][], { along, from, to }: Tangent): number[][] {
  const afterStart = cutPolygon(corners, (corner) => from - dot(along, corner));
  return cutPolygon(afterStart, (corner) => dot(along, corner) - to);
}

/** The part of a convex polygon where a linear `excess` is not positive. */
function cutPolygon(corners: readonly number[][], excess: (corner: number[]) => number): number[][] {
  const kept: number[][] = [];
  for (let at = 0; at < corners.length; at++) {
    const corner = corners[at];
    const next = corners[(at + 1) % corners.length];
    const here = excess(corner);
    const there = excess(next);
    if (here <= 0) kept.push(corner);
    if (here * there < 0) kept.push(addScaled(corner, here / (here - there), subtract(next, corner)));
  }
  return kept;
}

/** Polygons that meet at a corner share its array, and so its vertex. */
function meshOf(polygons: readonly (readonly number[][])[]): Mesh {
  const numbers = new Map<number[], number>();
  const triangles: number[] = [];
  for (const polygon of polygons) {
    const ring = polygon.map((corner) => numbers.get(corner) ?? numbers.set(corner, numbers.size).size - 1);
    for (let next = 2; next < ring.length; next++) triangles.push(ring[0], ring[next - 1], ring[next]);
  }
  return { vertices: Float64Array.from([...numbers.keys()].flat()), triangles: Uint32Array.from(triangles) };
}
