import { describe, expect, it } from "vitest";
import { composePoses, identityPose } from "../../../oracle/geometry/pose.js";
import { norm, subtract } from "../../../oracle/geometry/vector.js";
import { orientationCount, orientations } from "../../../oracle/matcher/paper/orientations.js";
import { randomPose } from "../../../oracle/simulation/scan.js";
import { invertPose } from "../../support/geometry.js";
import { forRandomCases } from "../../support/seeded.js";

describe.each([
  [2, 0.05],
  [3, 0.35],
  [4, 1.5],
])("Lemma 12: the orientations in %i dimensions", (dimension, angle) => {
  const grid = [...orientations(dimension, angle)];

  it("come within the angle of any rotation", () => {
    // A turn by α in one plane moves the matrix by 2√2·sin(α/2), and turns in two planes move it further.
    const reach = 2 * Math.SQRT2 * Math.sin(angle / 2);
    forRandomCases(40, (random) => {
      const { rotation } = randomPose(random, dimension);
      expect(grid.some((turn) => norm(subtract(turn.rotation, rotation)) <= reach)).toBe(true);
    });
  });

  it("are rotations, about as many as estimated", () => {
    const error = (turn: (typeof grid)[number]) =>
      norm(subtract(composePoses(turn, invertPose(turn)).rotation, identityPose(dimension).rotation));
    expect(grid.filter((turn) => !(error(turn) < 1e-13))).toEqual([]);
    expect(Math.abs(grid.length / orientationCount(dimension, angle) - 1)).toBeLessThan(0.1);
  });
});
