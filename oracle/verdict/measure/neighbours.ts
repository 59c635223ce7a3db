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
    for (let index = 0; index < count; index++) {
      if (!include(index)) continue;
      const at = 3 * index;
      const bucket = this.#bucket(
        this.#cell(coordinates[at]),
        this.#cell(coordinates[at + 1]),
        this.#cell(coordinates[at + 2]),
      );
      this.#next[index] = this.#first[bucket];
      this.#first[bucket] = index;
    }
  }

  /** The indices of up to `most` points within the radius of `place`. */
  around(place: Vector, most: number): number[] {
    const x = this.#cell(place[0] - this.#radius);
    const y = this.#cell(place[1] - this.#radius);
    const z = this.#cell(place[2] - this.#radius);
    const found: number[] = [];
    const searched: number[] = [];
    let visits = 0;
    for (let corner = 0; corner < 8; corner++) {
      const bucket = this.#bucket(x + (corner & 1), y + ((corner >> 1) & 1), z + (corner >> 2));
      if (searched.includes(bucket)) continue;
      searched.push(bucket);
      for (let index = this.#first[bucket]; index !== END; index = this.#next[index]) {
        if (this.#isNear(index, place)) found.push(index);
        if (found.length >= most || ++visits >= MOST_VISITS) return found;
      }
    }
    return found;
  }

  /** Whether any lies within the radius of one of the points in `coordinates`. */
  hasAny(coordinates: Float64Array, index: number): boolean {
    return this.around([coordinates[3 * index], coordinates[3 * index + 1], coordinates[3 * index + 2]], 1).length > 0;
  }

  #cell(coordinate: number): number {
    return Math.floor(coordinate / (2 * this.#radius));
  }

  #bucket(x: number, y: number, z: number): number {
    const mixed = Math.imul(x, 0x9e37_79b1) + Math.imul(y, 0x85eb_ca6b) + Math.imul(z, 0xc2b2_ae35);
    return (mixed ^ (mixed >>> 15)) & (this.#first.length - 1);
  }

  #isNear(index: number, place: Vector): boolean {
    const x = this.#coordinates[3 * index] - place[0];
    const y = this.#coordinates[3 * index + 1] - place[1];
    const z = this.#coordinates[3 * index + 2] - place[2];
    return x * x + y * y + z * z <= this.#radius * this.#radius;
  }
}
