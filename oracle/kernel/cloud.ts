import type { Kernel } from "./kernel.js";

/** A point that a pass singled out. */
interface Picked {
  /** Its distance, or for a low point minus the sum of its distance and slack. */
  readonly score: number;
  readonly index: number;
  readonly facet: number;
  readonly slack: number;
}

const MAX_PICKS = 64;

/** Points in the kernel's memory, and the passes over them. */
export class Cloud {
  /** Each point's convex distance and facet, as of the last `locate`. */
  readonly distances: Float64Array;
  readonly facets: Int32Array;
  private readonly address: number;
  private readonly picks: Float64Array;
  private readonly direction: Float64Array;

  /** `coordinates` is an array of the kernel, of which the first `count` points are in use. */
  constructor(
    private readonly kernel: Kernel,
    readonly dimension: number,
    readonly coordinates: Float64Array,
    public count = coordinates.length / dimension,
  ) {
    this.address = coordinates.byteOffset;
    this.distances = kernel.room(coordinates.length / dimension);
    this.facets = kernel.ints(this.distances.length);
    this.picks = kernel.doubles(4 * MAX_PICKS);
    this.direction = kernel.doubles(dimension);
  }

  addressOf(index: number): number {
    return this.address + 8 * this.dimension * index;
  }

  point(index: number): Float64Array {
    return this.coordinates.subarray(index * this.dimension, (index + 1) * this.dimension);
  }

  /** `map` is an array of the kernel: a matrix row by row, then a translation. */
  locate(map: Float64Array): void {
    const { coordinates, distances, facets } = this;
    this.kernel.run.locate(coordinates.byteOffset, this.count, map.byteOffset, distances.byteOffset, facets.byteOffset);
  }

  /** Up to `room` located points of different facets that lie furthest above `distance`. */
  above(distance: number, room: number): Picked[] {
    return this.extremes(1, distance, room);
  }

  /** Up to `room` located points of different facets that lie furthest below `distance`. */
  below(distance: number, room: number): Picked[] {
    return this.extremes(-1, -distance, room);
  }

  /** All located points below `low` or above `high`, in order. */
  beyond(low: number, high: number, facetCount: number): Int32Array {
    const { kernel, distances, facets, count } = this;
    const [lows, highs] = [low, high].map((limit) => kernel.room(facetCount).fill(limit).byteOffset);
    const { buffer, byteOffset } = kernel.room(Math.ceil(count / 2));
    const found = kernel.run.listBeyond(distances.byteOffset, facets.byteOffset, count, lows, highs, byteOffset);
    return new Int32Array(buffer, byteOffset, found);
  }

  /** Like `below`, but each point must stay below `distance` with its slack in the current sweep added. */
  belowWithSlack(distance: number, room: number): Picked[] {
    const { coordinates, distances, facets, picks } = this;
    const found = this.kernel.run.listLowest(
      coordinates.byteOffset,
      distances.byteOffset,
      facets.byteOffset,
      this.count,
      distance,
      picks.byteOffset,
      room,
    );
    return this.readPicks(found);
  }

  furthestAlong(direction: ArrayLike<number>): number {
    for (let axis = 0; axis < this.dimension; axis++) this.direction[axis] = direction[axis];
    return this.kernel.run.furthestAlong(this.coordinates.byteOffset, this.count, this.direction.byteOffset);
  }

  bounds(): { min: number[]; max: number[] } {
    this.kernel.run.measureBounds(this.coordinates.byteOffset, this.count, this.picks.byteOffset);
    const bounds = Array.from(this.picks.subarray(0, 2 * this.dimension));
    return { min: bounds.slice(0, this.dimension), max: bounds.slice(this.dimension) };
  }

  private extremes(sign: number, least: number, room: number): Picked[] {
    const { distances, facets, picks } = this;
    const { listExtremes } = this.kernel.run;
    return this.readPicks(
      listExtremes(distances.byteOffset, facets.byteOffset, this.count, sign, least, picks.byteOffset, room),
    );
  }

  private readPicks(count: number): Picked[] {
    const { picks } = this;
    const found: Picked[] = [];
    for (let at = 0; at < 4 * count; at += 4) {
      found.push({ score: picks[at], index: picks[at + 1] | 0, facet: picks[at + 2] | 0, slack: picks[at + 3] });
    }
    return found;
  }
}
