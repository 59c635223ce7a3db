/**
 * Cuts a simplex down by halfspaces, in any dimension. This is Quickhull (Barber, Dobkin and Huhdanpaa) seen through
 * polarity: a new vertex is interpolated along an edge and never solved for, so it lies on its planes to rounding
 * however nearly parallel they are. The body stays simple: where more planes meet, edges of length zero join them.
 */
import { InputError } from "../errors.js";
import type { Halfspaces } from "./types.js";
import { compareRows, dotRow } from "./vector.js";

export interface Vertex {
  readonly position: number[];
  /** The rows that meet here, in the order in which they were cut. */
  readonly planes: readonly number[];
  /** `neighbours[k]` is the far end of the edge that leaves `planes[k]`. */
  readonly neighbours: Vertex[];
  /** Rows not yet cut that would remove this vertex. Each row waits at one vertex only. */
  readonly waiting: number[];
  removed: boolean;
}

/** Bounds time and memory: the number of vertices can grow as the number of planes to the power d/2. */
const MAX_VERTICES = 200_000;
const MAX_VERTICES_MADE = 2_000_000;

/** Corner `k` lies on every plane but `planes[k]`. */
export function simplex(corners: readonly number[][], planes: readonly number[]): Vertex[] {
  const vertices = corners.map((position, k) => newVertex(position, planes.toSpliced(k, 1), []));
  for (const [k, vertex] of vertices.entries()) vertex.neighbours.push(...vertices.toSpliced(k, 1));
  return vertices;
}

/**
 * The vertices left when the halfspaces have cut `start`, which is used up. None are left of an empty body.
 * A row that would cut off no more than `tolerance` is passed over. One that cuts at all spares only the vertices
 * within `fineness` of that, so that errors do not add up to it. The order of the rows does not affect the result.
 */
export function clip(start: readonly Vertex[], halfspaces: Halfspaces, tolerance: number, fineness = 1e-3): Vertex[] {
  const queue = [...start];
  let alive = start.length;
  assign([...halfspaces.offsets.keys()], start, halfspaces, tolerance);
  for (let next = 0; next < queue.length; next++) {
    const vertex = queue[next];
    if (vertex.removed || vertex.waiting.length === 0) continue;
    const row = takeDeepestCut(vertex, halfspaces);
    const removed = removeBeyond(vertex, row, halfspaces, tolerance * fineness);
    const added = capHole(removed, row, halfspaces);
    for (let k = 0; k < removed.length; k++) assign(removed[k].waiting, added, halfspaces, tolerance);
    for (let k = 0; k < added.length; k++) queue.push(added[k]);
    alive += added.length - removed.length;
    if (alive > MAX_VERTICES || queue.length > MAX_VERTICES_MADE) {
      throw new InputError("The shape has too many corners and faces to work with. Simplify it.");
    }
  }
  return queue.filter((vertex) => !vertex.removed);
}

function newVertex(position: number[], planes: readonly number[], neighbours: Vertex[]): Vertex {
  return { position, planes, neighbours, waiting: [], removed: false };
}

function excess(vertex: Vertex, row: number, halfspaces: Halfspaces): number {
  const { normals, offsets } = halfspaces;
  const { position } = vertex;
  if (position.length !== 3) return dotRow(normals, row, position) - offsets[row];
  const start = 3 * row;
  return (
    normals[start] * position[0] + normals[start + 1] * position[1] + normals[start + 2] * position[2] - offsets[row]
  );
}

/** By convexity, a row that cut a removed vertex and still cuts the body also cuts one of the new vertices. */
function assign(rows: number[], candidates: readonly Vertex[], halfspaces: Halfspaces, tolerance: number): void {
  while (rows.length > 0) {
    const row = rows[rows.length - 1];
    let k = 0;
    while (k < candidates.length && excess(candidates[k], row, halfspaces) <= tolerance) k++;
    if (k < candidates.length) candidates[k].waiting.push(row);
    rows.pop();
  }
}

/** Ties go by the normals' coordinates, and between equal planes to the first. */
function takeDeepestCut(vertex: Vertex, halfspaces: Halfspaces): number {
  const { waiting } = vertex;
  const precedes = (a: number, b: number) => (compareRows(halfspaces.normals, a, b, halfspaces.dimension) || a - b) < 0;
  let deepest = 0;
  let greatest = -Infinity;
  for (let k = 0; k < waiting.length; k++) {
    const depth = excess(vertex, waiting[k], halfspaces);
    if (depth < greatest) continue;
    if (depth > greatest || precedes(waiting[k], waiting[deepest])) deepest = k;
    greatest = depth;
  }
  return waiting.splice(deepest, 1)[0];
}

function removeBeyond(seed: Vertex, row: number, halfspaces: Halfspaces, tolerance: number): Vertex[] {
  const removed = [seed];
  seed.removed = true;
  for (let next = 0; next < removed.length; next++) {
    const { neighbours } = removed[next];
    for (let k = 0; k < neighbours.length; k++) {
      if (neighbours[k].removed || excess(neighbours[k], row, halfspaces) <= tolerance) continue;
      neighbours[k].removed = true;
      removed.push(neighbours[k]);
    }
  }
  return removed;
}

/** Puts a vertex on each edge that the row severs, and joins these into the new facet. */
function capHole(removed: readonly Vertex[], row: number, halfspaces: Halfspaces): Vertex[] {
  const added: Vertex[] = [];
  for (let next = 0; next < removed.length; next++) {
    const gone = removed[next];
    for (let edge = 0; edge < gone.neighbours.length; edge++) {
      if (!gone.neighbours[edge].removed) added.push(severEdge(gone, edge, row, halfspaces));
    }
  }
  joinAlongSharedPlanes(added);
  return added;
}

function severEdge(gone: Vertex, edge: number, row: number, halfspaces: Halfspaces): Vertex {
  const kept = gone.neighbours[edge];
  const inside = Math.max(0, -excess(kept, row, halfspaces));
  const share = inside / (inside + excess(gone, row, halfspaces));
  const position = kept.position.slice();
  for (let axis = 0; axis < position.length; axis++) position[axis] += share * (gone.position[axis] - position[axis]);
  const planes = gone.planes.toSpliced(edge, 1);
  let back = 0;
  while (kept.planes[back] === planes[back]) back++;
  planes.push(row);
  const vertex = newVertex(position, planes, gone.neighbours.slice().fill(kept));
  kept.neighbours[back] = vertex;
  return vertex;
}

/** Two new vertices are neighbours when they share all their planes but one. The last edge of each is already set. */
function joinAlongSharedPlanes(added: readonly Vertex[]): void {
  const open = new Map<number | string, { vertex: Vertex; edge: number }>();
  for (let next = 0; next < added.length; next++) {
    const vertex = added[next];
    const { planes } = vertex;
    for (let edge = 0; edge < planes.length - 1; edge++) {
      const key = planes.length === 3 ? planes[1 - edge] : planes.toSpliced(edge, 1).join();
      const partner = open.get(key);
      if (partner === undefined) {
        open.set(key, { vertex, edge });
        continue;
      }
      open.delete(key);
      vertex.neighbours[edge] = partner.vertex;
      partner.vertex.neighbours[partner.edge] = vertex;
    }
  }
}
