import { describe, expect, it } from "vitest";
import { convexDistances } from "../../oracle/geometry/gauge.js";
import { pointAt, pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose, identityPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { dotRow } from "../../oracle/geometry/vector.js";
import { locate } from "../../oracle/matcher/locate.js";
import { manyFacetedBrilliant, marquise } from "../../oracle/simulation/cuts.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { box, randomPolytope } from "../../oracle/simulation/shapes.js";

function expectAsPlainJavaScript(polytope, points, pose) {
  const { distances, facets } = locate(polytope, points, pose);
  const images = applyPose(pose, points);
  const errors = Array.from(convexDistances(polytope, points, pose), (distance, index) => {
    const named = dotRow(polytope.rows, facets[index], pointAt(images, index));
    return Math.max(Math.abs(distances[index] - distance), Math.abs(named - distance)) / (1 + distance);
  });
  expect(Math.max(...errors)).toBeLessThan(1e-13);
}

describe("the SIMD pass", () => {
  const random = seededRandom(3);
  const shapes = [manyFacetedBrilliant(), marquise(), randomPolytope(random, 3, 900), box(1, 50, 0.1)];

  it.each(
    [...shapes, ...[2, 4, 5, 6].map((dimension) => randomPolytope(random, dimension))].map((shape) => [
      shape.facets.length,
      shape.dimension,
      shape,
    ]),
  )("agrees with plain JavaScript on %i facets in %i dimensions", (_facets, dimension, polytope) => {
    const coordinates = Float64Array.from(
      { length: 9001 * dimension },
      () => random.normal() * 10 ** random.uniform(-1, 3),
    );
    expectAsPlainJavaScript(polytope, { dimension, coordinates }, randomPose(random, dimension, { shiftMm: 1 }));
  });

  it("agrees at the origin, on vertices, and on the borders of its chart of directions", () => {
    const steps = [-64, -33, -32, -1, 0, 1, 31, 32, 64];
    const lattice = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [x, y, z])));
    for (const polytope of shapes) {
      expectAsPlainJavaScript(polytope, pointSetOf(lattice), identityPose(3));
      expectAsPlainJavaScript(polytope, { dimension: 3, coordinates: polytope.vertices }, identityPose(3));
    }
  });
});
