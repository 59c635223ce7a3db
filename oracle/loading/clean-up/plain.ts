import { Moments } from "../../enrolment/moments.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { View } from "./view.js";

/** One point in a thousand, which is what a verdict may drop, is then met four times. */
const SAMPLE = 4000;
const SAMPLE_FOR_VIEW = 200;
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
  return stepsIn(coordinates, Math.max(1, count / SAMPLE), view) <= MOST_STEPS;
}

/**
 * Compares each point with the one before it in its direction. It runs once in a process, mostly before the engine has
 * compiled it, so it calls next to nothing. Directions are squares on an octahedron, whose two halves lie side by side.
 */
function stepsIn(coordinates: Float64Array, stride: number, { centre, rows }: View): number {
  const [cx, cy, cz] = Array.from(centre);
  const [xx, , , yx, yy, , zx, zy, zz] = Array.from(rows);
  const count = coordinates.length / 3;
  const half = Math.ceil(Math.sqrt(count / stride / (4 * POINTS_PER_DIRECTION)));
  const side = 2 * half + 1;
  const last = new Float64Array(8 * (side * side + 1));
  let steps = 0;
  for (let place = 0; place < count && steps <= MOST_STEPS; place += stride) {
    // What was added to a file stands at either end, and is best met with the stone already in place.
    const from = 3 * (((place | 0) + (count >> 1)) % count);
    const a = coordinates[from] - cx;
    const b = coordinates[from + 1] - cy;
    const x = xx * a;
    const y = yx * a + yy * b;
    const z = zx * a + zy * b + zz * (coordinates[from + 2] - cz);
    const reach = Math.sqrt(x * x + y * y + z * z);
    const unit = half / ((x < 0 ? -x : x) + (y < 0 ? -y : y) + (z < 0 ? -z : z));
    const at = 8 * (((x * unit + half) | 0) * side + ((y * unit + half) | 0)) + (z < 0 ? 4 : 0);
    // A speck may have a direction to itself, so the first point in one is compared with the next direction's.
    const other = last[at] > 0 ? at : last[at + 8] > 0 ? at + 8 : at - 8;
    const before = other >= 0 ? last[other] : 0;
    const rise = (reach > before ? reach / before : before / reach) - 1 - NOISE;
    if (before > 0 && rise > 0) {
      const cosine = (x * last[other + 1] + y * last[other + 2] + z * last[other + 3]) / (reach * before);
      if (rise * rise > STEEPEST * STEEPEST * 2 * (1 - cosine)) {
        // It does not take the other's place, so that every point of a speck counts.
        steps++;
        continue;
      }
    }
    last[at] = reach;
    last[at + 1] = x;
    last[at + 2] = y;
    last[at + 3] = z;
  }
  return steps;
}
