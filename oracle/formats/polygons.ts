import earcut from "earcut";
import { grouped } from "../text.js";
import { damaged } from "./faults.js";
import type { Polygons } from "./shape.js";

/** Points the faces, in place, at the vertices that remain once the sorted rows `missing` are taken out. */
export function renumber({ corners }: Polygons, vertexCount: number, missing: readonly number[]): void {
  const place = new Int32Array(vertexCount);
  for (let vertex = 0, removed = 0; vertex < vertexCount; vertex++) {
    const isMissing = missing[removed] === vertex;
    place[vertex] = isMissing ? -1 : vertex - removed;
    if (isMissing) removed++;
  }
  corners.forEach((vertex, at) => {
    if (place[vertex] < 0) throw damaged(`vertex ${grouped(vertex + 1)} is NaN or infinite, yet a face uses it`);
    corners[at] = place[vertex];
  });
}

/** Cuts faces, concave ones too, into triangles. The cut does not depend on a face's first corner or its winding. */
export function triangulate(vertices: Float64Array, { sizes, corners }: Polygons): Uint32Array {
  if (corners.length === 3 * sizes.length) return corners;
  const triangles = new Uint32Array(3 * (corners.length - 2 * sizes.length));
  let read = 0;
  let written = 0;
  for (const size of sizes) {
    const face = corners.subarray(read, read + size);
    const cut = size === 3 ? face : cutFace(vertices, Array.from(face));
    triangles.set(cut, written);
    read += size;
    written += cut.length;
  }
  return triangles.subarray(0, written);
}

function cutFace(vertices: Float64Array, face: readonly number[]): number[] {
  const { ring, reversed } = canonicalRing(vertices, face);
  const normal = areaVector(vertices, ring);
  const sizes = normal.map(Math.abs);
  const across = sizes.indexOf(Math.max(...sizes));
  const [u, v] = [(across + 1) % 3, (across + 2) % 3];
  const outline = ring.flatMap((corner) => [vertices[3 * corner + u], vertices[3 * corner + v]]);
  const cut = earcut(outline).map((at) => ring[at]);
  // Earcut winds every triangle anticlockwise in the outline's plane, whichever way the face ran.
  const runsClockwise = normal[across] < 0 !== reversed;
  return runsClockwise ? cut.reverse() : cut;
}

/** The face from its least corner, towards the lesser of that corner's neighbours. */
function canonicalRing(vertices: Float64Array, face: readonly number[]): { ring: number[]; reversed: boolean } {
  const precedes = (a: number, b: number): boolean => {
    const axis = [0, 1].find((k) => vertices[3 * a + k] !== vertices[3 * b + k]) ?? 2;
    return vertices[3 * a + axis] < vertices[3 * b + axis];
  };
  const first = face.reduce((least, corner, at) => (precedes(corner, face[least]) ? at : least), 0);
  const rest = [...face.slice(first + 1), ...face.slice(0, first)];
  const reversed = precedes(rest[rest.length - 1], rest[0]);
  return { ring: [face[first], ...(reversed ? rest.reverse() : rest)], reversed };
}

/** Twice the face's area along each axis, about its first corner so that far coordinates lose nothing. */
function areaVector(vertices: Float64Array, ring: readonly number[]): number[] {
  const from = (corner: number, axis: number): number => vertices[3 * corner + axis] - vertices[3 * ring[0] + axis];
  return [0, 1, 2].map((axis) => {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    let sum = 0;
    for (let at = 2; at < ring.length; at++) {
      sum += from(ring[at - 1], u) * from(ring[at], v) - from(ring[at - 1], v) * from(ring[at], u);
    }
    return sum;
  });
}
