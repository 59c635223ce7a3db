import { addScaled, scale, type Vector } from "../../geometry/vector.js";
import { BATCH, Kernel } from "../../kernel/kernel.js";
import { COUNT, FIRST_SUM, SUMS_LENGTH } from "../../kernel/layout.js";
import type { Placed } from "./placement.js";
import { square } from "./statistics.js";
import { type FacetPlane, loadSurface, type Surface } from "./surface.js";

/** A line of points, however noisy, says nothing of the slope across it. */
const LEAST_SPREAD_RATIO = 1e-6;

/** How the deviations rise along one principal axis of the points. */
interface Slope {
  readonly direction: Vector;
  /** The RMS distance of the points from their mean, along the axis. */
  readonly spreadMm: number;
  /** The gradient times the spread. Point noise gives this the same error as it gives the mean, independently. */
  readonly riseMm: number;
}

/** The least-squares plane through the deviations of some points on one facet. */
export interface PlaneFit {
  readonly count: number;
  /** The mean of the points, on the facet's plane. */
  readonly centre: Vector;
  readonly shiftMm: number;
  readonly slopes: readonly Slope[];
  /** The sum of squares that the plane leaves, in mm². */
  readonly leftOver: number;
}

/** One fit for each facet, through those of its points for which `include` is true and that rounding has not moved. */
export function fitFacets(surface: Surface, placed: Placed, include: (index: number) => boolean): PlaneFit[] {
  const { facets, onEdge } = placed;
  const groups = new Int32Array(facets);
  for (let index = 0; index < groups.length; index++) if (!include(index) || onEdge?.[index]) groups[index] = -1;
  const sums = sumGroups(surface, placed, groups, surface.planes.length);
  return surface.planes.map((plane, facet) => fitOfSums(plane, sums, facet));
}

/** The sums of each group of points, which lie on one facet. `groups` has each point's, or -1 to leave it out. */
export function sumGroups(
  surface: Surface,
  placed: Omit<Placed, "distances">,
  groups: Int32Array,
  groupCount: number,
): Float64Array {
  return Kernel.bare((kernel) => {
    loadSurface(kernel, surface);
    const sums = kernel.doubles(SUMS_LENGTH * groupCount);
    const [positions, deviations] = [kernel.room(3 * BATCH), kernel.room(BATCH)];
    const [facets, own] = [kernel.ints(BATCH), kernel.ints(BATCH)];
    for (let start = 0; start < groups.length; start += BATCH) {
      const end = Math.min(groups.length, start + BATCH);
      positions.set(placed.positions.subarray(3 * start, 3 * end));
      deviations.set(placed.deviationsMm.subarray(start, end));
      facets.set(placed.facets.subarray(start, end));
      own.set(groups.subarray(start, end));
      kernel.run.sumGroups(
        positions.byteOffset,
        facets.byteOffset,
        deviations.byteOffset,
        own.byteOffset,
        end - start,
        sums.byteOffset,
      );
    }
    return sums.slice();
  });
}

/** In a group's sums, `u` and `v` run from the plane's middle along its two axes, and `d` is the deviation. */
export function fitOfSums({ middle, along, across }: FacetPlane, sums: Float64Array, group: number): PlaneFit {
  const count = sums[SUMS_LENGTH * group + COUNT] | 0;
  if (count === 0) return { count, centre: middle, shiftMm: 0, slopes: [], leftOver: 0 };
  const at = SUMS_LENGTH * group + FIRST_SUM;
  const u = sums[at] / count;
  const v = sums[at + 1] / count;
  const shiftMm = sums[at + 2] / count;
  const axes = principalAxes(sums[at + 3] / count - u * u, sums[at + 4] / count - u * v, sums[at + 5] / count - v * v);
  const ud = sums[at + 6] / count - u * shiftMm;
  const vd = sums[at + 7] / count - v * shiftMm;
  const slopes: Slope[] = [];
  let explained = square(shiftMm);
  for (const { cos, sin, variance } of axes) {
    const spreadMm = Math.sqrt(variance);
    const riseMm = (cos * ud + sin * vd) / spreadMm;
    slopes.push({ direction: addScaled(scale(along, cos), sin, across), spreadMm, riseMm });
    explained += square(riseMm);
  }
  const centre = addScaled(addScaled(middle, u, along), v, across);
  return { count, centre, shiftMm, slopes, leftOver: Math.max(0, sums[at + 8] - count * explained) };
}

/** The eigenvectors of a covariance in the plane, but for those along which the points do not spread. */
function principalAxes(uu: number, uv: number, vv: number) {
  const halfGap = Math.sqrt(square((uu - vv) / 2) + uv * uv);
  const major = (uu + vv) / 2 + halfGap;
  const minor = (uu + vv) / 2 - halfGap;
  if (!(major > 0)) return [];
  const x = uu >= vv ? major - vv : uv;
  const y = uu >= vv ? uv : major - uu;
  const length = Math.sqrt(x * x + y * y);
  const first = { cos: length > 0 ? x / length : 1, sin: length > 0 ? y / length : 0, variance: major };
  return minor > LEAST_SPREAD_RATIO * major ? [first, { cos: -first.sin, sin: first.cos, variance: minor }] : [first];
}
