/** Meshes as the skins of solids: one numbering for their parts, the edges that leave them open, and their volume. */
import type { Mesh } from "./types.js";
import { compareRows } from "./vector.js";

const EMPTY = -1;

/**
 * The one form of a surface, whatever its numbering: distinct vertices in ascending order, and distinct triangles,
 * each from its least corner, in ascending order. Windings are kept. A triangle with a repeated corner is left out.
 */
export function orderedMesh(mesh: Mesh): Mesh {
  const corners = weldedCorners(mesh);
  const isUsed = new Uint8Array(mesh.vertices.length / 3);
  for (let at = 0; at < corners.length; at++) isUsed[corners[at]] = 1;
  const used: number[] = [];
  for (let vertex = 0; vertex < isUsed.length; vertex++) if (isUsed[vertex]) used.push(vertex);
  used.sort((a, b) => compareRows(mesh.vertices, a, b, 3));
  const ranks = new Uint32Array(isUsed.length);
  const vertices = new Float64Array(3 * used.length);
  for (let rank = 0; rank < used.length; rank++) {
    ranks[used[rank]] = rank;
    for (let axis = 0; axis < 3; axis++) vertices[3 * rank + axis] = mesh.vertices[3 * used[rank] + axis] + 0;
  }
  for (let at = 0; at < corners.length; at++) corners[at] = ranks[corners[at]];
  return { vertices, triangles: sortedTriangles(corners, used.length) };
}

/** The corner after this one in its triangle. Edge `e` of a mesh runs from `triangles[e]` to `triangles[nextCorner(e)]`. */
export function nextCorner(corner: number): number {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

/** How many more times than back a mesh's edges are run along, in all. The skin of a solid has 0. */
export function unpairedEdges({ vertices, triangles }: Mesh): number {
  const vertexCount = vertices.length / 3;
  const keys = new Float64Array(triangles.length);
  for (let edge = 0; edge < triangles.length; edge++) {
    const from = triangles[edge];
    const to = triangles[nextCorner(edge)];
    keys[edge] = from < to ? 2 * (from * vertexCount + to) : 2 * (to * vertexCount + from) + 1;
  }
  keys.sort();
  let unpaired = 0;
  for (let at = 0; at < keys.length; ) {
    const forward = 2 * Math.floor(keys[at] / 2);
    let balance = 0;
    for (; keys[at] <= forward + 1; at++) balance += keys[at] === forward ? 1 : -1;
    unpaired += Math.abs(balance);
  }
  return unpaired;
}

/** Of a closed mesh. It is negative when the mesh is wound inward. */
export function meshVolume({ vertices, triangles }: Mesh): number {
  // Cones from one of its own vertices lose no digits, however far the mesh lies from the origin.
  const apex = 3 * triangles[0];
  const from = (corner: number, axis: number) => vertices[3 * triangles[corner] + axis] - vertices[apex + axis];
  let sixfold = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    sixfold +=
      from(at, 0) * (from(at + 1, 1) * from(at + 2, 2) - from(at + 1, 2) * from(at + 2, 1)) +
      from(at, 1) * (from(at + 1, 2) * from(at + 2, 0) - from(at + 1, 0) * from(at + 2, 2)) +
      from(at, 2) * (from(at + 1, 0) * from(at + 2, 1) - from(at + 1, 1) * from(at + 2, 0));
  }
  return sixfold / 6;
}

/** For each vertex, the first that lies where it does. */
export function firstAtSamePlace(vertices: Float64Array): Uint32Array {
  const count = vertices.length / 3;
  const slots = new Int32Array(2 << (32 - Math.clz32(count))).fill(EMPTY);
  const place = new Float64Array(3);
  const words = new Int32Array(place.buffer);
  const firsts = new Uint32Array(count);
  for (let vertex = 0; vertex < count; vertex++) {
    for (let axis = 0; axis < 3; axis++) place[axis] = vertices[3 * vertex + axis] + 0;
    let hash = 0;
    for (let word = 0; word < 6; word++) hash = Math.imul(hash ^ words[word] ^ (hash >>> 15), 0x9e37_79b1);
    let slot = hash >>> Math.clz32(slots.length - 1);
    while (slots[slot] !== EMPTY && compareRows(vertices, slots[slot], vertex, 3) !== 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] === EMPTY) slots[slot] = vertex;
    firsts[vertex] = slots[slot];
  }
  return firsts;
}

/** The triangles with three distinct corners, each corner as the first vertex that lies at its place. */
function weldedCorners({ vertices, triangles }: Mesh): Uint32Array {
  const firsts = firstAtSamePlace(vertices);
  const corners = new Uint32Array(triangles.length);
  let length = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    for (let corner = 0; corner < 3; corner++) corners[length + corner] = firsts[triangles[at + corner]];
    const isWhole = corners[length] !== corners[length + 1] && corners[length] !== corners[length + 2];
    if (isWhole && corners[length + 1] !== corners[length + 2]) length += 3;
  }
  return corners.subarray(0, length);
}

/** A counting sort by the least corner, then the engine's own sort on the other two as one number. */
function sortedTriangles(corners: Uint32Array, vertexCount: number): Uint32Array {
  const leastOf = (at: number) => {
    const lesser = corners[at + 1] < corners[at] ? at + 1 : at;
    return corners[at + 2] < corners[lesser] ? at + 2 : lesser;
  };
  const starts = new Uint32Array(vertexCount + 1);
  for (let at = 0; at < corners.length; at += 3) starts[corners[leastOf(at)] + 1]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const ends = starts.slice();
  const rests = new Float64Array(corners.length / 3);
  for (let at = 0; at < corners.length; at += 3) {
    const least = leastOf(at);
    const second = nextCorner(least);
    rests[ends[corners[least]]++] = corners[second] * vertexCount + corners[nextCorner(second)];
  }
  const triangles = new Uint32Array(corners.length);
  let length = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (ends[vertex] - starts[vertex] > 1) rests.subarray(starts[vertex], ends[vertex]).sort();
    for (let at = starts[vertex]; at < ends[vertex]; at++) {
      if (at > starts[vertex] && rests[at] === rests[at - 1]) continue;
      triangles[length++] = vertex;
      triangles[length++] = Math.floor(rests[at] / vertexCount);
      triangles[length++] = rests[at] % vertexCount;
    }
  }
  return triangles.slice(0, length);
}
