/** The paper's inequalities, numbered as in docs/paper.md. A witness that is no optimum only makes a test stricter. */
import { describe, expect, it } from "vitest";
import { annulusAt, convexDistance } from "../../../oracle/geometry/gauge.js";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../../oracle/geometry/polytope.js";
import { composePoses, identityPose } from "../../../oracle/geometry/pose.js";
import type { Random } from "../../../oracle/geometry/random.js";
import type { Polytope, Pose } from "../../../oracle/geometry/types.js";
import { addScaled, scale, subtract, zeros } from "../../../oracle/geometry/vector.js";
import { annulusAtCentre, constantFactorAnnulus, minBall } from "../../../oracle/matcher/paper/balls.js";
import { centreAt, centreCount, gridOver, searchRegion } from "../../../oracle/matcher/paper/grid.js";
import { asymmetry, bottleneckAngle, hasPointOnEveryFacet, slimness } from "../../../oracle/matcher/paper/measures.js";
import {
  angleOfGrowth,
  growthUnderRotation,
  scaleForWidth,
  tolerableAngle,
} from "../../../oracle/matcher/paper/turning.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { box, randomDirection, randomPolytope } from "../../../oracle/simulation/shapes.js";
import { descend, listOf, planeRotation } from "../../support/annulus.js";
import { invertPose } from "../../support/geometry.js";
import { forRandomCases } from "../../support/seeded.js";

const ROUNDING = 1e-9;

/** A noisy scan with a point on every facet, and a nearly best annulus of it. */
function sampled(random: Random) {
  const dimension = 2 + random.integer(2);
  const polytope = randomPolytope(random, dimension, dimension + 1 + random.integer(4));
  const middles = polytope.facets.map(({ middle }) => middle);
  const noiseMm = 0.01 / Math.max(...polytope.rows.map(Math.abs));
  const points = pointSetOf([...middles, ...listOf(simulateScan(polytope, random, { count: 40, noiseMm }))]);
  const { pose } = descend(polytope, points, random, { start: identityPose(dimension), rotate: false, steps: 150 });
  return { polytope, points, best: annulusAtCentre(polytope, points, scale(pose.translation, -1)) };
}

function closeness(polytope: Polytope, a: number[], b: number[]): number {
  return Math.max(convexDistance(polytope, subtract(a, b)), convexDistance(polytope, subtract(b, a)));
}

function centreAtCloseness(polytope: Polytope, random: Random, centre: number[], distance: number): number[] {
  const direction = randomDirection(random, polytope.dimension);
  return addScaled(centre, distance / closeness(polytope, direction, zeros(polytope.dimension)), direction);
}

/** A turn by `angle` in a random plane. */
function turnBy(random: Random, dimension: number, angle: number): Pose {
  const frame = randomPose(random, dimension, { shiftMm: 0 });
  return composePoses(invertPose(frame), composePoses(planeRotation(dimension, 0, 1, angle), frame));
}

describe("under translation", () => {
  it("Lemma 1: the centre of an annulus with a point on every facet is within its width of the MinBall's", () => {
    let covered = 0;
    forRandomCases(40, (random) => {
      const { polytope, points, best } = sampled(random);
      if (!hasPointOnEveryFacet(polytope, points, best.centre)) return;
      covered++;
      const reach = subtract(best.centre, minBall(polytope, points).centre);
      expect(convexDistance(polytope, reach)).toBeLessThanOrEqual(best.width + ROUNDING);
    });
    expect(covered).toBeGreaterThan(30);
  });

  it("Lemmas 1 and 3 fail where a facet has no point", () => {
    const square = box(1, 1);
    // Three sides of the square, two of them cut short. The MinBall is free to slide along the short ones.
    const open = pointSetOf(
      zeros(11).flatMap((_, k) => [
        [1, 0.11 * k - 0.1],
        [-1, 0.1 * k],
        [0.2 * k - 1, 1],
      ]),
    );
    expect(hasPointOnEveryFacet(square, open, [0, 0])).toBe(false);
    expect(annulusAtCentre(square, open, [0, 0]).width).toBeCloseTo(0, 9);
    const slid = annulusAtCentre(square, open, [0, 0.5]);
    expect(slid.outer).toBeCloseTo(minBall(square, open).radius, 9);
    expect(slid.width).toBeCloseTo(0.5, 9);
  });

  it("Lemma 2: moving the centre by t widens the annulus by at most 2t", () => {
    forRandomCases(30, (random) => {
      const { polytope, points, best } = sampled(random);
      const distance = 10 ** random.uniform(-3, 0);
      const moved = annulusAtCentre(polytope, points, centreAtCloseness(polytope, random, best.centre, distance));
      expect(moved.outer).toBeLessThanOrEqual(best.outer + distance + ROUNDING);
      expect(moved.inner).toBeGreaterThanOrEqual(best.inner - distance - ROUNDING);
    });
  });

  it("Lemma 3: the annulus about the MinBall's centre is within A + 1 of the best", () => {
    forRandomCases(40, (random) => {
      const { polytope, points, best } = sampled(random);
      expect(constantFactorAnnulus(polytope, points).width).toBeLessThanOrEqual((asymmetry(polytope) + 1) * best.width);
    });
  });

  it("Lemma 4: a centre within εw/2b of the best is a (1+ε)-approximation", () => {
    forRandomCases(30, (random) => {
      const { polytope, points, best } = sampled(random);
      const eps = random.uniform(0.01, 1);
      const distance = (eps * constantFactorAnnulus(polytope, points).width) / (2 * (asymmetry(polytope) + 1));
      const moved = annulusAtCentre(polytope, points, centreAtCloseness(polytope, random, best.centre, distance));
      expect(moved.width).toBeLessThanOrEqual((1 + eps) * best.width);
    });
  });

  it("Theorem 5: the grid has a centre close to each point of the search region", () => {
    forRandomCases(30, (random) => {
      const polytope = randomPolytope(random, 1 + random.integer(3));
      const region = searchRegion(polytope, randomDirection(random, polytope.dimension), 0.1);
      const grid = gridOver(polytope, region, 0.04);
      const centre = region.centre.map((x, axis) => x + region.halfSides[axis] * random.uniform(-1, 1));
      const distances = zeros(centreCount(grid)).map((_, index) => closeness(polytope, centreAt(grid, index), centre));
      expect(distances.reduce((a, b) => Math.min(a, b))).toBeLessThanOrEqual(0.04);
    });
  });
});

describe("under rotation", () => {
  it("Lemma 9, mended: a turn by α scales each radius by at most exp(α cot θ)", () => {
    forRandomCases(100, (random) => {
      const dimension = 2 + random.integer(3);
      const polytope = randomPolytope(random, dimension, dimension + 3);
      const middles = polytope.facets.map(({ middle }) => middle);
      const surface = pointSetOf([...middles, ...listOf({ dimension, coordinates: polytope.vertices })]);
      const angle = 10 ** random.uniform(-3, 0.4);
      const growth = growthUnderRotation(bottleneckAngle(polytope), angle);
      const { inner, outer } = annulusAt(polytope, surface, turnBy(random, dimension, angle));
      expect(outer).toBeLessThanOrEqual(growth + ROUNDING);
      expect(inner).toBeGreaterThanOrEqual(1 / growth - ROUNDING);
    });
  });

  it("Lemma 9 as printed, sin(θ + α)/sin θ, is exact for a square and too small for a spiral", () => {
    const excess = (polytope: Polytope, angle: number) => {
      const bottleneck = bottleneckAngle(polytope);
      const corners = { dimension: 2, coordinates: polytope.vertices };
      const { outer } = annulusAt(polytope, corners, planeRotation(2, 0, 1, angle));
      return outer / (Math.sin(bottleneck + angle) / Math.sin(bottleneck));
    };
    const arcs = zeros(51).flatMap((_, step) => {
      const azimuth = (step * Math.PI) / 100;
      const [x, y] = [Math.cos(azimuth), Math.sin(azimuth)].map((value) => value * Math.exp(0.3 * azimuth));
      return [1, -1].flatMap((flipX) => [1, -1].map((flipY) => [flipX * x, flipY * y]));
    });
    expect(excess(box(1, 1), 0.3)).toBeCloseTo(1, 9);
    expect(excess(polytopeFromPoints(pointSetOf(arcs)), 0.3)).toBeGreaterThan(1.02);
  });

  it("Lemma 10: a turn up to the quadratic's angle is a (1+ε)-approximation", () => {
    forRandomCases(30, (random) => {
      const { polytope, points, best } = sampled(random);
      const eps = random.uniform(0.01, 1);
      const growth = scaleForWidth(best.outer, best.inner, (1 + eps) * best.width);
      const turn = turnBy(random, polytope.dimension, angleOfGrowth(bottleneckAngle(polytope), growth));
      const centred = { ...identityPose(polytope.dimension), translation: Float64Array.from(scale(best.centre, -1)) };
      expect(growth * best.outer - best.inner / growth).toBeCloseTo((1 + eps) * best.width, 12);
      expect(annulusAt(polytope, points, composePoses(turn, centred)).width).toBeLessThanOrEqual(
        (1 + eps) * best.width,
      );
    });
  });

  it("Lemma 11: that angle is at least θε/2f", () => {
    forRandomCases(1000, (random) => {
      const [bottleneck, eps, outer] = [
        random.uniform(0.01, 1.57),
        random.uniform(0.001, 1),
        10 ** random.uniform(0, 4),
      ];
      const angle = angleOfGrowth(bottleneck, scaleForWidth(outer, outer - 1, 1 + eps));
      const slim = slimness({ outer, inner: outer - 1, width: 1 });
      expect(angle).toBeGreaterThanOrEqual(tolerableAngle(bottleneck, slim, eps));
    });
  });
});
