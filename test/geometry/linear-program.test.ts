import { describe, expect, it } from "vitest";
import { minimise } from "../../oracle/geometry/linear-program.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { halfspacesOf } from "../../oracle/geometry/polytope.js";
import { dot } from "../../oracle/geometry/vector.js";
import { randomDirection, randomPolytope } from "../../oracle/simulation/shapes.js";
import { listOf } from "../support/annulus.js";
import { forRandomCases } from "../support/seeded.js";

/** `x >= 3`, `y >= 5` and `x + y >= 10`. */
const CORNER = { dimension: 2, normals: Float64Array.of(-1, 0, 0, -1, -1, -1), offsets: Float64Array.of(-3, -5, -10) };

describe("a linear program", () => {
  it("reaches the best vertex of a polytope, where many planes meet", () => {
    forRandomCases(30, (random) => {
      const polytope = randomPolytope(random, 1 + random.integer(4));
      const objective = randomDirection(random, polytope.dimension);
      const corners = listOf({ dimension: polytope.dimension, coordinates: polytope.vertices });
      const least = Math.min(...corners.map((corner) => dot(objective, corner)));
      expect(minimise(objective, halfspacesOf(polytope))).toMatchObject({ value: expect.closeTo(least, 9) });
    });
  });

  it("finds an optimum in an unbounded region", () => {
    expect(minimise([2, 1], CORNER)).toMatchObject({ point: [expect.closeTo(3, 12), expect.closeTo(7, 12)] });
  });

  it("gives a feasible point where a whole ray is optimal", () => {
    expect(minimise([1, 0], CORNER)).toMatchObject({ point: [expect.closeTo(3, 12), expect.closeTo(7, 12)] });
  });

  it("tells an unbounded program from an infeasible one", () => {
    const apart = { dimension: 1, normals: pointSetOf([[1], [-1]]).coordinates, offsets: Float64Array.of(1, -2) };
    expect(minimise([-1, 0], CORNER).status).toBe("unbounded");
    expect(minimise([1], apart).status).toBe("infeasible");
  });
});
