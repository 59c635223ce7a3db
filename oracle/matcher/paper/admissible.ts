import { minimise } from "../../geometry/linear-program.js";
import { pointAt, pointCount, relativeTo } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, dot, dotRow, scale, subtract, zeros } from "../../geometry/vector.js";
import { type Cell, extremeOver } from "./cells.js";

/** About the number of passes over the points that one linear program makes, for each dimension. */
const PASSES = 8;

/**
 * The centres that count: those in the points' convex hull. The hull is never built, as it can be vast above three
 * dimensions. Each centre found outside leaves a plane behind, which rules out others.
 */
export class AdmissibleCentres {
  /** The work done so far, in coordinates read. */
  steps = 0;
  readonly #points: PointSet;
  readonly #mean: number[];
  readonly #cuts: { normal: number[]; offset: number }[] = [];

  constructor(points: PointSet) {
    const sum = zeros(points.dimension);
    for (let i = 0; i < points.coordinates.length; i++) sum[i % points.dimension] += points.coordinates[i];
    this.#points = points;
    this.#mean = scale(sum, 1 / pointCount(points));
  }

  /** Whether the whole cell is known to lie outside the hull. */
  excludes(cell: Cell): boolean {
    this.steps += this.#cuts.length * cell.centre.length;
    return this.#cuts.some(({ normal, offset }) => extremeOver(cell, normal, 0, -1) > offset);
  }

  /** The centre itself if it is in the hull, or else where the way from it to the points' mean enters the hull. */
  pullInside(centre: number[]): number[] {
    const { dimension, coordinates } = relativeTo(this.#points, this.#mean);
    const count = pointCount(this.#points);
    const reach = subtract(centre, this.#mean);
    this.steps += PASSES * dimension * coordinates.length;
    // The hull's own convex distance from the mean is the greatest y·reach over its polar body.
    const offsets = new Float64Array(count).fill(1);
    const polar = minimise(scale(reach, -1), { dimension, normals: coordinates, offsets });
    if (polar.status !== "optimal") return this.#mean;
    if (-polar.value <= 1) return centre;
    this.#cut(polar.point);
    return addScaled(this.#mean, -1 / polar.value, reach);
  }

  /** The offset comes from the points themselves, so the cut is safe whatever the program's rounding. */
  #cut(normal: number[]): void {
    let offset = dot(normal, pointAt(this.#points, 0));
    for (let point = pointCount(this.#points) - 1; point > 0; point--) {
      offset = Math.max(offset, dotRow(this.#points.coordinates, point, normal));
    }
    this.#cuts.push({ normal, offset });
  }
}
