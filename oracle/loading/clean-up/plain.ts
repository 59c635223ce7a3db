import { Moments } from "../../enrolment/moments.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { directionCount } from "../../verdict/measure/directions.js";
import { View } from "./view.js";

/** One point in a thousand, which is what a verdict may drop, is then met eight times. */
const SAMPLE = 8000;
const SAMPLE_FOR_VIEW = 500;
const POINTS_PER_DIRECTION = 2.5;
/** No facet of a stone that is stretched round slopes more steeply than this across the line of sight. */
const STEEPEST = 2.5;
const NOISE = 0.02;
const MOST_STEPS = 2;

/**
 * Whether a cloud is one sheet around its own middle, as a stone alone is: two points in nearly one direction lie at
 * nearly one distance. A stage, a holder, a shell or a speck is a second sheet, or a wall along the line of sight.
 * This is all that a clean file pays. A wrong "no" costs only time.
 */
export function isPlain(points: PointSet): boolean {
  const { coordinates } = points;
  const count = pointCount(points);
  const moments = new Moments();
  for (let point = 0; point < count; point += Math.ceil(count / SAMPLE_FOR_VIEW)) moments.add(coordinates, point);
  const view = View.of(moments);
  if (!view) return false;
  const stride = Math.max(1, count / SAMPLE);
  const side = Math.ceil(Math.sqrt(count / stride / (6 * POINTS_PER_DIRECTION)));
  const last = new Float64Array(4 * directionCount(side));
  let steps = 0;
  for (let place = 0; place < count && steps <= MOST_STEPS; place += stride) {
    const reach = view.reachOf(coordinates, Math.floor(place));
    if (isStep(view, reach, last, 4 * view.cell(side))) steps++;
  }
  return steps <= MOST_STEPS;
}

/** Compares the point last reached with the one before it in its direction, and takes that one's place. */
function isStep({ x, y, z }: View, reach: number, last: Float64Array, at: number): boolean {
  const before = last[at + 3];
  const cosine = (x * last[at] + y * last[at + 1] + z * last[at + 2]) / (reach * before);
  last[at] = x;
  last[at + 1] = y;
  last[at + 2] = z;
  last[at + 3] = reach;
  const rise = Math.abs(reach - before) / Math.min(reach, before) - NOISE;
  return before > 0 && rise > 0 && rise * rise > STEEPEST * STEEPEST * 2 * (1 - cosine);
}
