import type { Moments } from "../../enrolment/moments.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, axisVector, scale, type Vector } from "../../geometry/vector.js";
import { directionCell, directionCount } from "../../verdict/measure/directions.js";

/** A lone phantom in front of a surface is not where the surface is. */
const POINTS_TO_SEE = 3;

/** Space as seen from a place inside a stone, stretched so that the stone is about as long in every direction. */
export class View {
  private x = 0;
  private y = 0;
  private z = 0;

  constructor(
    readonly centre: Vector,
    /** A lower triangular matrix. */
    readonly rows: Vector = [1, 0, 0, 0, 1, 0, 0, 0, 1],
  ) {}

  /** The view in which these points have their mean at the centre and the same spread each way. None if they are flat. */
  static of(moments: Moments): View | undefined {
    const rows: number[][] = [];
    for (let axis = 0; axis < 3; axis++) {
      let row = axisVector(3, axis);
      for (const before of rows) row = addScaled(row, -moments.covariance(row, before), before);
      const variance = moments.covariance(row, row);
      if (!(variance > 0)) return undefined;
      rows.push(scale(row, 1 / Math.sqrt(variance)));
    }
    return new View(moments.mean(), rows.flat());
  }

  /** Turns the view towards a point, and gives its distance. */
  reachOf(coordinates: Vector, point: number): number {
    const { centre, rows } = this;
    const x = coordinates[3 * point] - centre[0];
    const y = coordinates[3 * point + 1] - centre[1];
    const z = coordinates[3 * point + 2] - centre[2];
    this.x = rows[0] * x + rows[1] * y + rows[2] * z;
    this.y = rows[3] * x + rows[4] * y + rows[5] * z;
    this.z = rows[6] * x + rows[7] * y + rows[8] * z;
    return Math.sqrt(this.x * this.x + this.y * this.y + this.z * this.z);
  }

  /** The direction of the point that was last reached. */
  cell(side: number): number {
    return directionCell(this.x, this.y, this.z, side);
  }
}

/** In each direction of a view, the first and the last surface that some points show. */
export class Sight {
  /** Infinite in a direction that shows none. */
  private readonly nearest: Float64Array;
  private readonly farthest: Float64Array;
  /** One point of the first surface, for each direction that shows one. */
  readonly hits: number[] = [];

  constructor(
    readonly view: View,
    points: PointSet,
    private readonly side: number,
  ) {
    const cells = directionCount(side);
    const reaches = new Float64Array(POINTS_TO_SEE * cells).fill(Number.POSITIVE_INFINITY);
    const owners = new Int32Array(POINTS_TO_SEE * cells);
    this.farthest = new Float64Array(cells);
    for (let point = 0; point < pointCount(points); point++) {
      const reach = view.reachOf(points.coordinates, point);
      const cell = view.cell(side);
      this.farthest[cell] = Math.max(this.farthest[cell], reach);
      let rank = POINTS_TO_SEE * cell + POINTS_TO_SEE - 1;
      if (reach >= reaches[rank]) continue;
      for (; rank > POINTS_TO_SEE * cell && reach < reaches[rank - 1]; rank--) {
        reaches[rank] = reaches[rank - 1];
        owners[rank] = owners[rank - 1];
      }
      reaches[rank] = reach;
      owners[rank] = point;
    }
    const last = (cell: number) => POINTS_TO_SEE * cell + POINTS_TO_SEE - 1;
    this.nearest = this.farthest.map((_, cell) => reaches[last(cell)]);
    for (let cell = 0; cell < cells; cell++)
      if (Number.isFinite(this.nearest[cell])) this.hits.push(owners[last(cell)]);
  }

  /** The share of the directions that show a surface. */
  get enclosure(): number {
    return this.hits.length / this.nearest.length;
  }

  /** A point's distance in multiples of the first surface's, or 0 in a direction that shows none. */
  overNearest(coordinates: Vector, point: number): number {
    return this.view.reachOf(coordinates, point) / this.nearest[this.view.cell(this.side)];
  }

  /** The same for the last surface. */
  overFarthest(coordinates: Vector, point: number): number {
    const reach = this.view.reachOf(coordinates, point);
    const cell = this.view.cell(this.side);
    return Number.isFinite(this.nearest[cell]) ? reach / this.farthest[cell] : 0;
  }
}

/** As fine a grid of directions as leaves each about twenty of so many points. */
export function sideFor(count: number): number {
  return Math.max(3, Math.min(12, Math.floor(Math.sqrt(count / 120))));
}
