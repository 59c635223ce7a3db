/** A tree of boxes over a mesh's triangles, in flat arrays. */
import type { Mesh } from "./types.js";

const LEAF_TRIANGLES = 4;
/** Past this depth a node is halved by count, so that no mesh makes the tree deeper than `MOST_DEPTH`. */
const DEEPEST_SPATIAL_SPLIT = 32;
export const MOST_DEPTH = 64;

export interface BoxTree {
  /** For each node, the least x, y and z and then the greatest. Node 0 is the root. */
  readonly boxes: Float64Array;
  /** For a leaf, its first place in `order`. For any other node, its first child, which the second follows. */
  readonly firsts: Uint32Array;
  /** How many triangles a leaf holds, and 0 for any other node. */
  readonly sizes: Uint8Array;
  /** The triangles, leaf by leaf. */
  readonly order: Uint32Array;
}

export function boxTreeOf({ vertices, triangles }: Mesh): BoxTree {
  const count = triangles.length / 3;
  const middles = new Float64Array(3 * count);
  for (let corner = 0; corner < triangles.length; corner++) {
    const start = corner - (corner % 3);
    for (let axis = 0; axis < 3; axis++) middles[start + axis] += vertices[3 * triangles[corner] + axis];
  }
  const order = new Uint32Array(count).map((_, triangle) => triangle);
  const firsts = new Uint32Array(2 * count);
  const sizes = new Uint8Array(2 * count);
  let nodes = 1;
  function grow(node: number, start: number, end: number, depth: number): void {
    if (end - start <= LEAF_TRIANGLES) {
      firsts[node] = start;
      sizes[node] = end - start;
      return;
    }
    const split = depth < DEEPEST_SPATIAL_SPLIT ? partition(middles, order, start, end) : start;
    const middle = split > start && split < end ? split : (start + end) >>> 1;
    firsts[node] = nodes;
    nodes += 2;
    grow(firsts[node], start, middle, depth + 1);
    grow(firsts[node] + 1, middle, end, depth + 1);
  }
  grow(0, 0, count, 0);
  const tree = { boxes: new Float64Array(6 * nodes), firsts, sizes, order };
  for (let node = nodes - 1; node >= 0; node--) fitBox(tree, vertices, triangles, node);
  return tree;
}

/** Parts the triangles at the middle of their longest extent, and returns where the second part starts. */
function partition(middles: Float64Array, order: Uint32Array, start: number, end: number): number {
  let widestAxis = 0;
  let widest = -1;
  let level = 0;
  for (let axis = 0; axis < 3; axis++) {
    let least = Infinity;
    let greatest = -Infinity;
    for (let at = start; at < end; at++) {
      const value = middles[3 * order[at] + axis];
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
    if (greatest - least <= widest) continue;
    widestAxis = axis;
    widest = greatest - least;
    level = (least + greatest) / 2;
  }
  let split = start;
  for (let at = start; at < end; at++) {
    const triangle = order[at];
    if (middles[3 * triangle + widestAxis] >= level) continue;
    order[at] = order[split];
    order[split++] = triangle;
  }
  return split;
}

function fitBox({ boxes, firsts, sizes, order }: BoxTree, vertices: Float64Array, corners: Uint32Array, node: number) {
  const first = firsts[node];
  for (let axis = 0; axis < 3; axis++) {
    let least = Infinity;
    let greatest = -Infinity;
    if (sizes[node] === 0) {
      least = Math.min(boxes[6 * first + axis], boxes[6 * first + 6 + axis]);
      greatest = Math.max(boxes[6 * first + 3 + axis], boxes[6 * first + 9 + axis]);
    }
    for (let at = first; at < first + sizes[node]; at++) {
      for (let corner = 3 * order[at]; corner < 3 * order[at] + 3; corner++) {
        least = Math.min(least, vertices[3 * corners[corner] + axis]);
        greatest = Math.max(greatest, vertices[3 * corners[corner] + axis]);
      }
    }
    boxes[6 * node + axis] = least;
    boxes[6 * node + 3 + axis] = greatest;
  }
}
