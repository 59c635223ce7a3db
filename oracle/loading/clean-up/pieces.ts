import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import type { Vector } from "../../geometry/vector.js";

/** Cells along an axis. Three such numbers make a small integer, and what lies beyond shares the outermost cells. */
const CELLS = 1024;
const STEPS = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => (x * CELLS + y) * CELLS + z)));

/** The connected parts of a cloud, on a grid: points within one cell's width always join, and past 3.5 never directly. */
export class Pieces {
  /** The points of each piece. */
  readonly members: number[][] = [];
  private readonly pieceOfCell = new Map<number, number>();

  constructor(
    points: PointSet,
    private readonly origin: Vector,
    private readonly cellWidth: number,
  ) {
    const cells = new Int32Array(pointCount(points)).map((_, point) => this.cellOf(points.coordinates, point));
    const unvisited = new Set(cells);
    for (const seed of unvisited) {
      const reached = [seed];
      unvisited.delete(seed);
      for (const cell of reached) {
        this.pieceOfCell.set(cell, this.members.length);
        for (const step of STEPS) if (unvisited.delete(cell + step)) reached.push(cell + step);
      }
      this.members.push([]);
    }
    cells.forEach((cell, point) => {
      this.members[this.pieceOfCell.get(cell) ?? 0].push(point);
    });
  }

  /** The piece that a place lies in or next to. */
  at(coordinates: Vector, point: number): number | undefined {
    const cell = this.cellOf(coordinates, point);
    let piece = this.pieceOfCell.get(cell);
    for (let step = 0; piece === undefined && step < STEPS.length; step++)
      piece = this.pieceOfCell.get(cell + STEPS[step]);
    return piece;
  }

  private cellOf(coordinates: Vector, point: number): number {
    let cell = 0;
    for (let axis = 0; axis < 3; axis++) {
      const along = Math.floor((coordinates[3 * point + axis] - this.origin[axis]) / this.cellWidth) + CELLS / 2;
      cell = cell * CELLS + Math.max(1, Math.min(CELLS - 2, along));
    }
    return cell;
  }
}
