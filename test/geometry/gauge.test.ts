import { describe, expect, it } from "vitest";
import { annulusAt, convexDistance, convexDistances } from "../../oracle/geometry/gauge.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box, randomPolytope } from "../../oracle/simulation/shapes.js";
import { invertPose } from "../support/geometry.js";
import { forRandomCases } from "../support/seeded.js";

describe("convex distance", () => {
  it("differs one way and back for a triangle", () => {
    const triangle = polytopeFromPoints({ dimension: 2, coordinates: Float64Array.of(2, 0, -1, 1, -1, -1) });
    expect(convexDistance(triangle, [4, 0])).toBeCloseTo(2, 12);
    expect(convexDistance(triangle, [-4, 0])).toBeCloseTo(4, 12);
  });

  it("is the scale of the copy that a point lies on, at the pose that undoes the scanner's", () => {
    forRandomCases(12, (random) => {
      const polytope = randomPolytope(random, 1 + random.integer(4));
      const pose = randomPose(random, polytope.dimension);
      const points = simulateScan(scaled(polytope, 1.7), random, { count: 20, pose });
      for (const distance of convexDistances(polytope, points, invertPose(pose))) expect(distance).toBeCloseTo(1.7, 9);
    });
  });

  it("gives an annulus from the nearest point to the farthest", () => {
    const points = pointSetOf([
      [0.5, 0],
      [1, -6],
    ]);
    const { inner, outer, width } = annulusAt(box(1, 2), points, identityPose(2));
    expect([inner, outer, width]).toEqual([0.5, 3, 2.5].map((value) => expect.closeTo(value, 12)));
  });
});
