import { describe, expect, it } from "vitest";
import { InputError } from "../../../oracle/errors.js";
import { annulusAt } from "../../../oracle/geometry/gauge.js";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import { identityPose } from "../../../oracle/geometry/pose.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { zeros } from "../../../oracle/geometry/vector.js";
import { hasPointOnEveryFacet } from "../../../oracle/matcher/paper/measures.js";
import { gridMatch, slabMatch } from "../../../oracle/matcher/paper/methods.js";
import { perturb, scaled } from "../../../oracle/simulation/alter.js";
import { manyFacetedBrilliant, roundBrilliant } from "../../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { box, randomPolytope } from "../../../oracle/simulation/shapes.js";
import { admissiblePose, descend, isAdmissible, listOf } from "../../support/annulus.js";
import { invertPose } from "../../support/geometry.js";
import { forRandomCases } from "../../support/seeded.js";

const still = { rotate: false };

describe("Theorem 5: the grid under translation", () => {
  it.each([
    [1, 0.001],
    [2, 0.05],
    [3, 0.3],
    [4, 0.7],
    [5, 1],
  ])("certifies a width in %i dimensions that no pose beats by 1 + %d", (dimension, eps) => {
    forRandomCases(dimension < 5 ? 3 : 1, (random) => {
      const polytope = perturb(box(...zeros(dimension).fill(1)), random, { degrees: 4, shiftMm: 0.05 });
      const pose = randomPose(random, dimension, { rotate: false, shiftMm: 1e4 });
      const points = simulateScan(scaled(polytope, random.uniform(0.5, 2)), random, {
        count: 150,
        noiseMm: 0.01,
        pose,
      });
      const match = gridMatch(polytope, points, { eps, ...still });
      const rival = descend(polytope, points, random, { start: invertPose(pose), ...still });
      expect(match).toMatchObject({ certified: true, ...annulusAt(polytope, points, match.pose) });
      expect(match.width).toBeLessThanOrEqual((1 + eps) * match.lowerBound);
      expect(match.lowerBound).toBeLessThanOrEqual(rival.width);
    });
  });

  it("claims no false bound, and keeps its centre in the hull, on partial and sparse scans", () => {
    let uncertified = 0;
    forRandomCases(40, (random) => {
      const polygon = randomPolytope(random, 2, 6 + random.integer(5));
      const whole = listOf(simulateScan(polygon, random, { count: 6 + random.integer(40), noiseMm: 0.02 }));
      const kept = whole.sort(([a], [b]) => a - b).slice(0, 3 + random.integer(whole.length));
      const points = pointSetOf(kept);
      const match = slabMatch(polygon, points, { eps: 0.6, budget: 1e8, ...still });
      expect(isAdmissible(points, match.pose, 1e-9)).toBe(true);
      for (let trial = 0; trial < 5; trial++) {
        const start = admissiblePose(points, random, identityPose(2).rotation);
        expect(match.lowerBound).toBeLessThanOrEqual(
          descend(polygon, points, random, { start, ...still, steps: 100 }).width,
        );
      }
      uncertified += Number(!match.certified);
    });
    expect(uncertified).toBeGreaterThan(0);
  });

  it("certifies a stone with slivers that no point falls on", () => {
    const stone = manyFacetedBrilliant();
    const points = simulateScan(stone, seededRandom(1), { count: 1000, noiseMm: 0.002 });
    expect(hasPointOnEveryFacet(stone, points, [0, 0, 0])).toBe(false);
    expect(gridMatch(stone, points, { eps: 1, ...still }).certified).toBe(true);
  });

  it("takes a scan without noise as exact", () => {
    const points = simulateScan(box(1, 2), seededRandom(1), { count: 100 });
    expect(gridMatch(box(1, 2), points, still)).toMatchObject({ width: expect.closeTo(0, 12), lowerBound: 0 });
  });
});

describe("Theorem 8: the slab scheme", () => {
  it("gives the grid's width and bound", () => {
    forRandomCases(8, (random) => {
      const polygon = randomPolytope(random, 2);
      const points = simulateScan(polygon, random, { count: 300, noiseMm: 0.02 });
      const { width, lowerBound } = gridMatch(polygon, points, { eps: 0.2, ...still });
      const same = { width: expect.closeTo(width, 11), lowerBound: expect.closeTo(lowerBound, 11), certified: true };
      expect(slabMatch(polygon, points, { eps: 0.2, ...still })).toMatchObject(same);
    });
  });
});

describe("Theorem 13: the grid of orientations", () => {
  it.each([gridMatch, slabMatch])("round %o certifies a turned polygon", (method) => {
    forRandomCases(2, (random) => {
      const polygon = perturb(box(2, 2.3), random, { degrees: 6, shiftMm: 0.1 });
      const pose = randomPose(random, 2);
      const points = simulateScan(polygon, random, { count: 80, noiseMm: 0.08, pose });
      const match = method(polygon, points, { eps: 1 });
      const rival = descend(polygon, points, random, { start: invertPose(pose), rotate: true });
      expect(match).toMatchObject({ certified: true, ...annulusAt(polygon, points, match.pose) });
      expect(match.lowerBound).toBeLessThanOrEqual(rival.width);
    });
  });
});

describe("the paper's methods refuse", () => {
  const stone = roundBrilliant();
  const scan = simulateScan(stone, seededRandom(1), { count: 2000, noiseMm: 0.002 });

  it("a run that is too long, and give its size", () => {
    expect(() => gridMatch(stone, scan)).toThrow(
      /at least \d\.\de\d+ orientations × .* centres for 2000 points, about/,
    );
    expect(() => gridMatch(stone, scan, { eps: 0.001, ...still })).toThrow(
      /too long: \d\.\de\d+ centres .* larger eps/,
    );
    expect(() => gridMatch(stone, scan, { eps: 1, budget: 1000, ...still })).toThrow(/the limit is 1000\./);
  });

  it.each([
    ["slabs in space", () => slabMatch(stone, scan), /works in 2 dimensions/],
    ["another dimension", () => gridMatch(box(1, 1), scan), /scan has 3 dimensions and the reference has 2/],
    ["no points", () => gridMatch(stone, { dimension: 3, coordinates: new Float64Array() }), /empty/],
    ["an eps of zero", () => gridMatch(stone, scan, { eps: 0 }), /above 0/],
  ])("%s", (_, run, message) => {
    expect(run).toThrow(message);
    expect(run).toThrow(InputError);
  });
});
