/** A lattice of nodes around a cloud, and how far each node is from the nearest point. */
import { boundsOf, pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";

/** With fewer points to each cell that the surface crosses, a vertex would follow one point's noise. */
const POINTS_PER_CELL = 3;
/** Each cell that the surface crosses gives about two triangles. */
const MOST_CROSSED_CELLS = 50_000;
const MOST_NODES = 8_000_000;
/** In cells: as far as distances are exact, and the empty margin around the cloud. */
const EXACT_REACH = 2;
const MARGIN = 4;
/** Distances are kept in whole parts of a cell, so that nodes can be queued by them. */
const LEVELS_PER_CELL = 32;
const FURTHEST = 0xffff;

export interface Lattice {
  readonly origin: readonly number[];
  readonly stepMm: number;
  readonly sizes: readonly number[];
  /** What a step along each axis adds to a node's index. */
  readonly strides: readonly number[];
  readonly distances: Uint16Array;
}

export function latticeAround(points: PointSet): Lattice {
  const { min, max } = boundsOf(points);
  const extents = max.map((high, axis) => high - min[axis]);
  const sizesAt = (stepMm: number) => extents.map((extent) => Math.ceil(extent / stepMm) + 2 * MARGIN + 1);
  let stepMm = stepFor(points, min, Math.max(...extents));
  while (sizesAt(stepMm).reduce((nodes, size) => nodes * size) > MOST_NODES) stepMm *= 1.05;
  const sizes = sizesAt(stepMm);
  const lattice = {
    origin: min.map((low) => low - MARGIN * stepMm),
    stepMm,
    sizes,
    strides: [1, sizes[0], sizes[0] * sizes[1]],
    distances: new Uint16Array(sizes[0] * sizes[1] * sizes[2]).fill(FURTHEST),
  };
  measureNear(lattice, points);
  spread(lattice);
  return lattice;
}

/** The number of cells that a surface crosses goes as the inverse square of their size. */
function stepFor(points: PointSet, min: readonly number[], lengthMm: number): number {
  const { coordinates } = points;
  const wanted = Math.min(pointCount(points) / POINTS_PER_CELL, MOST_CROSSED_CELLS);
  let stepMm = lengthMm / 30;
  for (let round = 0; round < 3; round++) {
    const side = Math.ceil(lengthMm / stepMm) + 1;
    const crossed = new Set<number>();
    for (let at = 0; at < coordinates.length; at += 3) {
      let cell = 0;
      for (let axis = 0; axis < 3; axis++)
        cell = cell * side + Math.floor((coordinates[at + axis] - min[axis]) / stepMm);
      crossed.add(cell);
    }
    stepMm *= Math.sqrt(crossed.size / wanted);
  }
  return stepMm;
}

function measureNear({ origin, stepMm, strides, distances }: Lattice, { coordinates }: PointSet): void {
  for (let at = 0; at < coordinates.length; at += 3) {
    const x = (coordinates[at] - origin[0]) / stepMm;
    const y = (coordinates[at + 1] - origin[1]) / stepMm;
    const z = (coordinates[at + 2] - origin[2]) / stepMm;
    for (let k = Math.ceil(z - EXACT_REACH); k < z + EXACT_REACH; k++) {
      for (let j = Math.ceil(y - EXACT_REACH); j < y + EXACT_REACH; j++) {
        for (let i = Math.ceil(x - EXACT_REACH); i < x + EXACT_REACH; i++) {
          const level = LEVELS_PER_CELL * Math.sqrt((i - x) * (i - x) + (j - y) * (j - y) + (k - z) * (k - z));
          const node = i + j * strides[1] + k * strides[2];
          if (level < distances[node]) distances[node] = level;
        }
      }
    }
  }
}

/** Further out only the order of the distances matters, and counting steps along the axes is enough. */
function spread({ sizes, strides, distances }: Lattice): void {
  for (const [axis, stride] of strides.entries()) {
    const block = stride * sizes[axis];
    for (let start = 0; start < distances.length; start += block) {
      for (let node = start + stride; node < start + block; node++) {
        distances[node] = Math.min(distances[node], distances[node - stride] + LEVELS_PER_CELL);
      }
      for (let node = start + block - stride - 1; node >= start; node--) {
        distances[node] = Math.min(distances[node], distances[node + stride] + LEVELS_PER_CELL);
      }
    }
  }
}
