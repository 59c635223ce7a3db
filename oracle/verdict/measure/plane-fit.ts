import { addScaled, scale, type Vector } from "../../geometry/vector.js";
import type { Placed } from "./placement.js";
import { square } from "./statistics.js";
import type { FacetPlane } from "./surface.js";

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

/** Running sums of a facet's points: `u` and `v` from its middle along its two axes, and `d` the deviation. */
export class PlaneSums {
  count = 0;
  private u = 0;
  private v = 0;
  private d = 0;
  private uu = 0;
  private uv = 0;
  private vv = 0;
  private ud = 0;
  private vd = 0;
  private dd = 0;

  constructor(private readonly plane: FacetPlane) {}

  add({ positions, deviationsMm }: Placed, index: number): void {
    const { middle, along, across } = this.plane;
    const x = positions[3 * index] - middle[0];
    const y = positions[3 * index + 1] - middle[1];
    const z = positions[3 * index + 2] - middle[2];
    const u = x * along[0] + y * along[1] + z * along[2];
    const v = x * across[0] + y * across[1] + z * across[2];
    const d = deviationsMm[index];
    this.count++;
    this.u += u;
    this.v += v;
    this.d += d;
    this.uu += u * u;
    this.uv += u * v;
    this.vv += v * v;
    this.ud += u * d;
    this.vd += v * d;
    this.dd += d * d;
  }

  fit(): PlaneFit {
    const { count, plane } = this;
    if (count === 0) return { count, centre: plane.middle, shiftMm: 0, slopes: [], leftOver: 0 };
    const [u, v, shiftMm] = [this.u / count, this.v / count, this.d / count];
    const axes = principalAxes(this.uu / count - u * u, this.uv / count - u * v, this.vv / count - v * v);
    const [ud, vd] = [this.ud / count - u * shiftMm, this.vd / count - v * shiftMm];
    const slopes = axes.map(({ cos, sin, spreadMm }) => ({
      direction: addScaled(scale(plane.along, cos), sin, plane.across),
      spreadMm,
      riseMm: (cos * ud + sin * vd) / spreadMm,
    }));
    const explained = slopes.reduce((total, slope) => total + square(slope.riseMm), square(shiftMm));
    const centre = addScaled(addScaled(plane.middle, u, plane.along), v, plane.across);
    return { count, centre, shiftMm, slopes, leftOver: Math.max(0, this.dd - count * explained) };
  }
}

/** One fit for each facet, through those of its points for which `include` is true and that rounding has not moved. */
export function fitFacets(
  planes: readonly FacetPlane[],
  placed: Placed,
  include: (index: number) => boolean,
): PlaneFit[] {
  const sums = planes.map((plane) => new PlaneSums(plane));
  for (let index = 0; index < placed.facets.length; index++) {
    if (include(index) && !placed.onEdge?.[index]) sums[placed.facets[index]].add(placed, index);
  }
  return sums.map((facet) => facet.fit());
}

/** The eigenvectors of a covariance in the plane, but for those along which the points do not spread. */
function principalAxes(uu: number, uv: number, vv: number) {
  const halfGap = Math.sqrt(square((uu - vv) / 2) + uv * uv);
  const [major, minor] = [(uu + vv) / 2 + halfGap, (uu + vv) / 2 - halfGap];
  const [x, y] = uu >= vv ? [major - vv, uv] : [uv, major - uu];
  const length = Math.sqrt(x * x + y * y);
  const [cos, sin] = length > 0 ? [x / length, y / length] : [1, 0];
  return [
    { cos, sin, variance: major },
    { cos: -sin, sin: cos, variance: minor },
  ]
    .filter(({ variance }) => variance > 0 && variance > LEAST_SPREAD_RATIO * major)
    .map((axis) => ({ cos: axis.cos, sin: axis.sin, spreadMm: Math.sqrt(axis.variance) }));
}
