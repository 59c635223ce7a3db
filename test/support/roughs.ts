import { canonicalReference } from "../../oracle/evidence/reference.js";
import { orderedMesh } from "../../oracle/geometry/closed-mesh.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import type { Mesh } from "../../oracle/geometry/types.js";
import { mean, scale } from "../../oracle/geometry/vector.js";
import { box } from "../../oracle/simulation/shapes.js";

export function hullOf({ vertices }: Mesh) {
  return polytopeFromPoints({ dimension: 3, coordinates: vertices });
}

export function referenceOfMesh(mesh: Mesh) {
  return canonicalReference(hullOf(mesh), mesh);
}

/** A cube with the middle of each face pressed in, to `depth` from the centre. */
export function dimpledCube(halfSide: number, depth: number): Mesh {
  const { vertices, facets } = box(halfSide, halfSide, halfSide);
  return meshOfTriangles(
    facets.flatMap(({ corners }) => {
      const ring = corners.map((corner) => [...vertices.subarray(3 * corner, 3 * corner + 3)]);
      return ring.map((corner, at) => [corner, ring[(at + 1) % 4], scale(mean(ring), depth / halfSide)]);
    }),
  );
}

function meshOfTriangles(triangles: number[][][]): Mesh {
  const vertices = Float64Array.from(triangles.flat(2));
  return orderedMesh({ vertices, triangles: new Uint32Array(vertices.length / 3).map((_, corner) => corner) });
}
