import { describe, expect, it } from "vitest";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../../oracle/geometry/polytope.js";
import { identityPose } from "../../../oracle/geometry/pose.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { addScaled, norm, scale, subtract, zeros } from "../../../oracle/geometry/vector.js";
import { annulusAtCentre, minBall } from "../../../oracle/matcher/paper/balls.js";
import { maxBall } from "../../../oracle/matcher/paper/max-ball.js";
import {
  asymmetry,
  bottleneckAngle,
  concentricFatness,
  fatness,
  slimness,
} from "../../../oracle/matcher/paper/measures.js";
import { deltaUniformity } from "../../../oracle/matcher/paper/uniformity.js";
import { simulateScan } from "../../../oracle/simulation/scan.js";
import { box, randomPolytope } from "../../../oracle/simulation/shapes.js";
import { admissiblePose, isAdmissible, listOf } from "../../support/annulus.js";
import { forRandomCases } from "../../support/seeded.js";

describe("a polytope's own measures", () => {
  it.each([1, 2, 3, 5])("give a simplex an asymmetry of %i, its dimension, and a box 1", (dimension) => {
    const corners = zeros(dimension + 1).map((_, k) => zeros(dimension).map((_, axis) => Number(axis === k)));
    expect(asymmetry(polytopeFromPoints(pointSetOf(corners)))).toBeCloseTo(dimension, 9);
    expect(asymmetry(box(...zeros(dimension).map((_, axis) => axis + 1)))).toBeCloseTo(1, 9);
  });

  it("find the bottleneck where a box's diagonal meets its broadest face", () => {
    expect(bottleneckAngle(box(1, 1))).toBeCloseTo(Math.PI / 4, 12);
    expect(bottleneckAngle(box(1, 2, 2))).toBeCloseTo(Math.asin(1 / 3), 12);
  });
});

describe("the MinBall and the MaxBall", () => {
  it("find a moved and scaled copy from its corners", () => {
    forRandomCases(20, (random) => {
      const polytope = randomPolytope(random, 1 + random.integer(4));
      const centre = zeros(polytope.dimension).map(() => random.uniform(-50, 50));
      const corners = listOf({ dimension: polytope.dimension, coordinates: polytope.vertices });
      const ball = minBall(polytope, pointSetOf(corners.map((corner) => addScaled(centre, 2.5, corner))));
      expect(ball.radius).toBeCloseTo(2.5, 7);
      expect(norm(subtract(ball.centre, centre))).toBeLessThan(1e-7);
    });
  });

  it("are beaten by no centre in the hull", () => {
    forRandomCases(20, (random) => {
      const polytope = randomPolytope(random, 2 + random.integer(2));
      const points = simulateScan(polytope, random, { count: 5 + random.integer(40), noiseMm: 0.3 });
      const identity = identityPose(polytope.dimension);
      const [outer, inner] = [minBall(polytope, points), maxBall(polytope, points)];
      const translation = Float64Array.from(scale(inner.centre, -1));
      expect(isAdmissible(points, { ...identity, translation }, 1e-9)).toBe(true);
      expect(annulusAtCentre(polytope, points, inner.centre).inner).toBeCloseTo(inner.radius, 9);
      expect(inner.upperBound).toBeLessThan(1.01 * inner.radius);
      for (let trial = 0; trial < 50; trial++) {
        const centre = scale(admissiblePose(points, random, identity.rotation).translation, -1);
        const annulus = annulusAtCentre(polytope, points, centre);
        expect(annulus.outer).toBeGreaterThanOrEqual(outer.radius - 1e-9);
        expect(annulus.inner).toBeLessThanOrEqual(inner.upperBound);
      }
    });
  });

  it("give the fatness, which with the slimness obeys 1/f = 1 - 1/F", () => {
    const square = box(1, 1);
    const oblong = simulateScan(box(3, 1), seededRandom(1), { count: 400 });
    const annulus = annulusAtCentre(square, oblong, [0, 0]);
    expect(fatness(square, oblong)).toBeCloseTo(3, 4);
    expect([concentricFatness(annulus), slimness(annulus)]).toEqual([expect.closeTo(3, 9), expect.closeTo(1.5, 9)]);
  });
});

describe("δ-uniformity", () => {
  it.each([2, 3, 4])("is half a facet's diagonal for a cube's corners in %i dimensions", (dimension) => {
    const cube = box(...zeros(dimension).fill(1));
    const ratio = deltaUniformity(cube, { dimension, coordinates: cube.vertices }) / Math.sqrt(dimension - 1);
    expect(ratio).toBeGreaterThanOrEqual(1);
    expect(ratio).toBeLessThanOrEqual(1.0101);
  });

  it("covers every surface point, and little more", () => {
    forRandomCases(6, (random) => {
      const polytope = randomPolytope(random, 2 + random.integer(2));
      const points = simulateScan(polytope, random, { count: 25, noiseMm: 0.02 });
      const corners = listOf({ dimension: polytope.dimension, coordinates: polytope.vertices });
      const probes = [...corners, ...listOf(simulateScan(polytope, random, { count: 3000 }))];
      const samples = listOf(points);
      const widest = Math.max(...probes.map((probe) => Math.min(...samples.map((p) => norm(subtract(p, probe))))));
      const delta = deltaUniformity(polytope, points);
      expect(delta).toBeGreaterThanOrEqual(widest);
      expect(delta).toBeLessThan(1.15 * widest);
    });
  });
});
