import { GOLDEN_STEP } from "./random.js";
import type { Mesh, PointSet } from "./types.js";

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
  const areas = areasOf(mesh);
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

/** For each vertex, the first that lies where it does. */
export function firstAtSamePlace(vertices: Float64Array): Uint32Array {
  const count = vertices.length / 3;
  const words = new Int32Array(vertices.map((value) => value + 0).buffer);
  const slots = new Int32Array(1 << (33 - Math.clz32(count))).fill(-1);
  const first = new Uint32Array(count);
  for (let vertex = 0; vertex < count; vertex++) {
    let slot = 0;
    for (let word = 0; word < 6; word++) slot = mixed(slot, words[6 * vertex + word]);
    slot &= slots.length - 1;
    while (slots[slot] >= 0 && !isSamePlace(vertices, 3 * vertex, 3 * slots[slot]))
      slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] < 0) slots[slot] = vertex;
    first[vertex] = slots[slot];
  }
  return first;
}

function isSamePlace(vertices: Float64Array, a: number, b: number): boolean {
  return vertices[a] === vertices[b] && vertices[a + 1] === vertices[b + 1] && vertices[a + 2] === vertices[b + 2];
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word ^ (word >>> 16), 0x9e37_79b1);
  return Math.imul(product ^ (product >>> 15), 0x85eb_ca6b) ^ (product >>> 13);
}

export function areasOf({ vertices, triangles }: Mesh): Float64Array {
  const areas = new Float64Array(triangles.length / 3);
  const side = (at: number, corner: number, axis: number) =>
    vertices[3 * triangles[at + corner] + axis] - vertices[3 * triangles[at] + axis];
  for (let at = 0; at < triangles.length; at += 3) {
    const x = side(at, 1, 1) * side(at, 2, 2) - side(at, 1, 2) * side(at, 2, 1);
    const y = side(at, 1, 2) * side(at, 2, 0) - side(at, 1, 0) * side(at, 2, 2);
    const z = side(at, 1, 0) * side(at, 2, 1) - side(at, 1, 1) * side(at, 2, 0);
    areas[at / 3] = Math.sqrt(x * x + y * y + z * z) / 2;
  }
  return areas;
}

/** Points over a mesh, on each triangle in proportion to its weight. Unlike a scan's, they need no canonical order. */
export function pointsOn(mesh: Mesh, count: number, weights = areasOf(mesh)): PointSet {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const coordinates = new Float64Array(total > 0 ? 3 * count : 0);
  let triangle = 0;
  let before = 0;
  for (let point = 0; point < coordinates.length / 3; point++) {
    const position = ((point + 0.5) / count) * total;
    while (before + weights[triangle] <= position) before += weights[triangle++];
    const along = Math.sqrt((position - before) / weights[triangle]);
    placeOn(mesh, triangle, along, (point * GOLDEN_STEP) % 1, coordinates, point);
  }
  return { dimension: 3, coordinates };
}

/** Writes the place that lies `along` the way from a triangle's first corner to a place `across` its far side. */
export function placeOn(
  { vertices, triangles }: Mesh,
  triangle: number,
  along: number,
  across: number,
  into: Float64Array,
  point = 0,
): void {
  for (let axis = 0; axis < 3; axis++) {
    const a = vertices[3 * triangles[3 * triangle] + axis];
    const b = vertices[3 * triangles[3 * triangle + 1] + axis];
    const c = vertices[3 * triangles[3 * triangle + 2] + axis];
    into[3 * point + axis] = a + along * (b - a + across * (c - b));
  }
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
