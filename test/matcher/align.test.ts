import { describe, expect, it } from "vitest";
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { composePoses } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { align } from "../../oracle/matcher/align.js";
import { perturb, scaled } from "../../oracle/simulation/alter.js";
import { emerald, marquise, princess, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";

function degreesOff(found, truth) {
  const { rotation } = composePoses(found, truth);
  return (Math.acos(Math.min(1, (rotation[0] + rotation[4] + rotation[8] - 1) / 2)) * 180) / Math.PI;
}

describe("the least-squares pose", () => {
  const designs = {
    brilliant: roundBrilliant(),
    marquise: marquise(),
    princess: princess(),
    emerald: emerald(),
    cube: box(2, 2, 2),
  };

  it.each(Object.keys(designs))(
    "is in the right basin of a nearly symmetric %s, with dust and at any scale",
    (name) => {
      const random = seededRandom(11);
      for (const factor of [1, 1, 1, 0.001, 1.7]) {
        const stone = perturb(designs[name], random, { degrees: 0.1, shiftMm: 0.003 });
        const pose = randomPose(random, 3);
        const options = { count: 5000, noiseMm: 0.004 * factor, strayPoints: 20, pose };
        expect(degreesOff(align(stone, simulateScan(scaled(stone, factor), random, options)), pose)).toBeLessThan(0.1);
      }
    },
  );

  it("is not drawn away by phantom points far off", () => {
    const random = seededRandom(12);
    const stone = perturb(designs.brilliant, random, { degrees: 0.1, shiftMm: 0.003 });
    const pose = randomPose(random, 3);
    const points = simulateScan(stone, random, { count: 3000, noiseMm: 0.002, pose });
    points.coordinates.set([900, 0, 0, 0, -5000, 40]);
    expect(degreesOff(align(stone, points), pose)).toBeLessThan(0.1);
  });

  it("is some finite pose for one point, or for points on a line", () => {
    for (const points of [
      [[1, 2, 3]],
      [
        [0, 0, 0],
        [1, 1, 1],
        [2, 2, 2],
      ],
    ].map(pointSetOf)) {
      expect(annulusAt(designs.brilliant, points, align(designs.brilliant, points)).width).toBeLessThan(10);
    }
  });
});
