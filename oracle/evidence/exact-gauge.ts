import type { CanonicalReference } from "./reference.js";
import type { IntegerPose } from "./report.js";
import type { CanonicalScan } from "./scan.js";
import { NM_PER_MM, PM_PER_MM } from "./units.js";

const PM_PER_NM = BigInt(PM_PER_MM / NM_PER_MM);

/** Convex distances in parts of `RADIUS_UNIT`, rounded down, by the rule of contracts/libraries/Geometry.sol. */
export class ExactGauge {
  readonly #rows: bigint[][] = [];
  readonly #nanometres: Int32Array;
  /** The rotation and the translation, both times the quaternion's squared length. */
  readonly #rotation: bigint[][];
  readonly #translation: bigint[];
  readonly #divisor: bigint;

  constructor(reference: Pick<CanonicalReference, "rows">, scan: Pick<CanonicalScan, "nanometres">, pose: IntegerPose) {
    for (let at = 0; at < reference.rows.length; at += 3) this.#rows.push(triple(reference.rows, at));
    const [w, x, y, z] = pose.quaternion.map(BigInt);
    const scale = w * w + x * x + y * y + z * z;
    this.#nanometres = scan.nanometres;
    this.#rotation = [
      [w * w + x * x - y * y - z * z, 2n * (x * y - w * z), 2n * (x * z + w * y)],
      [2n * (x * y + w * z), w * w - x * x + y * y - z * z, 2n * (y * z - w * x)],
      [2n * (x * z - w * y), 2n * (y * z + w * x), w * w - x * x - y * y + z * z],
    ];
    this.#translation = pose.translationPm.map((pm) => scale * BigInt(pm));
    this.#divisor = scale * BigInt(PM_PER_MM);
  }

  distance(index: number): bigint {
    const point = this.#place(index);
    let greatest = 0n;
    for (const row of this.#rows) {
      const product = dot(row, point);
      if (product > greatest) greatest = product;
    }
    return greatest / this.#divisor;
  }

  /** By one facet's row alone, so never more than `distance`. */
  distanceToward(index: number, facet: number): bigint {
    return dot(this.#rows[facet], this.#place(index)) / this.#divisor;
  }

  #place(index: number): bigint[] {
    const point = triple(this.#nanometres, 3 * index);
    return this.#rotation.map((row, axis) => dot(row, point) * PM_PER_NM + this.#translation[axis]);
  }
}

function triple(values: ArrayLike<number>, at: number): bigint[] {
  return [BigInt(values[at]), BigInt(values[at + 1]), BigInt(values[at + 2])];
}

function dot(a: readonly bigint[], b: readonly bigint[]): bigint {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
