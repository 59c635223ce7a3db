import { meshArea } from "../../geometry/mesh.js";
import { boundsOf } from "../../geometry/points.js";
import type { Random } from "../../geometry/random.js";
import { norm, subtract } from "../../geometry/vector.js";
import type { Body } from "../body.js";

const CELLS_ACROSS = 42;
const MOST_CELLS_A_SIDE = 160;
const MARGIN_CELLS = 3;
const EXACT_CELLS = 1.5;
const TRIES_FOR_A_POINT = 200;
/** What a query of the true surface costs, in queries of the grid. */
const EXACT_WORK = 60;

/** The signed distance from the parent's surface: quickly from a grid that fills as it is read, or exactly. */
export class Walls {
  /** Of the last distance that was positive. */
  readonly slope = new Float64Array(3);
  /** Counts queries, so that a budget means the same on every machine. */
  work = 0;
  /** How broad the parent is, by its volume and area. For a ball it is the diameter. */
  readonly breadth: number;
  readonly #parent: Body;
  readonly #cell: number;
  readonly #low: Float64Array;
  readonly #side: Int32Array;
  readonly #nodes: Float32Array;

  constructor(parent: Body) {
    const { min, max } = boundsOf({ dimension: 3, coordinates: parent.hull.vertices });
    const lengths = max.map((high, axis) => high - min[axis]);
    this.breadth = (6 * parent.volume) / meshArea(parent.mesh);
    this.#parent = parent;
    this.#cell = Math.max(this.breadth / CELLS_ACROSS, Math.max(...lengths) / MOST_CELLS_A_SIDE);
    this.#low = Float64Array.from(min, (low) => low - MARGIN_CELLS * this.#cell);
    this.#side = Int32Array.from(lengths, (length) => 2 * (Math.ceil(length / this.#cell / 2) + MARGIN_CELLS) + 1);
    this.#nodes = new Float32Array(this.#side[0] * this.#side[1] * this.#side[2]).fill(Number.NaN);
  }

  /** Trilinear within the grid. */
  roughly(x: number, y: number, z: number): number {
    const cell = this.#cell;
    const side = this.#side;
    const gx = (x - this.#low[0]) / cell;
    const gy = (y - this.#low[1]) / cell;
    const gz = (z - this.#low[2]) / cell;
    const isOnGrid = gx >= 0 && gy >= 0 && gz >= 0 && gx < side[0] - 1 && gy < side[1] - 1 && gz < side[2] - 1;
    if (!isOnGrid) return this.#fromAfar([gx, gy, gz]);
    const i = gx | 0;
    const j = gy | 0;
    const k = gz | 0;
    const row = side[2];
    const sheet = side[1] * row;
    const at = i * sheet + j * row + k;
    this.work++;
    const first = this.#node(at);
    if (first < -2 * cell) return first;
    const u = gx - i;
    const v = gy - j;
    const w = gz - k;
    const rise00 = this.#node(at + 1) - first;
    const rise01 = this.#node(at + row + 1) - this.#node(at + row);
    const rise10 = this.#node(at + sheet + 1) - this.#node(at + sheet);
    const rise11 = this.#node(at + sheet + row + 1) - this.#node(at + sheet + row);
    const d00 = first + w * rise00;
    const d01 = this.#nodes[at + row] + w * rise01;
    const d10 = this.#nodes[at + sheet] + w * rise10;
    const d11 = this.#nodes[at + sheet + row] + w * rise11;
    const d0 = d00 + v * (d01 - d00);
    const d1 = d10 + v * (d11 - d10);
    const distance = d0 + u * (d1 - d0);
    if (distance <= 0) return distance;
    this.slope[0] = (d1 - d0) / cell;
    this.slope[1] = ((1 - u) * (d01 - d00) + u * (d11 - d10)) / cell;
    this.slope[2] = ((1 - u) * (rise00 + v * (rise01 - rise00)) + u * (rise10 + v * (rise11 - rise10))) / cell;
    return distance;
  }

  /** Exact wherever the grid cannot tell that the point is inside. */
  exactly(x: number, y: number, z: number): number {
    const rough = this.roughly(x, y, z);
    if (rough < -this.#cell / 2) return rough;
    this.work += EXACT_WORK;
    const { distance, foot } = this.#parent.tree.nearest(x, y, z);
    this.slope[0] = (x - foot[0]) / distance;
    this.slope[1] = (y - foot[1]) / distance;
    this.slope[2] = (z - foot[2]) / distance;
    return distance;
  }

  /** A random point at least `depth` inside, or the deepest of those tried. */
  pointInside(random: Random, depth: number): number[] {
    let deepest = { point: [0, 0, 0], distance: Infinity };
    for (let tries = 0; tries < TRIES_FOR_A_POINT && deepest.distance > -depth; tries++) {
      const along = (axis: number) => random.uniform(MARGIN_CELLS, this.#side[axis] - 1 - MARGIN_CELLS);
      const point = [0, 1, 2].map((axis) => this.#low[axis] + this.#cell * along(axis));
      const distance = this.roughly(point[0], point[1], point[2]);
      if (distance < deepest.distance) deepest = { point, distance };
    }
    return deepest.point;
  }

  /** The way to the grid, and on from there. `place` is in cells. */
  #fromAfar(place: readonly number[]): number {
    const edge = place.map((at, axis) => Math.max(1e-6, Math.min(at || 0, this.#side[axis] - 1 - 1e-6)));
    const [x, y, z] = edge.map((at, axis) => this.#low[axis] + this.#cell * at);
    const onward = this.roughly(x, y, z);
    const way = subtract(place, edge);
    const cells = norm(way);
    for (const [axis, part] of way.entries()) if (part !== 0) this.slope[axis] = part / cells;
    return onward + this.#cell * cells;
  }

  #node(at: number): number {
    const known = this.#nodes[at];
    return Number.isNaN(known) ? this.#measure(at) : known;
  }

  /** A query is dearest far from the surface, where it matters least. There a node is the mean of two neighbours. */
  #measure(at: number): number {
    const [, rows, columns] = this.#side;
    const [i, j, k] = [Math.floor(at / (rows * columns)), Math.floor(at / columns) % rows, at % columns];
    const step = i % 2 === 1 ? rows * columns : j % 2 === 1 ? columns : k % 2;
    const between = step === 0 ? 0 : (this.#node(at - step) + this.#node(at + step)) / 2;
    const cell = this.#cell;
    this.#nodes[at] =
      Math.abs(between) > EXACT_CELLS * cell
        ? between
        : this.#parent.heightOf([this.#low[0] + cell * i, this.#low[1] + cell * j, this.#low[2] + cell * k]);
    return this.#nodes[at];
  }
}
