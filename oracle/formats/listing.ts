import { checkLimit } from "./limits.js";
import type { Listing, Polygons } from "./shape.js";

const FIRST_CAPACITY = 768;

/** Gathers vertices whose number is not known beforehand. */
export class VertexList {
  private coordinates = new Float64Array(FIRST_CAPACITY);
  count = 0;

  /** Returns the vertex's index. */
  add(x: number, y: number, z: number): number {
    checkLimit("points", this.count + 1);
    const at = 3 * this.count;
    if (at === this.coordinates.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.coordinates);
      this.coordinates = larger;
    }
    this.coordinates[at] = x;
    this.coordinates[at + 1] = y;
    this.coordinates[at + 2] = z;
    return this.count++;
  }

  finish(): Float64Array {
    return this.coordinates.subarray(0, 3 * this.count);
  }
}

class IndexList {
  private values = new Uint32Array(FIRST_CAPACITY);
  count = 0;

  add(value: number): void {
    if (this.count === this.values.length) {
      const larger = new Uint32Array(2 * this.count);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.count++] = value;
  }

  finish(): Uint32Array {
    return this.values.subarray(0, this.count);
  }
}

/** Gathers faces. One of fewer than three corners is a dot or a line, and is no part of the surface. */
export class FaceList {
  private readonly sizes = new IndexList();
  private readonly corners = new IndexList();

  add(face: readonly number[]): void {
    if (face.length < 3) return;
    checkLimit("corners in one face", face.length);
    checkLimit("triangles", this.corners.count + face.length - 2 * (this.sizes.count + 1));
    this.sizes.add(face.length);
    for (const corner of face) this.corners.add(corner);
  }

  finish(): Polygons {
    return { sizes: this.sizes.finish(), corners: this.corners.finish() };
  }
}

export function listingOf(coordinates: Float64Array, faces?: FaceList): Listing {
  return { kind: "listing", points: { dimension: 3, coordinates }, polygons: faces?.finish() };
}
