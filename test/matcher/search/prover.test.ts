import { describe, expect, it } from "vitest";
import { applyPose } from "../../../oracle/geometry/pose.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { dotRow } from "../../../oracle/geometry/vector.js";
import { INNER } from "../../../oracle/kernel/layout.js";
import { Brancher } from "../../../oracle/matcher/search/branch.js";
import { copyOf, rootCells } from "../../../oracle/matcher/search/cell.js";
import { Prover } from "../../../oracle/matcher/search/prover.js";
import { roundBrilliant } from "../../../oracle/simulation/cuts.js";
import { simulateScan } from "../../../oracle/simulation/scan.js";
import { randomPolytope } from "../../../oracle/simulation/shapes.js";
import { drawInside, holds, inSearchFrame, plainPose, poseOfUnknowns } from "./setting.js";

const CELLS = 120;
const DRAWS = 40;
const SETTINGS = [
  ["a brilliant, turning", () => roundBrilliant(), 3],
  ["a random solid, turning", (random) => randomPolytope(random, 3, 12), 3],
  ["a polygon, turning", (random) => randomPolytope(random, 2, 7), 1],
  ["a random solid, moving", (random) => randomPolytope(random, 3, 12), 0],
  ["a solid in five dimensions, moving", (random) => randomPolytope(random, 5, 9), 0],
];

/** Any chart and place, from the whole of a chart down to a speck, with sides of unequal length. */
function randomCell(random, problem, cap) {
  const roots = rootCells(problem, cap);
  const isNearTruth = random.uniform() < 0.5;
  const cell = roots[isNearTruth ? 0 : random.integer(roots.length)];
  const size = 2 ** random.uniform(-10, -1);
  for (let k = 0; k < problem.turns + problem.dimension; k++) {
    const half = size * 2 ** random.uniform(-3, 0) * (k < problem.turns ? 2 : 0.3);
    const middle = random.uniform(-1, 1) * (isNearTruth ? 2 * half : k < problem.turns ? 1 : 0.05);
    [cell.low[k], cell.high[k]] = [middle - half, middle + half];
  }
  return cell;
}

/** Calls `check` on random cells, each with poses drawn inside it and measured independently. */
function eachCell(shape, turns, seed, check) {
  const random = seededRandom(seed);
  const polytope = shape(random);
  const points = simulateScan(polytope, random, { count: 120, noiseMm: 0.01 });
  inSearchFrame(polytope, points, turns, ({ problem, knowledge, measure }) => {
    const prover = new Prover(knowledge, 0.003);
    const brancher = new Brancher(knowledge);
    for (let count = 0; count < CELLS; count++) {
      const cell = randomCell(random, problem, knowledge.innerCap);
      const draws = Array.from({ length: DRAWS }, () => drawInside(random, cell)).map((unknowns) => {
        const pose = poseOfUnknowns(problem, cell.chart, unknowns);
        return { unknowns, pose, ...measure(pose) };
      });
      const admissible = draws.filter(({ pose }) => knowledge.hull.contains(pose.centre));
      if (admissible.length > 0) check({ cell, draws: admissible, prover, brancher, problem, measure });
    }
  });
}

describe.each(SETTINGS)("a cell of poses of %s", (_name, shape, turns) => {
  it("has a bound that no pose inside it beats, and that is tight when the cell is small", () => {
    let tight = 0;
    eachCell(shape, turns, 1, ({ cell, draws, prover, problem, measure }) => {
      prover.bound(cell, 100);
      const { sweep, simplex } = prover.relaxation;
      // The program's own solution is the pose most likely to break a false bound.
      const best = cell.low.slice(0, 6).map((low, k) => {
        return Math.min(cell.high[k], Math.max(low, low + sweep.halves[k] + simplex.solution[k]));
      });
      const least = Math.min(
        ...draws.map(({ width }) => width),
        measure(poseOfUnknowns(problem, cell.chart, best)).width,
      );
      expect(cell.bound).toBeLessThanOrEqual(least);
      if (cell.bound > 0.95 * least) tight++;
    });
    expect(tight).toBeGreaterThan(CELLS / 6);
  });

  it("keeps every pose that beats the target when it is narrowed", () => {
    let shrunk = 0;
    eachCell(shape, turns, 2, ({ cell, draws, prover }) => {
      const target = draws.map(({ width }) => width).sort((a, b) => a - b)[draws.length >> 3] * (1 + 1e-9);
      const before = copyOf(cell);
      expect(prover.bound(cell, target) && prover.narrow(cell, target)).toBe(true);
      for (const { unknowns, inner } of draws.filter(({ width }) => width < target)) {
        expect(holds(cell, unknowns)).toBe(true);
        expect(inner).toBeLessThanOrEqual(cell.high[INNER]);
      }
      if (!holds(cell, before.low.slice(0, 6)) || !holds(cell, before.high.slice(0, 6))) shrunk++;
    });
    expect(shrunk).toBeGreaterThan(CELLS / 10);
  });

  it("gives each point a slack that covers every other facet", () => {
    eachCell(shape, turns, 3, ({ cell, draws, prover, problem }) => {
      const { kernel, rows, scan, dimension } = problem;
      prover.relaxation.open(cell);
      for (const [point, { pose }] of draws.entries()) {
        const image = applyPose(plainPose(pose), { dimension, coordinates: scan.point(point) }).coordinates;
        const heights = Array.from({ length: rows.length / dimension }, (_, facet) => dotRow(rows, facet, image));
        const facet = heights.indexOf(heights.toSorted((a, b) => b - a)[point % 3]);
        const slack = kernel.run.slackOf(scan.addressOf(point), facet, Infinity);
        expect(heights[facet] + slack + 1e-13).toBeGreaterThanOrEqual(Math.max(...heights));
      }
    });
  });

  it("is covered by its parts, whether it is cut or a point's facet is assumed", () => {
    let assumptions = 0;
    eachCell(shape, turns, 4, ({ cell, draws, prover, brancher }) => {
      prover.bound(cell, 100);
      const target = prover.relaxation.simplex.solution[7] + 1e-9;
      const alternatives = brancher.alternatives(cell, prover.relaxation, target);
      const divisions = [brancher.cut(cell, prover.relaxation, false)];
      if (alternatives.length > 0) divisions.push(brancher.assume(cell, alternatives));
      assumptions += divisions.length - 1;
      for (const parts of divisions) {
        for (const part of parts) prover.bound(part, 100);
        for (const { unknowns, width } of draws) {
          expect(parts.some((part) => holds(part, unknowns) && part.bound <= width)).toBe(true);
        }
      }
    });
    expect(assumptions).toBeGreaterThan(0);
  });
});
