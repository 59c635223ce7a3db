import type { Vector } from "../../geometry/vector.js";

const END = -1;
/** The most points that one query looks at, so that a scan heaped into one cell costs no more than an even one. */
const MOST_VISITS = 2000;

/** Finds the points within a fixed radius of a place, through a hashed grid whose cells are one diameter wide. */
export class Neighbours {
  readonly #coordinates: Float64Array;
  readonly #radius: number;
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  /** Holds the points in space for which `include` is true. */
  constructor(coordinates: Float64Array, radius: number, include: (index: number) => boolean) {
    const count = coordinates.length / 3;
    this.#coordinates = coordinates;
    this.#radius = radius;
    this.#first = new Int32Array(1 << (32 - Math.clz32(count + 64))).fill(END);
    this.#next = new Int32Array(count);
    const [first, next, width] = [this.#first, this.#next, 2 * radius];
    for (let index = 0, at = 0; index < count; index++, at += 3) {
      if (!include(index)) continue;
      const bucket =
        bucketOf(
          Math.floor(coordinates[at] / width),
          Math.floor(coordinates[at + 1] / width),
          Math.floor(coordinates[at + 2] / width),
        ) &
        (first.length - 1);
      next[index] = first[bucket];
      first[bucket] = index;
    }
  }

  /** The indices of up to `most` points within the radius of `place`. */
  around(place: Vector, most: number): number[] {
    const coordinates = this.#coordinates;
    const first = this.#first;
    const next = this.#next;
    const radius = this.#radius;
    const x = place[0];
    const y = place[1];
    const z = place[2];
    const i = Math.floor((x - radius) / (2 * radius));
    const j = Math.floor((y - radius) / (2 * radius));
    const k = Math.floor((z - radius) / (2 * radius));
    const limit = radius * radius;
    const found: number[] = [];
    const searched: number[] = [];
    let visits = 0;
    for (let corner = 0; corner < 8; corner++) {
      const bucket = bucketOf(i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2)) & (first.length - 1);
      if (first[bucket] === END || searched.includes(bucket)) continue;
      searched.push(bucket);
      for (let index = first[bucket]; index !== END; index = next[index]) {
        const a = coordinates[3 * index] - x;
        const b = coordinates[3 * index + 1] - y;
        const c = coordinates[3 * index + 2] - z;
        if (a * a + b * b + c * c <= limit) found.push(index);
        if (found.length >= most || ++visits >= MOST_VISITS) return found;
      }
    }
    return found;
  }

  /** Whether any lies within the radius of one of the points in `coordinates`. */
  hasAny(coordinates: Float64Array, index: number): boolean {
    return this.around([coordinates[3 * index], coordinates[3 * index + 1], coordinates[3 * index + 2]], 1).length > 0;
  }
}

function bucketOf(x: number, y: number, z: number): number {
  const mixed = Math.imul(x, 0x9e37_79b1) + Math.imul(y, 0x85eb_ca6b) + Math.imul(z, 0xc2b2_ae35);
  return mixed ^ (mixed >>> 15);
}
