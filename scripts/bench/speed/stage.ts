import { pointAt, pointCount, pointSetOf } from "../../../oracle/geometry/points.js";
import { applyPose } from "../../../oracle/geometry/pose.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../../oracle/geometry/types.js";
import { addScaled, scale, tangentsOf } from "../../../oracle/geometry/vector.js";
import { search } from "../../../oracle/matcher/search.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { planesOf } from "../../../oracle/verdict/measure/surface.js";
import { markdownTable } from "../table.js";
import { type Stone, timed } from "./timing.js";

const POINTS = 20_000;

/** The search on scans that keep a few points of the stage, one scan a row. */
export function stageTimes(stones: readonly Stone[], counts: readonly number[]): string {
  const rows = stones.flatMap(({ name, polytope }) =>
    counts.map((count) => {
      const scan = onStage(polytope, count);
      const { ms, result } = timed(() => search(polytope, scan));
      return [name, count, result.width, result.certified ? "yes" : "no", result.work, ms];
    }),
  );
  return markdownTable(["Stone", "Stage points", "Width", "Certified", "Work", "Search, ms"], rows);
}

/** The stage's points lie in the plane of the largest facet, at 1 to 1.2 times the stone's reach. */
function onStage(polytope: Polytope, count: number): PointSet {
  const random = seededRandom(count);
  const { normal, heightMm } = planesOf(polytope).reduce((a, b) => (b.areaMm2 > a.areaMm2 ? b : a));
  const [along, across] = tangentsOf(normal);
  const scan = simulateScan(polytope, random, { count: POINTS, noiseMm: 0.002 });
  const stone = Array.from({ length: pointCount(scan) }, (_, index) => pointAt(scan, index));
  const reachMm = stone.reduce((most, point) => Math.max(most, Math.hypot(...point)), 0);
  const stage = Array.from({ length: count }, () => {
    const [radiusMm, turn] = [reachMm * random.uniform(1, 1.2), random.uniform(0, 2 * Math.PI)];
    const place = addScaled(scale(normal, heightMm), radiusMm * Math.cos(turn), along);
    return addScaled(place, radiusMm * Math.sin(turn), across);
  });
  return applyPose(randomPose(random, 3), pointSetOf([...stone, ...stage]));
}
