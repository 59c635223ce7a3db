import { describe, expect, it } from "vitest";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../../oracle/geometry/polytope.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { marquise, roundBrilliant } from "../../../oracle/simulation/cuts.js";
import { simulateScan } from "../../../oracle/simulation/scan.js";
import { box, randomPolytope } from "../../../oracle/simulation/shapes.js";
import { inSearchFrame } from "./setting.js";

const EFFORT = { points: 2048, boxes: 1500 };
const spike = polytopeFromPoints(
  pointSetOf([
    [1, 0, 0],
    [-1, 1, 0],
    [-1, -1, 0],
    [0, 0, 9],
  ]),
);
const SHAPES = { brilliant: roundBrilliant(), marquise: marquise(), box: box(1, 2, 3), spike };

/** The greatest inner radius that a random walk over admissible poses finds. */
function climb(random, knowledge, measure, widest = Infinity) {
  let best = { inner: 0, pose: { quaternion: [1, 0, 0, 0], centre: [0, 0, 0] } };
  for (let step = 0; step < 600; step++) {
    const size = 2 ** random.uniform(-6, 0);
    const shake = (values) => values.map((value) => value + size * random.normal());
    const pose = { quaternion: shake(best.pose.quaternion), centre: shake(best.pose.centre) };
    const { inner, width } = measure(pose);
    if (inner > best.inner && width <= widest && knowledge.hull.contains(pose.centre)) best = { inner, pose };
  }
  return best.inner;
}

describe("the cap on the inner radius", () => {
  it.each(Object.keys(SHAPES))("holds for a %s against sparse scans of it and of other shapes", (name) => {
    const random = seededRandom(7);
    const scanned = [SHAPES[name], SHAPES[name], roundBrilliant(), randomPolytope(random, 3, 6)];
    for (const [index, shape] of scanned.entries()) {
      const points = simulateScan(shape, random, { count: [400, 12, 200, 40][index], noiseMm: 0.005 });
      inSearchFrame(SHAPES[name], points, 3, ({ knowledge, measure }) => {
        knowledge.lowerInnerCap(EFFORT);
        const reached = climb(random, knowledge, measure);
        expect(reached).toBeGreaterThan(0);
        expect(knowledge.innerCap).toBeGreaterThanOrEqual(reached);
      });
    }
  });

  it("stays near the truth among points of a stage, and holds at every pose that is narrow enough", () => {
    const random = seededRandom(9);
    const stone = simulateScan(SHAPES.marquise, random, { count: 10_000, noiseMm: 0.002 });
    const table = Math.max(...stone.coordinates.filter((_, at) => at % 3 === 2));
    const stage = [0, 1, 2, 3, 4, 5].flatMap((turn) => [5.2 * Math.cos(turn), 5.2 * Math.sin(turn), table]);
    const points = { dimension: 3, coordinates: Float64Array.of(...stone.coordinates, ...stage) };
    inSearchFrame(SHAPES.marquise, points, 3, ({ knowledge, measure }) => {
      const { inner, width } = knowledge.start.annulus;
      knowledge.lowerInnerCap(EFFORT);
      expect(knowledge.innerCap / inner).toBeGreaterThan(1.5);
      // A little under the start's radius, so that the core must hold the start for the cap to be true.
      knowledge.lowerInnerCapByCore(EFFORT, 0.95 * inner, width);
      expect(knowledge.innerCap / inner).toBeLessThan(1.05);
      expect(knowledge.innerCap).toBeGreaterThanOrEqual(Math.max(inner, climb(random, knowledge, measure, width)));
    });
  });

  it("is within 3% of the truth for a whole scan of a brilliant", () => {
    const points = simulateScan(SHAPES.brilliant, seededRandom(8), { count: 5000, noiseMm: 0.002 });
    inSearchFrame(SHAPES.brilliant, points, 3, ({ knowledge }) => {
      knowledge.lowerInnerCap(EFFORT);
      expect(knowledge.innerCap / knowledge.start.annulus.inner).toBeGreaterThanOrEqual(1);
      expect(knowledge.innerCap / knowledge.start.annulus.inner).toBeLessThan(1.03);
    });
  });
});
