/**
 * The paper's planar scheme (Lemma 7 and Theorem 8). Seen from a centre g, a point p falls on edge i when
 * `(a_i - a_j)·p >= (a_i - a_j)·g` for both neighbouring edges j. Each test holds for a leading run of the centres,
 * taken in the order of the lines through them that are parallel to the vertex between i and j.
 */
import { pointCount } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { dotRow, largestMagnitude, rowAt, subtract, unit } from "../../geometry/vector.js";
import { centreCount, type Grid, type Scheme } from "./grid.js";
import { type GridLines, gridLines, slabOf } from "./grid-lines.js";

/** One of an edge's two vertices. */
interface End {
  readonly across: number[];
  readonly lines: GridLines;
  /** For each slab, the least `a_i·p` of its points. */
  readonly lowest: Float64Array;
}

/** A point in the vertex slabs of both ends, which the paper overlooks. */
interface Overlap {
  readonly slabs: readonly [number, number];
  readonly height: number;
}

/** A point on a line, to rounding, counts on both sides of it, so that every point falls on some edge. */
const ROUNDING = 4 * Number.EPSILON;

export const SLAB_SCHEME: Scheme = {
  name: "slab scheme",
  innerRadii(polytope, points, grid) {
    const radii = new Float64Array(centreCount(grid)).fill(Infinity);
    const edges = edgesInOrder(polytope);
    const rounding = ROUNDING * largestMagnitude(points.coordinates);
    for (const [k, edge] of edges.entries()) {
      const neighbours = [edges[(k + edges.length - 1) % edges.length], edges[(k + 1) % edges.length]];
      const ends = neighbours.map((neighbour) => endOf(unit(subtract(edge, neighbour)), grid));
      const overlaps = placePoints(points, edge, ends, rounding);
      const heights = new Float64Array(radii.length).fill(Infinity);
      for (const end of ends) carryAcrossSlabs(end, heights);
      if (overlaps.length > 0) carryOverlaps(overlaps, ends, heights);
      lowerRadii(radii, heights, edge, grid);
    }
    return radii;
  },
  steps: ({ points, facets, centres }) => facets * (points * (20 + Math.log2(centres)) + 50 * centres),
};

function edgesInOrder({ rows, facets }: Polytope): Float64Array[] {
  const edges = facets.map((_, facet) => rowAt(rows, facet, 2));
  return edges.sort((a, b) => Math.atan2(a[1], a[0]) - Math.atan2(b[1], b[0]));
}

function endOf(across: number[], grid: Grid): End {
  const lines = gridLines(grid, across);
  return { across, lines, lowest: new Float64Array(lines.keys.length + 1).fill(Infinity) };
}

/** Slab 0 falls on the edge from no centre. The last slab, from all: a point there at both ends is in the edge slab. */
function placePoints(
  points: PointSet,
  edge: Float64Array,
  [first, second]: readonly End[],
  rounding: number,
): Overlap[] {
  const { coordinates } = points;
  const last = first.lines.keys.length;
  const overlaps: Overlap[] = [];
  for (let point = pointCount(points) - 1; point >= 0; point--) {
    const firstSlab = slabOf(first.lines, dotRow(coordinates, point, first.across) + rounding);
    if (firstSlab === 0) continue;
    const secondSlab = slabOf(second.lines, dotRow(coordinates, point, second.across) + rounding);
    if (secondSlab === 0) continue;
    const height = dotRow(coordinates, point, edge);
    if (secondSlab === last) first.lowest[firstSlab] = Math.min(first.lowest[firstSlab], height);
    else if (firstSlab === last) second.lowest[secondSlab] = Math.min(second.lowest[secondSlab], height);
    else overlaps.push({ slabs: [firstSlab, secondSlab], height });
  }
  return overlaps;
}

/** Gives each centre the lowest point of all the slabs beyond its line. */
function carryAcrossSlabs({ lines, lowest }: End, heights: Float64Array): void {
  let least = Infinity;
  for (let rank = lines.order.length - 1; rank >= 0; rank--) {
    least = Math.min(least, lowest[rank + 1]);
    heights[lines.order[rank]] = Math.min(heights[lines.order[rank]], least);
  }
}

/** The same sweep at the first end, with a Fenwick tree over the slabs that overlaps take up at the second. */
function carryOverlaps(overlaps: readonly Overlap[], [first, second]: readonly End[], heights: Float64Array): void {
  const { order } = first.lines;
  const { nodeOfSlab, nodesBeyond } = numberSlabs(overlaps, second.lines);
  const tree = new Float64Array(nodeOfSlab[0] + 1).fill(Infinity);
  const bySlab = new Map<number, Overlap[]>();
  for (const overlap of overlaps) {
    const group = bySlab.get(overlap.slabs[0]);
    if (group) group.push(overlap);
    else bySlab.set(overlap.slabs[0], [overlap]);
  }
  for (let rank = order.length - 1; rank >= 0; rank--) {
    for (const { slabs, height } of bySlab.get(rank + 1) ?? []) {
      for (let node = nodeOfSlab[slabs[1]]; node < tree.length; node += node & -node) {
        tree[node] = Math.min(tree[node], height);
      }
    }
    const centre = order[rank];
    for (let node = nodesBeyond[centre]; node > 0; node -= node & -node) {
      heights[centre] = Math.min(heights[centre], tree[node]);
    }
  }
}

/** Numbers the occupied slabs from the far side, and counts for each centre those beyond its line. */
function numberSlabs(overlaps: readonly Overlap[], { order }: GridLines) {
  const nodeOfSlab = new Uint32Array(order.length + 1);
  for (const { slabs } of overlaps) nodeOfSlab[slabs[1]] = 1;
  const nodesBeyond = new Uint32Array(order.length);
  for (let rank = order.length - 1; rank >= 0; rank--) {
    nodesBeyond[order[rank]] = nodeOfSlab[rank + 1];
    nodeOfSlab[rank] += nodeOfSlab[rank + 1];
  }
  return { nodeOfSlab, nodesBeyond };
}

function lowerRadii(radii: Float64Array, heights: Float64Array, edge: Float64Array, grid: Grid): void {
  const { origin, step, counts } = grid;
  for (let j = 0, index = 0; j < counts[1]; j++) {
    for (let i = 0; i < counts[0]; i++, index++) {
      const level = edge[0] * (origin[0] + step * i) + edge[1] * (origin[1] + step * j);
      radii[index] = Math.min(radii[index], heights[index] - level);
    }
  }
}
