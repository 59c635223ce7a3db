// The annulus must be centred inside the scan's convex hull. The hull is never built: its walls are found one at
// a time, when a centre is proposed outside it.

import { identityMatrix } from "../../geometry/matrix.js";
import { dot, norm, scale, zeros } from "../../geometry/vector.js";
import { Cloud } from "../../kernel/cloud.js";
import { UNKNOWNS } from "../../kernel/layout.js";
import { Simplex } from "../../kernel/simplex.js";
import type { Envelope, Wall } from "./envelope.js";
import type { Problem } from "./problem.js";

/** A centre this near to the hull, in multiples of the scan's size, counts as inside. */
const HULL_TOLERANCE = 1e-8;
const ROOM = 200;

export class Hull {
  /** The walls that proposed centres have run into. */
  readonly walls: Wall[] = [];
  /** How many times the whole scan was read. */
  passes = 0;
  private readonly simplex: Simplex;
  private readonly probe: Cloud;
  private readonly identity: Float64Array;

  /** `few` are some points of the scan, which are tried before all of it is read. */
  constructor(
    private readonly problem: Problem,
    private readonly few: Cloud,
    readonly envelope: Envelope,
  ) {
    const { kernel, dimension, diameter } = problem;
    this.probe = new Cloud(kernel, dimension, kernel.doubles(dimension));
    this.identity = kernel.copyOf([...identityMatrix(dimension), ...zeros(dimension)]);
    this.simplex = new Simplex(kernel, ROOM);
    for (let axis = 0; axis < dimension; axis++) this.simplex.setRange(axis, -1, 1);
    this.simplex.setRange(dimension, -1, 1 + dimension * diameter);
    this.simplex.objective[dimension] = -1;
  }

  /** The wall that faces in a direction of unit length. */
  wallFacing(normal: readonly number[]): Wall {
    const { scan } = this.problem;
    this.passes++;
    return { normal, offset: dot(normal, scan.point(scan.furthestAlong(normal))) };
  }

  /** A known wall that shuts this centre out. */
  wallAgainst(centre: readonly number[]): Wall | undefined {
    let worst: Wall | undefined;
    let excess = HULL_TOLERANCE / 10;
    for (const wall of this.walls) {
      const beyond = dot(wall.normal, centre) - wall.offset;
      if (beyond > excess) [worst, excess] = [wall, beyond];
    }
    if (worst !== undefined) return worst;
    const { probe, envelope } = this;
    for (let axis = 0; axis < centre.length; axis++) probe.coordinates[axis] = centre[axis];
    probe.locate(this.identity);
    return probe.distances[0] > envelope.radius * (1 + HULL_TOLERANCE) ? envelope.wallOf(probe.facets[0]) : undefined;
  }

  /** Maximises the gap g with `n·(p − centre) + g <= 0` for all points p. If there is a gap, its wall is kept. */
  contains(centre: readonly number[]): boolean {
    const { simplex } = this;
    const { dimension } = this.problem;
    simplex.clearRows();
    simplex.restart();
    while (!simplex.isFull) {
      simplex.solve(HULL_TOLERANCE / 100);
      if (simplex.solution[dimension] <= HULL_TOLERANCE) return true;
      if (this.narrowGap(this.few, centre)) continue;
      this.passes++;
      if (this.narrowGap(this.problem.scan, centre)) continue;
      const direction = simplex.solution.subarray(0, dimension);
      this.walls.push(this.wallFacing(scale(direction, 1 / norm(direction))));
      break;
    }
    return false;
  }

  private narrowGap(cloud: Cloud, centre: readonly number[]): boolean {
    const { solution, rows } = this.simplex;
    const point = cloud.point(cloud.furthestAlong(solution));
    const offset = centre.map((value, axis) => point[axis] - value);
    if (dot(offset, solution) + solution[centre.length] <= HULL_TOLERANCE / 10) return false;
    const start = this.simplex.addRow();
    rows.set([...offset, 1], start);
    rows[start + UNKNOWNS] = 0;
    return true;
  }
}
