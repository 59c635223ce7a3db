import earcut from "earcut";
import { clipPolygon } from "../geometry/clip-polygon.js";
import { nextCorner, orderedMesh } from "../geometry/closed-mesh.js";
import type { Mesh } from "../geometry/types.js";
import { cross, dot, rowAt, subtract, tangentsOf, unit, type Vector } from "../geometry/vector.js";

/** Both triangles at an edge must cut it at the very same point. */
const STEPS_PER_MM = 2 ** 22;

/** What is left of a closed mesh where `normal·x <= offset`, closed by a flat face. The face may have no island. */
export function sawn({ vertices, triangles }: Mesh, normal: Vector, offset: number): Mesh {
  const kept: Vector[] = [];
  for (let start = 0; start < triangles.length; start += 3) {
    const corners = [0, 1, 2].map((corner) => rowAt(vertices, triangles[start + corner], 3));
    const polygon = clipPolygon(corners, normal, offset);
    for (let next = 2; next < polygon.length; next++) kept.push(polygon[0], polygon[next - 1], polygon[next]);
  }
  const open = orderedMesh({
    vertices: Float64Array.from(
      kept.flatMap((corner) => Array.from(corner, (mm) => Math.round(mm * STEPS_PER_MM) / STEPS_PER_MM)),
    ),
    triangles: Uint32Array.from(kept.keys()),
  });
  const face = rimsOf(open).flatMap((rim) => faceOn(open.vertices, rim, normal));
  return orderedMesh({ vertices: open.vertices, triangles: Uint32Array.from([...open.triangles, ...face]) });
}

/** The loops of edges that have a triangle on one side only. */
function rimsOf({ triangles }: Mesh): number[][] {
  const edges = Array.from(triangles, (from, corner) => [from, triangles[nextCorner(corner)]] as const);
  const known = new Set(edges.map((edge) => edge.join()));
  const onward = new Map(edges.filter(([from, to]) => !known.has(`${to},${from}`)));
  const rims: number[][] = [];
  for (const first of onward.keys()) {
    const rim = [first];
    for (let at = onward.get(first); at !== undefined && at !== first; at = onward.get(at)) rim.push(at);
    for (const corner of rim) onward.delete(corner);
    rims.push(rim);
  }
  return rims;
}

function faceOn(vertices: Float64Array, rim: readonly number[], normal: Vector): number[] {
  const tangents = tangentsOf(unit(normal));
  const flat = rim.flatMap((corner) => tangents.map((tangent) => dot(tangent, rowAt(vertices, corner, 3))));
  const face = earcut(flat).map((place) => rim[place]);
  let facing = 0;
  for (let start = 0; start < face.length; start += 3) {
    const [a, b, c] = face.slice(start, start + 3).map((corner) => rowAt(vertices, corner, 3));
    facing += dot(normal, cross(subtract(b, a), subtract(c, a)));
  }
  return facing > 0 ? face : face.reverse();
}
