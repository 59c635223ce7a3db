import { describe, expect, it } from "vitest";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import type { Random } from "../../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../../oracle/geometry/types.js";
import { dot, largestMagnitude, subtract, zeros } from "../../../oracle/geometry/vector.js";
import { annulusAtCentre } from "../../../oracle/matcher/paper/balls.js";
import { centreAt, centreCount, GRID_SCHEME, type Grid } from "../../../oracle/matcher/paper/grid.js";
import { gridLines, slabOf } from "../../../oracle/matcher/paper/grid-lines.js";
import { SLAB_SCHEME } from "../../../oracle/matcher/paper/slab.js";
import { simulateScan } from "../../../oracle/simulation/scan.js";
import { box, randomDirection, randomPolytope } from "../../../oracle/simulation/shapes.js";
import { forRandomCases } from "../../support/seeded.js";

function randomGrid(random: Random, side: number): Grid {
  const origin = [random.uniform(-side, 0), random.uniform(-side, 0)];
  return { origin, step: side / 12, counts: [1 + random.integer(16), 1 + random.integer(16)] };
}

function expectBothSchemesExact(polygon: Polytope, points: PointSet, grid: Grid): void {
  const plain = zeros(centreCount(grid)).map(
    (_, index) => annulusAtCentre(polygon, points, centreAt(grid, index)).inner,
  );
  for (const scheme of [GRID_SCHEME, SLAB_SCHEME]) {
    expect(largestMagnitude(subtract(scheme.innerRadii(polygon, points, grid), plain))).toBeLessThan(1e-12);
  }
}

describe("Lemma 6: the lines through a grid", () => {
  it("come in order, one for each centre, and a search finds a point's slab", () => {
    forRandomCases(200, (random) => {
      const grid = randomGrid(random, 1);
      const level = [random.integer(5) - 2, random.integer(2) * 2 - 1];
      const across = [randomDirection(random, 2), level, level.toReversed()][random.integer(3)];
      const lines = gridLines(grid, across);
      const keys = zeros(centreCount(grid)).map((_, index) => dot(across, centreAt(grid, index)));
      expect(new Set(lines.order).size).toBe(keys.length);
      const inOrder = Array.from(lines.order, (index) => keys[index]);
      expect(largestMagnitude(subtract(inOrder, Float64Array.from(keys).sort()))).toBeLessThan(1e-14);
      const key = random.uniform(-2, 2);
      expect(slabOf(lines, key)).toBe(keys.filter((other) => other <= key).length);
    });
  });
});

describe("Lemma 7: the slabs give the same radius as a pass over the points, at every centre", () => {
  it("for slim scans, where no point is in two vertex slabs", () => {
    forRandomCases(30, (random) => {
      const polygon = randomPolytope(random, 2, 3 + random.integer(6));
      const points = simulateScan(polygon, random, { count: 200, noiseMm: 0.01 });
      expectBothSchemesExact(polygon, points, randomGrid(random, 0.1));
    });
  });

  it("for short edges and for points in among the centres, where the slabs overlap", () => {
    forRandomCases(60, (random) => {
      const polygon = randomPolytope(random, 2, 3 + random.integer(30));
      const points = simulateScan(polygon, random, { count: 1 + random.integer(60), noiseMm: random.uniform(0, 2) });
      expectBothSchemesExact(polygon, points, randomGrid(random, random.uniform(0.5, 5)));
    });
  });

  it("for points exactly on the centres and on their lines", () => {
    forRandomCases(60, (random) => {
      const grid = randomGrid(random, 1.2);
      const points = pointSetOf(zeros(8).map(() => centreAt(grid, random.integer(2 * centreCount(grid)))));
      expectBothSchemesExact(random.integer(2) ? box(1, 1) : randomPolytope(random, 2), points, grid);
    });
  });
});
