/**
 * The children swell under a pressure, against springs wherever they cross the parent's surface or the plane between
 * two of them: E = ½ Σ depth² - pressure·scale. As the pressure falls, the least E tends to a largest placement nearby.
 */
import { rotationOfQuaternion } from "../../geometry/pose.js";
import type { Pose } from "../../geometry/types.js";
import { addScaled, dot, norm, subtract, scale as times, unit } from "../../geometry/vector.js";
import { type Body, furthestAlong } from "../body.js";
import { pairsOf } from "../check/fit.js";
import { descend } from "./descend.js";
import type { Walls } from "./walls.js";

/** The unknowns: the scale, a centre and a quaternion for each child, a normal and an offset for each plane. */
const CHILD = 7;
const PLANE = 4;
/** Children further apart than this many times their reach cannot meet within one descent. */
const NEIGHBOURLY = 1.3;
/** What a child or a plane costs an evaluation beside its probes, in queries of the grid. */
const OVERHEAD = 12;

export interface Seat {
  readonly centre: readonly number[];
  readonly quaternion: readonly number[];
}

export interface Layout {
  readonly scale: number;
  readonly seats: readonly Seat[];
  /** `normal·x = offset` between two children, the first behind it, by `first·count + second`. */
  readonly planes: ReadonlyMap<number, { readonly normal: readonly number[]; readonly offset: number }>;
}

/** What stands for a child in a descent. */
export interface Feelers {
  readonly body: Body;
  /** Points of the child, which must stay inside the parent and behind its planes. */
  readonly probes: Float64Array;
  /** Points of the parent's surface, which must stay outside the child's hull. */
  readonly spikes?: Float64Array;
}

export interface Inflation {
  /** In multiples of the children's size. At zero the scale is held. */
  readonly pressure: number;
  readonly evaluations: number;
  readonly isExact?: boolean;
}

interface Pair {
  readonly first: number;
  readonly second: number;
  /** The plane's offset is measured from here, so that turning it does not swing it away. */
  readonly pivot: Float64Array;
  /** Where its unknowns start. */
  readonly at: number;
}

export function poseOfSeat({ centre, quaternion }: Seat): Pose {
  return { rotation: rotationOfQuaternion(quaternion), translation: Float64Array.from(centre) };
}

/** `promise` is the scale reached, less what the springs gave way. */
export function inflate(walls: Walls, children: readonly Feelers[], from: Layout, inflation: Inflation) {
  const springs = new Springs(walls, children, from, inflation);
  const { size, pressure } = springs;
  const x = springs.unknownsOf(from);
  const limits = { evaluations: inflation.evaluations, longestStep: (from.scale * size) / 2, flat: 0.01 * pressure };
  const energy = descend((at, gradient) => springs.energy(at, gradient), x, limits);
  return { ...springs.layoutOf(x), promise: pressure > 0 ? -energy / (pressure * size) : from.scale };
}

/** Every unknown is a length, so that one step suits them all: a quaternion is as long as its child is across. */
class Springs {
  readonly size: number;
  readonly pressure: number;
  readonly #walls: Walls;
  readonly #children: readonly Feelers[];
  readonly #isExact: boolean;
  readonly #pairs: Pair[] = [];
  readonly #rotations: Float64Array;
  /** For each child, the derivatives by its centre, by a small turn, and by the scale. */
  readonly #loads: Float64Array;

  constructor(walls: Walls, children: readonly Feelers[], from: Layout, { pressure, isExact = false }: Inflation) {
    const count = children.length;
    this.size = children.reduce((sum, { body }) => sum + body.radius, 0) / count;
    this.pressure = pressure * Math.min(from.scale * this.size, walls.breadth) * count;
    this.#walls = walls;
    this.#children = children;
    this.#isExact = isExact;
    this.#rotations = new Float64Array(9 * count);
    this.#loads = new Float64Array(CHILD * count);
    for (const [first, second] of pairsOf(count)) {
      const way = subtract(from.seats[second].centre, from.seats[first].centre);
      const [near, far] = [children[first].body.radius, children[second].body.radius];
      if (count > 4 && norm(way) > NEIGHBOURLY * from.scale * (near + far)) continue;
      const pivot = Float64Array.from(addScaled(from.seats[first].centre, near / (near + far), way));
      this.#pairs.push({ first, second, pivot, at: 1 + CHILD * count + PLANE * this.#pairs.length });
    }
  }

  unknownsOf({ scale, seats, planes }: Layout): Float64Array {
    const x = new Float64Array(1 + CHILD * seats.length + PLANE * this.#pairs.length);
    x[0] = scale * this.size;
    for (const [child, { centre, quaternion }] of seats.entries()) {
      x.set(centre, 1 + CHILD * child);
      x.set(times(unit(quaternion), 1.5 * scale * this.#children[child].body.radius), 4 + CHILD * child);
    }
    for (const { first, second, pivot, at } of this.#pairs) {
      const known = planes.get(first * seats.length + second);
      const normal = known?.normal ?? unit(subtract(seats[second].centre, seats[first].centre));
      x.set(times(normal, scale * this.size), at);
      x[at + 3] = known ? known.offset - dot(normal, pivot) : 0;
    }
    return x;
  }

  layoutOf(x: Float64Array): Layout {
    const part = (at: number, length: number) => Array.from({ length }, (_, i) => x[at + i]);
    const seats = this.#children.map((_, k) => ({
      centre: part(1 + CHILD * k, 3),
      quaternion: part(4 + CHILD * k, 4),
    }));
    const planes = this.#pairs.map(({ first, second, pivot, at }) => {
      const normal = unit(part(at, 3));
      return [first * seats.length + second, { normal, offset: x[at + 3] + dot(normal, pivot) }] as const;
    });
    return { scale: x[0] / this.size, seats, planes: new Map(planes) };
  }

  energy(x: Float64Array, gradient: Float64Array): number {
    const loads = this.#loads.fill(0);
    const count = this.#children.length;
    let energy = -this.pressure * x[0];
    gradient.fill(0);
    for (let child = 0; child < count; child++) {
      this.#turn(x, child);
      energy += this.#againstWalls(x, child) + this.#againstSpikes(x, child);
    }
    for (const pair of this.#pairs) {
      energy += this.#againstPlane(x, gradient, pair, 1) + this.#againstPlane(x, gradient, pair, -1);
    }
    gradient[0] = -this.pressure;
    for (let child = 0; child < count; child++) {
      const from = CHILD * child;
      const q = 4 + from;
      // A change dq of the quaternion turns the child by 2·dq·q*/|q|².
      const factor = 2 / (x[q] * x[q] + x[q + 1] * x[q + 1] + x[q + 2] * x[q + 2] + x[q + 3] * x[q + 3]);
      for (let i = 0; i < 3; i++) {
        const j = (i + 1) % 3;
        const k = (i + 2) % 3;
        gradient[1 + from + i] = loads[from + i];
        gradient[q] -= factor * loads[from + 3 + i] * x[q + 1 + i];
        gradient[q + 1 + i] =
          factor *
          (x[q] * loads[from + 3 + i] + loads[from + 3 + j] * x[q + 1 + k] - loads[from + 3 + k] * x[q + 1 + j]);
      }
      gradient[0] += loads[from + 6] / this.size;
    }
    if (this.pressure === 0) gradient[0] = 0;
    this.#walls.work += OVERHEAD * (count + this.#pairs.length);
    return energy;
  }

  #turn(x: Float64Array, child: number): void {
    this.#rotations.set(rotationOfQuaternion(x.subarray(4 + CHILD * child, 8 + CHILD * child)), 9 * child);
  }

  /** A force `f` on the point that lies `a` from the child's centre. */
  #load(child: number, scale: number, ax: number, ay: number, az: number, fx: number, fy: number, fz: number): void {
    const loads = this.#loads;
    const at = CHILD * child;
    loads[at] += fx;
    loads[at + 1] += fy;
    loads[at + 2] += fz;
    loads[at + 3] += ay * fz - az * fy;
    loads[at + 4] += az * fx - ax * fz;
    loads[at + 5] += ax * fy - ay * fx;
    loads[at + 6] += (ax * fx + ay * fy + az * fz) / scale;
  }

  #againstWalls(x: Float64Array, child: number): number {
    const { probes } = this.#children[child];
    const walls = this.#walls;
    const { slope } = walls;
    const r = this.#rotations;
    const o = 9 * child;
    const c = 1 + CHILD * child;
    const scale = x[0] / this.size;
    let energy = 0;
    for (let at = 0; at < probes.length; at += 3) {
      const ax = scale * (r[o] * probes[at] + r[o + 1] * probes[at + 1] + r[o + 2] * probes[at + 2]);
      const ay = scale * (r[o + 3] * probes[at] + r[o + 4] * probes[at + 1] + r[o + 5] * probes[at + 2]);
      const az = scale * (r[o + 6] * probes[at] + r[o + 7] * probes[at + 1] + r[o + 8] * probes[at + 2]);
      const depth = this.#isExact
        ? walls.exactly(x[c] + ax, x[c + 1] + ay, x[c + 2] + az)
        : walls.roughly(x[c] + ax, x[c + 1] + ay, x[c + 2] + az);
      if (depth <= 0) continue;
      energy += (depth * depth) / 2;
      this.#load(child, scale, ax, ay, az, depth * slope[0], depth * slope[1], depth * slope[2]);
    }
    return energy;
  }

  #againstSpikes(x: Float64Array, child: number): number {
    const { spikes, body } = this.#children[child];
    if (!spikes) return 0;
    const { rows } = body.hull;
    const r = this.#rotations;
    const o = 9 * child;
    const c = 1 + CHILD * child;
    const scale = x[0] / this.size;
    let energy = 0;
    for (let at = 0; at < spikes.length; at += 3) {
      const ax = spikes[at] - x[c];
      const ay = spikes[at + 1] - x[c + 1];
      const az = spikes[at + 2] - x[c + 2];
      const px = r[o] * ax + r[o + 3] * ay + r[o + 6] * az;
      const py = r[o + 1] * ax + r[o + 4] * ay + r[o + 7] * az;
      const pz = r[o + 2] * ax + r[o + 5] * ay + r[o + 8] * az;
      const row = furthestAlong(rows, px, py, pz);
      const distance = rows[row] * px + rows[row + 1] * py + rows[row + 2] * pz;
      if (distance >= scale) continue;
      // The depth is (scale - distance) / |row|, along the facet's normal.
      const push =
        (scale - distance) / (rows[row] * rows[row] + rows[row + 1] * rows[row + 1] + rows[row + 2] * rows[row + 2]);
      energy += (push * (scale - distance)) / 2;
      const fx = push * (r[o] * rows[row] + r[o + 1] * rows[row + 1] + r[o + 2] * rows[row + 2]);
      const fy = push * (r[o + 3] * rows[row] + r[o + 4] * rows[row + 1] + r[o + 5] * rows[row + 2]);
      const fz = push * (r[o + 6] * rows[row] + r[o + 7] * rows[row + 1] + r[o + 8] * rows[row + 2]);
      this.#load(child, distance, ax, ay, az, fx, fy, fz);
    }
    this.#walls.work += (spikes.length * rows.length) / 100;
    return energy;
  }

  /** The pair's first child with `side` 1, and its second with -1. */
  #againstPlane(x: Float64Array, gradient: Float64Array, { first, second, pivot, at }: Pair, side: number): number {
    const child = side > 0 ? first : second;
    const { probes, body } = this.#children[child];
    const c = 1 + CHILD * child;
    const scale = x[0] / this.size;
    const length = side * Math.sqrt(x[at] * x[at] + x[at + 1] * x[at + 1] + x[at + 2] * x[at + 2]);
    const nx = x[at] / length;
    const ny = x[at + 1] / length;
    const nz = x[at + 2] / length;
    const base = nx * (x[c] - pivot[0]) + ny * (x[c + 1] - pivot[1]) + nz * (x[c + 2] - pivot[2]) - side * x[at + 3];
    if (base + scale * body.radius <= 0) return 0;
    const r = this.#rotations;
    const o = 9 * child;
    const mx = scale * (r[o] * nx + r[o + 3] * ny + r[o + 6] * nz);
    const my = scale * (r[o + 1] * nx + r[o + 4] * ny + r[o + 7] * nz);
    const mz = scale * (r[o + 2] * nx + r[o + 5] * ny + r[o + 8] * nz);
    let [energy, force, px, py, pz] = [0, 0, 0, 0, 0];
    for (let p = 0; p < probes.length; p += 3) {
      const depth = base + mx * probes[p] + my * probes[p + 1] + mz * probes[p + 2];
      if (depth <= 0) continue;
      energy += (depth * depth) / 2;
      force += depth;
      px += depth * probes[p];
      py += depth * probes[p + 1];
      pz += depth * probes[p + 2];
    }
    this.#walls.work += probes.length / 24;
    if (force === 0) return 0;
    // The springs are parallel, so they act as one force at their weighted mean.
    const ax = (scale * (r[o] * px + r[o + 1] * py + r[o + 2] * pz)) / force;
    const ay = (scale * (r[o + 3] * px + r[o + 4] * py + r[o + 5] * pz)) / force;
    const az = (scale * (r[o + 6] * px + r[o + 7] * py + r[o + 8] * pz)) / force;
    this.#load(child, scale, ax, ay, az, force * nx, force * ny, force * nz);
    const lx = x[c] + ax - pivot[0];
    const ly = x[c + 1] + ay - pivot[1];
    const lz = x[c + 2] + az - pivot[2];
    const along = lx * nx + ly * ny + lz * nz;
    gradient[at] += (force * (lx - along * nx)) / length;
    gradient[at + 1] += (force * (ly - along * ny)) / length;
    gradient[at + 2] += (force * (lz - along * nz)) / length;
    gradient[at + 3] -= side * force;
    return energy;
  }
}
