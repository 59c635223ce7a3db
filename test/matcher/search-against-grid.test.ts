/** No bound may exceed a width that anyone reaches: the paper's grid, a random descent, or the search from elsewhere. */
import { describe, expect, it } from "vitest";
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import type { Random } from "../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../oracle/geometry/types.js";
import { zeros } from "../../oracle/geometry/vector.js";
import type { Match } from "../../oracle/matcher/match.js";
import { gridMatch, slabMatch } from "../../oracle/matcher/paper/methods.js";
import { search } from "../../oracle/matcher/search.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { descend, isAdmissible, planeRotation } from "../support/annulus.js";
import { type OddScan, oddScan, SAMPLINGS } from "../support/odd-scans.js";
import { forRandomCases } from "../support/seeded.js";

const ROUNDING = 1e-9;

function expectReal(polytope: Polytope, points: PointSet, match: Match): Match {
  expect(Math.abs(annulusAt(polytope, points, match.pose).width - match.width)).toBeLessThan(ROUNDING * match.outer);
  expect(isAdmissible(points, match.pose, 1e-7)).toBe(true);
  return match;
}

function expectNoBoundBeaten(matches: readonly Match[], otherWidths: readonly number[] = []): void {
  const narrowest = Math.min(...matches.map(({ width }) => width), ...otherWidths);
  for (const { lowerBound, outer } of matches) expect(lowerBound).toBeLessThanOrEqual(narrowest + ROUNDING * outer);
}

/** Searches as given, then in another frame from a misleading start: once for a tight bound, and once cut short. */
function searchThreeWays({ polytope, points }: OddScan, random: Random, rotate: boolean, budget: number): Match[] {
  const moved = applyPose(randomPose(random, polytope.dimension, { rotate, shiftMm: 1 }), points);
  const start = randomPose(random, polytope.dimension, { rotate });
  return [
    expectReal(polytope, points, search(polytope, points, { rotate, budget })),
    expectReal(polytope, moved, search(polytope, moved, { rotate, budget, start, eps: 0.001 })),
    expectReal(polytope, moved, search(polytope, moved, { rotate, budget: random.integer(200), start, eps: 0.3 })),
  ];
}

function skewedBox(random: Random, dimension: number): Polytope {
  return perturb(box(...zeros(dimension).map(() => random.uniform(1, 1.3))), random, { degrees: 5, shiftMm: 0.05 });
}

describe("the search beside the paper's grid", () => {
  it.each([
    { dimension: 2, rotate: false, eps: 0.02, runs: 5 },
    { dimension: 2, rotate: true, eps: 1, runs: 2 },
    { dimension: 3, rotate: false, eps: 0.25, runs: 3 },
    { dimension: 4, rotate: false, eps: 0.7, runs: 2 },
  ])("certifies an interval that overlaps the grid's: $dimension dimensions, turning $rotate", (example) => {
    const { dimension, rotate, eps, runs } = example;
    forRandomCases(runs, (random) => {
      const polytope = skewedBox(random, dimension);
      const pose = randomPose(random, dimension, { rotate });
      const points = simulateScan(polytope, random, { count: 40 * dimension, noiseMm: 0.04, pose });
      const method = dimension === 2 ? slabMatch : gridMatch;
      const matches = [search(polytope, points, { rotate, eps: 0.001 }), method(polytope, points, { rotate, eps })];
      expect(matches.map(({ certified }) => certified)).toEqual([true, true]);
      expectNoBoundBeaten(matches);
    });
  });
});

describe.each([
  { dimension: 2, rotate: false, budget: 20_000, certifies: true },
  { dimension: 2, rotate: true, budget: 20_000, certifies: true },
  { dimension: 3, rotate: false, budget: 20_000, certifies: true },
  { dimension: 3, rotate: true, budget: 2000, certifies: false },
  { dimension: 4, rotate: false, budget: 2000, certifies: false },
  { dimension: 5, rotate: false, budget: 1000, certifies: false },
  { dimension: 6, rotate: false, budget: 1000, certifies: false },
])("the search in $dimension dimensions, turning $rotate", ({ dimension, rotate, budget, certifies }) => {
  it(`claims no false bound on odd scans${certifies ? ", and certifies each" : ""}`, () => {
    forRandomCases(1, (random) => {
      for (const [name, sampling] of Object.entries(SAMPLINGS)) {
        const scan = oddScan(random, dimension, sampling, rotate);
        const { polytope, points, made } = scan;
        const matches = searchThreeWays(scan, random, rotate, budget);
        const starts = [made, matches[0].pose].filter((pose) => isAdmissible(points, pose));
        const descents = starts.map((start) => descend(polytope, points, random, { start, rotate, steps: 60 }).width);
        expectNoBoundBeaten(matches, descents);
        if (certifies) expect(matches[0].certified, name).toBe(true);
      }
    });
  });
});

describe("the search from the wrong one of a cube's nearly equal poses", () => {
  it("does not rule out the right one", () => {
    forRandomCases(4, (random) => {
      const cube = perturb(box(1, 1, 1), random, { degrees: 0.3, shiftMm: 0.002 });
      const points = simulateScan(cube, random, { count: 600, noiseMm: 0.0005 });
      const right = annulusAt(cube, points, planeRotation(3, 0, 1, 0));
      const start = planeRotation(3, 0, 1 + random.integer(2), ((1 + random.integer(3)) * Math.PI) / 2);
      const match = expectReal(cube, points, search(cube, points, { start }));
      expect(annulusAt(cube, points, start).width).toBeGreaterThan(1.5 * right.width);
      expect(match.certified).toBe(true);
      expectNoBoundBeaten([match], [right.width]);
    });
  });
});
