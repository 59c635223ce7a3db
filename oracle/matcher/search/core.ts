// Where the centre of a narrow annulus with a large inner radius can be.
//
// Stray points widen the hull by empty places outside the stone, which the cap of inner-cap.ts must allow for. But
// seen from such a place, the stone's far side lies well behind its near side. Take two points p and q, t >= 0 and
// y = p + t·(p − q). The convex distance g is convex, so (1 + t)·g(p) <= g(y) + t·g(q). With g(p) >= r and
// g(q) <= r + w, at any rotation about the centre c,
//
//   r <= steepness·|y − c| + t·w.

import { addScaled, dot, norm, scale, subtract } from "../../geometry/vector.js";
import { spreadSample } from "../spread.js";
import type { Wall } from "./envelope.js";
import type { Hull } from "./hull.js";
import type { Problem } from "./problem.js";

const FEW_POINTS = 512;
const MANY_POINTS = 8192;
const MOST_BOXES = 20_000;
/** By how much of `inner` the limit can change within a box that is worth many points, and one that is not divided. */
const [FINE, FINEST] = [0.4, 0.1];
const MARGIN = 1e-9;
const AXES = [0, 1, 2];

interface Box {
  readonly middle: readonly number[];
  readonly half: readonly number[];
}

/** Finds a box that holds the centre of every admissible pose in space with `r > inner` and `w <= width`. */
export class CoreSearch {
  /** How many points have been measured. */
  measured = 0;
  private readonly low = [Infinity, Infinity, Infinity];
  private readonly high = [-Infinity, -Infinity, -Infinity];
  private readonly samples: Float64Array[];
  private readonly place: Float64Array;

  /** `extremes` are points of the scan that a sample would miss. */
  constructor(
    private readonly problem: Problem,
    private readonly hull: Hull,
    extremes: Float64Array,
    private readonly pose: { readonly inner: number; readonly width: number },
  ) {
    const { kernel, scan } = problem;
    this.place = kernel.doubles(3);
    this.samples = [FEW_POINTS, MANY_POINTS].map((count) =>
      kernel.copyOf([...extremes, ...spreadSample(scan, count).coordinates]),
    );
  }

  walls(): Wall[] {
    const { low, high } = this;
    const { bounds } = this.problem;
    const sides = scale(subtract(bounds.max, bounds.min), 0.5);
    const open: Box[] = [{ middle: addScaled(bounds.min, 1, sides), half: sides.map((side) => side + MARGIN) }];
    for (let box = open.pop(), count = 0; box !== undefined; box = open.pop(), count++) {
      open.push(...this.visit(box, count < MOST_BOXES));
    }
    // With no box left there is no such pose, and any walls will do.
    const wallOf = (axis: number, sign: number, at: number): Wall => ({
      normal: AXES.map((k) => (k === axis ? sign : 0)),
      offset: Number.isFinite(at) ? sign * at + MARGIN : 0,
    });
    return AXES.flatMap((axis) => [wallOf(axis, -1, low[axis]), wallOf(axis, 1, high[axis])]);
  }

  /** Rules a box out, or takes it into the core, or returns its halves. */
  private visit(box: Box, mayDivide: boolean): Box[] {
    const { low, high, hull, samples } = this;
    const { middle, half } = box;
    if (AXES.every((k) => middle[k] - half[k] >= low[k] && middle[k] + half[k] <= high[k])) return [];
    if (this.isBeyondHull(box)) return [];
    const slack = (this.problem.steepness * norm(half)) / this.pose.inner + MARGIN;
    if (slack > 1 && mayDivide) return halvesOf(box);
    const [nearest, chord] = this.limitsAt(middle, samples[0]);
    if (Math.min(nearest, chord) + slack <= 1) return [];
    // Inside the stone no pair helps, however many points are tried.
    const mayHelp = slack < FINEST || (slack < FINE && chord < nearest);
    if (mayHelp && Math.min(...this.limitsAt(middle, samples[1])) + slack <= 1) return [];
    if (slack > FINEST && mayDivide) return halvesOf(box);
    // Asking whether a place is inside the hull finds a wall if it is not.
    if (!hull.contains(middle) && this.isBeyondHull(box)) return [];
    for (const k of AXES) {
      low[k] = Math.min(low[k], middle[k] - half[k]);
      high[k] = Math.max(high[k], middle[k] + half[k]);
    }
    return [];
  }

  /** The limits on r, in multiples of `inner`, that the nearest point gives by itself and that a good pair gives. */
  private limitsAt(centre: readonly number[], sample: Float64Array): [nearest: number, chord: number] {
    const { kernel, steepness } = this.problem;
    const { place, pose } = this;
    const count = sample.length / 3;
    place.set(centre);
    kernel.run.limitByChords(sample.byteOffset, count, place.byteOffset, pose.width / steepness);
    this.measured += count;
    return [(steepness * place[0]) / pose.inner, (steepness * place[1]) / pose.inner];
  }

  private isBeyondHull({ middle, half }: Box): boolean {
    const wall = this.hull.wallAgainst(middle);
    return wall !== undefined && dot(wall.normal, middle) - dot(wall.normal.map(Math.abs), half) > wall.offset + MARGIN;
  }
}

function halvesOf({ middle, half }: Box): Box[] {
  const axis = half.indexOf(Math.max(...half));
  const step = half[axis] / 2;
  return [-step, step].map((by) => ({ middle: middle.with(axis, middle[axis] + by), half: half.with(axis, step) }));
}
