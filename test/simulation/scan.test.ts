import { describe, expect, it } from "vitest";
import { convexDistances, facetToward } from "../../oracle/geometry/gauge.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { cross, dot, mean, norm, rowAt } from "../../oracle/geometry/vector.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { listOf } from "../support/annulus.js";

describe("a simulated scan", () => {
  it.each([[[1, 3]], [[1, 2, 4]], [[1, 2, 3, 4]]])("gives each facet of the box %j its share by area", (halfSides) => {
    const body = box(...halfSides);
    const facets = listOf(simulateScan(body, seededRandom(1), { count: 10_000 })).map((p) => facetToward(body, p));
    const total = body.facets.reduce((sum, { area }) => sum + area, 0);
    for (const [facet, { area }] of body.facets.entries()) {
      const expected = (10_000 * area) / total;
      expect(Math.abs(facets.filter((met) => met === facet).length - expected)).toBeLessThan(4 * Math.sqrt(expected));
    }
  });

  it("has the stated noise, calibration error and dust", () => {
    const cube = box(1, 1, 1);
    const options = { count: 10_010, noiseMm: 0.001, scaleError: 0.002, strayPoints: 10 };
    const distances = convexDistances(cube, simulateScan(cube, seededRandom(1), options), identityPose(3));
    const errors = distances.slice(10).map((distance) => distance - 1.002);
    expect(Math.min(...distances.slice(0, 10))).toBeGreaterThan(1.015);
    expect(norm(errors) / 100 / 0.001).toBeCloseTo(1, 1);
  });

  it("shows a facet's systematic error in all of that facet's points alike", () => {
    const cube = box(1, 1, 1);
    const points = listOf(simulateScan(cube, seededRandom(1), { count: 600, facetShiftMm: 0.01 }));
    const heights = points.filter(([x, y, z]) => x > 0 && Math.max(Math.abs(y), Math.abs(z)) < 0.9).map(([x]) => x);
    expect(Math.max(...heights) - Math.min(...heights)).toBeLessThan(1e-12);
    expect(Math.abs(heights[0] - 1)).toBeGreaterThan(1e-5);
  });

  it("is posed by rotations that favour no direction and never reflect", () => {
    const random = seededRandom(1);
    const rotations = Array.from({ length: 2000 }, () => randomPose(random, 3).rotation);
    const volumes = rotations.map((rows) => dot(rowAt(rows, 0, 3), cross(rowAt(rows, 1, 3), rowAt(rows, 2, 3))));
    expect(Math.min(...volumes)).toBeCloseTo(1, 12);
    expect(norm(mean(rotations))).toBeLessThan(0.08);
  });
});
