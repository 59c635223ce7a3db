import { describe, expect, it } from "vitest";
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { polytopeFromHalfspaces } from "../../oracle/geometry/polytope.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { marquise, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { listOf } from "../support/annulus.js";
import { runInProcess } from "../support/in-process.js";
import { fileWith, referenceFile, scanFile } from "../support/stone-files.js";

// A triangle whose centroid is far from the origin of its file.
const planes = {
  normals: [
    [-1, 0],
    [0, -1],
    [3, 4],
  ],
  offsets: [-10, -20, 122],
};
const triangle = polytopeFromHalfspaces({
  dimension: 2,
  normals: Float64Array.from(planes.normals.flat()),
  offsets: Float64Array.from(planes.offsets),
});
const random = seededRandom(1);
const points = simulateScan(triangle, random, {
  count: 500,
  noiseMm: 0.01,
  pose: randomPose(random, 2, { rotate: false }),
});
const planar = [fileWith(JSON.stringify(planes), "json"), fileWith(JSON.stringify({ points: listOf(points) }), "json")];

describe("facetproof match", () => {
  it.each(["search", "grid", "slab", "constant"])(
    "gives a pose in the reference file's coordinates by %s",
    async (method) => {
      const answer = await runInProcess("match", ...planar, "--method", method, "--no-rotation");
      const pose = {
        rotation: Float64Array.from(answer.rotation.flat()),
        translation: triangle.centroid.map((value, axis) => answer.translation[axis] - value),
      };
      expect(annulusAt(triangle, points, pose).width).toBeCloseTo(answer.width, 10);
      expect(answer.width).toBeLessThan(0.2);
      expect(answer).toMatchObject({ status: 0, certified: method !== "constant" });
      expect(answer.width <= 1.05 * answer.lowerBound).toBe(answer.certified);
    },
  );

  it("says so when the budget ends before the proof", async () => {
    const answer = await runInProcess("match", referenceFile(roundBrilliant()), scanFile(marquise()), "--budget", 300);
    expect(answer).toMatchObject({ status: 0, certified: false, messages: expect.stringMatching(/Raise --budget/) });
  });

  it.each([
    [["--eps", "0"], /--eps: expected a number above zero/],
    [["--eps", "fine"], /--eps: expected a number/],
    [["--method", "guess"], /--method: expected one of search, grid/],
  ])("refuses %j", async (flags, message) => {
    expect(await runInProcess("match", ...planar, ...flags)).toEqual({
      status: 2,
      error: expect.stringMatching(message),
    });
  });
});
