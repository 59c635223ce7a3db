import { describe, expect, it } from "vitest";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose, composePoses, quaternionOfRotation, rotationOfQuaternion } from "../../oracle/geometry/pose.js";
import { norm, subtract } from "../../oracle/geometry/vector.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { randomDirection } from "../../oracle/simulation/shapes.js";
import { invertPose } from "../support/geometry.js";
import { forRandomCases } from "../support/seeded.js";

describe("a pose", () => {
  it("composes in order, and its inverse undoes it", () => {
    forRandomCases(50, (random) => {
      const dimension = 1 + random.integer(6);
      const [first, second] = [randomPose(random, dimension), randomPose(random, dimension)];
      const point = pointSetOf([randomDirection(random, dimension)]);
      const back = applyPose(invertPose(composePoses(second, first)), applyPose(second, applyPose(first, point)));
      expect(norm(subtract(back.coordinates, point.coordinates))).toBeLessThan(1e-12);
    });
  });

  it("turns x towards y for a quaternion about z, of any length", () => {
    expect(Array.from(rotationOfQuaternion([3, 0, 0, 3]))).toEqual([0, -1, 0, 1, 0, 0, 0, 0, 1]);
  });

  it("goes to a quaternion and back, a half turn too", () => {
    forRandomCases(100, (random) => {
      const halfTurn = rotationOfQuaternion([0, ...randomDirection(random, 3)]);
      for (const rotation of [halfTurn, randomPose(random, 3).rotation]) {
        const quaternion = quaternionOfRotation(rotation);
        expect(quaternion[0]).toBeGreaterThanOrEqual(0);
        expect(norm(subtract(rotationOfQuaternion(quaternion), rotation))).toBeLessThan(1e-14);
      }
    });
  });
});
