import { firstAtSamePlace } from "./closed-mesh.js";
import { triangleAreas } from "./mesh.js";
import type { Mesh } from "./types.js";

/** A connected set of triangles. */
export interface Part {
  readonly triangles: number[];
  /** Every edge belongs to an even number of its triangles. */
  isClosed: boolean;
  area: number;
}

/** The parts of a mesh, the largest first. Corners at one place are one corner, as STL files never share them. */
export function partsOf(mesh: Mesh): Part[] {
  const first = firstAtSamePlace(mesh.vertices);
  const corners = mesh.triangles.map((vertex) => first[vertex]);
  const parents = first.slice();
  const rootOf = (vertex: number) => {
    let root = vertex;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  };
  for (let at = 0; at < corners.length; at++) parents[rootOf(corners[at])] = rootOf(corners[at - (at % 3)]);
  const areas = triangleAreas(mesh);
  const parts = new Map<number, Part & { openEdges: number }>();
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const root = rootOf(corners[3 * triangle]);
    const part = parts.get(root) ?? { triangles: [], isClosed: false, area: 0, openEdges: 0 };
    if (part.triangles.push(triangle) === 1) parts.set(root, part);
    part.area += areas[triangle];
    for (let corner = 0; corner < 3; corner++) {
      const from = corners[3 * triangle + corner];
      const to = corners[3 * triangle + ((corner + 1) % 3)];
      // An edge that is met twice cancels itself.
      if (from !== to) part.openEdges ^= mixed(mixed(1, Math.min(from, to)), Math.max(from, to));
    }
    part.isClosed = part.openEdges === 0;
  }
  return [...parts.values()].sort((a, b) => b.area - a.area);
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word ^ (word >>> 16), 0x9e37_79b1);
  return Math.imul(product ^ (product >>> 15), 0x85eb_ca6b) ^ (product >>> 13);
}

/** Some of a mesh's triangles, wound as they were, over the same vertices. */
export function trianglesAt({ vertices, triangles }: Mesh, kept: readonly number[]): Mesh {
  return {
    vertices,
    triangles: new Uint32Array(3 * kept.length).map((_, at) => triangles[3 * kept[Math.floor(at / 3)] + (at % 3)]),
  };
}

/** The very mesh, if its triangles use every vertex. */
export function withoutUnusedVertices(mesh: Mesh): Mesh {
  const isUsed = new Uint8Array(mesh.vertices.length / 3);
  for (let at = 0; at < mesh.triangles.length; at++) isUsed[mesh.triangles[at]] = 1;
  if (!isUsed.includes(0)) return mesh;
  let used = 0;
  const numbers = Uint32Array.from(isUsed, (flag) => (flag ? used++ : 0));
  return {
    vertices: mesh.vertices.filter((_, at) => isUsed[Math.floor(at / 3)]),
    triangles: mesh.triangles.map((vertex) => numbers[vertex]),
  };
}
