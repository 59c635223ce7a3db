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
  waiting: number[];
  removed: boolean;
}

/** Bounds time and memory: the number of vertices can grow as the number of planes to the power d/2. */
const MAX_VERTICES = 200_000;

/** A row that cuts at all cuts much more finely than the tolerance, so that errors do not add up to it. */
const FINENESS = 1e-3;

/** Corner `k` lies on every plane but `planes[k]`. */
export function simplex(corners: readonly number[][], planes: readonly number[]): Vertex[] {
  const vertices = corners.map((position, k) => newVertex(position, planes.toSpliced(k, 1)));
  for (const [k, vertex] of vertices.entries()) vertex.neighbours.push(...vertices.toSpliced(k, 1));
  return vertices;
}

/**
 * The vertices left when the halfspaces have cut `start`, which is used up. None are left of an empty body.
 * A row that would cut off no more than `tolerance` is passed over. The order of the rows does not affect the result.
 */
export function clip(start: readonly Vertex[], halfspaces: Halfspaces, tolerance: number): Vertex[] {
  const alive = new Set(start);
  for (let row = 0; row < halfspaces.offsets.length; row++) assign(row, start, halfspaces, tolerance);
  // A set's iterator also visits what is added on the way.
  for (const vertex of alive) {
    if (vertex.waiting.length === 0) continue;
    const row = deepestCut(vertex, halfspaces);
    const removed = removeBeyond(vertex, row, halfspaces, tolerance * FINENESS);
    const added = capHole(removed, row, halfspaces);
    for (const gone of removed) {
      alive.delete(gone);
      for (const other of gone.waiting) if (other !== row) assign(other, added, halfspaces, tolerance);
      gone.waiting = [];
    }
    for (const fresh of added) alive.add(fresh);
    if (alive.size > MAX_VERTICES) {
      throw new InputError(`The shape is too intricate: it has over ${MAX_VERTICES} corners or faces. Simplify it.`);
    }
  }
  return [...alive];
}

function newVertex(position: number[], planes: readonly number[]): Vertex {
  return { position, planes, neighbours: [], waiting: [], removed: false };
}

function excess(vertex: Vertex, row: number, halfspaces: Halfspaces): number {
  return dotRow(halfspaces.normals, row, vertex.position) - halfspaces.offsets[row];
}

/** By convexity, a row that cut a removed vertex and still cuts the body also cuts one of the new vertices. */
function assign(row: number, candidates: readonly Vertex[], halfspaces: Halfspaces, tolerance: number): void {
  for (let k = 0; k < candidates.length; k++) {
    if (excess(candidates[k], row, halfspaces) > tolerance) {
      candidates[k].waiting.push(row);
      return;
    }
  }
}

function deepestCut(vertex: Vertex, halfspaces: Halfspaces): number {
  let deepest = -1;
  let greatest = -Infinity;
  for (let k = 0; k < vertex.waiting.length; k++) {
    const row = vertex.waiting[k];
    const depth = excess(vertex, row, halfspaces);
    if (depth < greatest) continue;
    if (depth > greatest || compareRows(halfspaces.normals, row, deepest, halfspaces.dimension) < 0) deepest = row;
    greatest = depth;
  }
  return deepest;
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
  const position = kept.position.map((value, axis) => value + share * (gone.position[axis] - value));
  const planes = gone.planes.toSpliced(edge, 1);
  let back = 0;
  while (kept.planes[back] === planes[back]) back++;
  planes.push(row);
  const vertex = newVertex(position, planes);
  for (let k = 0; k < planes.length; k++) vertex.neighbours.push(kept);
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
