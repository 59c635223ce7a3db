/**
 * Nearest points and rays on a mesh. The usual library, three-mesh-bvh, keeps single precision, makes objects in its
 * inner loop and needs three.js loaded, and these answers feed signed values and a command that must start fast.
 */
import { type BoxTree, boxTreeOf, MOST_DEPTH } from "./box-tree.js";
import type { Bounds } from "./points.js";
import type { Mesh } from "./types.js";
import type { Vector } from "./vector.js";

/** For each triangle: a corner, the two sides from it, the unit normal, and the three dot products of the sides. */
const STRIDE = 15;
const NORMAL = 9;
const PRODUCTS = 12;
/** Squared distances that differ by less than this share are one distance, to a shared edge or corner. */
const TIE = 1e-9;
/** No stone has an edge along these. A ray that meets one all the same is outvoted. */
const ODD_DIRECTIONS = [
  [0.5377, 0.8147, 0.2173],
  [-0.7431, 0.1576, -0.6503],
  [0.3188, -0.9134, -0.2531],
];

export interface Nearest {
  /** -1 when no triangle lies within the reach that was asked for. */
  triangle: number;
  /**
   * Negative behind the surface, which is inside a closed mesh that is wound outward. Where the foot is a sharp corner
   * the sign can be wrong, and only `encloses` is sure.
   */
  distance: number;
  readonly foot: Float64Array;
  /** The triangle's unit normal. */
  readonly normal: Float64Array;
}

export class MeshTree {
  readonly #tree: BoxTree;
  readonly #shapes: Float64Array;
  readonly #pending = new Uint32Array(MOST_DEPTH + 1);
  readonly #pendingSquares = new Float64Array(MOST_DEPTH + 1);
  readonly #nearest: Nearest = { triangle: -1, distance: 0, foot: new Float64Array(3), normal: new Float64Array(3) };

  /** The mesh must have a triangle. */
  constructor(mesh: Mesh) {
    this.#tree = boxTreeOf(mesh);
    this.#shapes = shapesOf(mesh, this.#tree.order);
  }

  /** The nearest point of the surface. Each call overwrites the answer of the one before. */
  nearest(x: number, y: number, z: number, reach = Infinity): Readonly<Nearest> {
    const { boxes, firsts, sizes, order } = this.#tree;
    const shapes = this.#shapes;
    const pending = this.#pending;
    const squares = this.#pendingSquares;
    const nearest = this.#nearest;
    let limit = reach * reach;
    let best = -1;
    let bestSquare = Infinity;
    let bestHeight = 0;
    pending[0] = 0;
    // A place that is not a number is near nothing.
    squares[0] = 0 * (x + y + z);
    for (let top = 0; top >= 0; top--) {
      if (!(squares[top] <= limit)) continue;
      const first = firsts[pending[top]];
      const size = sizes[pending[top]];
      if (size === 0) {
        const left = squareToBox(boxes, first, x, y, z);
        const right = squareToBox(boxes, first + 1, x, y, z);
        pending[top] = left < right ? first + 1 : first;
        squares[top++] = Math.max(left, right);
        pending[top] = left < right ? first : first + 1;
        squares[top++] = Math.min(left, right);
      }
      for (let place = first; place < first + size; place++) {
        const at = STRIDE * place;
        const dx = x - shapes[at];
        const dy = y - shapes[at + 1];
        const dz = z - shapes[at + 2];
        const height = dx * shapes[at + NORMAL] + dy * shapes[at + NORMAL + 1] + dz * shapes[at + NORMAL + 2];
        if (height * height > limit) continue;
        reachTriangle(shapes, at, dx, dy, dz);
        const square = GAP[0] * GAP[0] + GAP[1] * GAP[1] + GAP[2] * GAP[2];
        // Of the triangles that share the nearest point, the one that faces the query most squarely tells the side.
        if (square > limit || (square > bestSquare * (1 - TIE) && Math.abs(height) <= Math.abs(bestHeight))) continue;
        best = place;
        bestSquare = square;
        bestHeight = height;
        limit = square * (1 + TIE);
        nearest.foot[0] = x - GAP[0];
        nearest.foot[1] = y - GAP[1];
        nearest.foot[2] = z - GAP[2];
      }
    }
    nearest.triangle = best < 0 ? -1 : order[best];
    nearest.distance = bestHeight < 0 ? -Math.sqrt(bestSquare) : Math.sqrt(bestSquare);
    for (let axis = 0; axis < 3; axis++) nearest.normal[axis] = best < 0 ? 0 : shapes[STRIDE * best + NORMAL + axis];
    return nearest;
  }

  /** Whether a point lies inside a closed mesh that is wound outward. */
  encloses(point: Vector): boolean {
    const { boxes } = this.#tree;
    const exits = (direction: Vector) =>
      this.#placesUnder((at) => crossesBox(boxes, at, point, direction)).reduce(
        (total, place) => total + crossing(this.#shapes, STRIDE * place, point, direction),
        0,
      );
    return ODD_DIRECTIONS.filter((direction) => exits(direction) > 0).length >= 2;
  }

  /** Every triangle that meets a box, and a few beside it. */
  trianglesIn({ min, max }: Bounds): number[] {
    const { boxes, order } = this.#tree;
    const meets = (at: number) =>
      min.every((low, axis) => low <= boxes[at + 3 + axis] && max[axis] >= boxes[at + axis]);
    return this.#placesUnder(meets).map((place) => order[place]);
  }

  #placesUnder(opens: (boxStart: number) => boolean): number[] {
    const { firsts, sizes } = this.#tree;
    const places: number[] = [];
    const pending = [0];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (!opens(6 * node)) continue;
      if (sizes[node] === 0) pending.push(firsts[node], firsts[node] + 1);
      for (let place = firsts[node]; place < firsts[node] + sizes[node]; place++) places.push(place);
    }
    return places;
  }
}

function shapesOf({ vertices, triangles }: Mesh, order: Uint32Array): Float64Array {
  const shapes = new Float64Array(STRIDE * order.length);
  for (let place = 0; place < order.length; place++) {
    const at = STRIDE * place;
    const start = 3 * order[place];
    for (let axis = 0; axis < 3; axis++) {
      shapes[at + axis] = vertices[3 * triangles[start] + axis];
      const u = vertices[3 * triangles[start + 1] + axis] - shapes[at + axis];
      const v = vertices[3 * triangles[start + 2] + axis] - shapes[at + axis];
      shapes[at + 3 + axis] = u;
      shapes[at + 6 + axis] = v;
      shapes[at + PRODUCTS] += u * u;
      shapes[at + PRODUCTS + 1] += u * v;
      shapes[at + PRODUCTS + 2] += v * v;
    }
    const x = shapes[at + 4] * shapes[at + 8] - shapes[at + 5] * shapes[at + 7];
    const y = shapes[at + 5] * shapes[at + 6] - shapes[at + 3] * shapes[at + 8];
    const z = shapes[at + 3] * shapes[at + 7] - shapes[at + 4] * shapes[at + 6];
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    shapes[at + NORMAL] = x / length;
    shapes[at + NORMAL + 1] = y / length;
    shapes[at + NORMAL + 2] = z / length;
  }
  return shapes;
}

function squareToBox(boxes: Float64Array, node: number, x: number, y: number, z: number): number {
  const at = 6 * node;
  const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
  const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
  const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
  return dx * dx + dy * dy + dz * dz;
}

const GAP = new Float64Array(3);

/** Leaves in `GAP` the way from a triangle's nearest point to the point that lies `dx, dy, dz` from its first corner. */
function reachTriangle(shapes: Float64Array, at: number, dx: number, dy: number, dz: number): void {
  const uu = shapes[at + PRODUCTS];
  const uv = shapes[at + PRODUCTS + 1];
  const vv = shapes[at + PRODUCTS + 2];
  const du = dx * shapes[at + 3] + dy * shapes[at + 4] + dz * shapes[at + 5];
  const dv = dx * shapes[at + 6] + dy * shapes[at + 7] + dz * shapes[at + 8];
  const determinant = uu * vv - uv * uv;
  let s = (vv * du - uv * dv) / determinant;
  let t = (uu * dv - uv * du) / determinant;
  if (!(s >= 0 && t >= 0 && s + t <= 1 && determinant > 1e-14 * uu * vv)) {
    // The nearest point is on a side. Each gain is the squared distance to the first corner less that to the side.
    const ww = uu - 2 * uv + vv;
    const dw = dv - du + uu - uv;
    const onU = share(du, uu);
    const onV = share(dv, vv);
    const onW = share(dw, ww);
    const gainU = onU * (2 * du - onU * uu);
    const gainV = onV * (2 * dv - onV * vv);
    const gainW = 2 * du - uu + onW * (2 * dw - onW * ww);
    const isW = gainW > gainU && gainW > gainV;
    s = isW ? 1 - onW : gainU >= gainV ? onU : 0;
    t = isW ? onW : gainU >= gainV ? 0 : onV;
  }
  GAP[0] = dx - s * shapes[at + 3] - t * shapes[at + 6];
  GAP[1] = dy - s * shapes[at + 4] - t * shapes[at + 7];
  GAP[2] = dz - s * shapes[at + 5] - t * shapes[at + 8];
}

function share(part: number, whole: number): number {
  return part <= 0 ? 0 : part >= whole ? 1 : part / whole;
}

function crossesBox(boxes: Float64Array, at: number, origin: Vector, direction: Vector): boolean {
  let enters = 0;
  let leaves = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const low = (boxes[at + axis] - origin[axis]) / direction[axis];
    const high = (boxes[at + 3 + axis] - origin[axis]) / direction[axis];
    // A ray along a wall gives NaN, for which neither comparison holds.
    if (Math.min(low, high) > enters) enters = Math.min(low, high);
    if (Math.max(low, high) < leaves) leaves = Math.max(low, high);
  }
  return enters <= leaves * (1 + TIE);
}

/** Möller and Trumbore's test: 1 for a ray that passes from a triangle's back to its front, -1 the other way, or 0. */
function crossing(shapes: Float64Array, at: number, origin: Vector, direction: Vector): number {
  const [u, v] = [shapes.subarray(at + 3, at + 6), shapes.subarray(at + 6, at + 9)];
  const from = [origin[0] - shapes[at], origin[1] - shapes[at + 1], origin[2] - shapes[at + 2]];
  const facing = volume(direction, u, v);
  const s = volume(direction, from, v) / facing;
  const t = volume(direction, u, from) / facing;
  const along = -volume(from, u, v) / facing;
  return s >= 0 && t >= 0 && s + t <= 1 && along > 0 ? Math.sign(facing) : 0;
}

function volume(a: Vector, b: Vector, c: Vector): number {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}
