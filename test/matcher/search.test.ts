import { describe, expect, it } from "vitest";
import { InputError } from "../../oracle/errors.js";
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose, identityPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { search } from "../../oracle/matcher/search.js";
import { perturb, scaled } from "../../oracle/simulation/alter.js";
import { manyFacetedBrilliant, marquise, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box, randomPolytope } from "../../oracle/simulation/shapes.js";
import { invertPose } from "../support/geometry.js";

const CUTTING = { degrees: 0.1, shiftMm: 0.005 };

/** A simulated scan in a random pose, and its width at the pose that undoes that one. */
function scanOf(polytope, random, { rotate = true, count = 3000, noiseMm = 0.002, of = polytope, shiftMm = 20 } = {}) {
  const pose = randomPose(random, polytope.dimension, { rotate, shiftMm });
  const points = simulateScan(of, random, { count, noiseMm, pose });
  return { points, known: annulusAt(polytope, points, invertPose(pose)).width };
}

function expectProven(polytope, { points, known }, options = {}) {
  const match = search(polytope, points, options);
  expect(annulusAt(polytope, points, match.pose).width / match.width).toBeCloseTo(1, 5);
  expect(match.certified).toBe(true);
  expect(match.width).toBeLessThanOrEqual((1 + (options.eps ?? 0.05)) * match.lowerBound);
  expect(match.lowerBound).toBeLessThanOrEqual(Math.min(known, match.width));
  return match;
}

describe("the search", () => {
  const stone = perturb(roundBrilliant(), seededRandom(1), CUTTING);

  it.each([
    ["a nearly symmetric brilliant", stone],
    ["a brilliant of 264 facets", perturb(manyFacetedBrilliant(), seededRandom(2), { degrees: 0.02, shiftMm: 0.0005 })],
    ["a marquise", marquise()],
    ["a cube", box(2, 2, 2)],
    ["a long slab", box(1, 3, 9)],
    ["a polygon", randomPolytope(seededRandom(3), 2)],
  ])("proves the width of %s from any pose", (_name, polytope) => {
    const random = seededRandom(4);
    expectProven(polytope, scanOf(polytope, random));
    expectProven(polytope, scanOf(polytope, random), { eps: 0.01 });
  });

  it.each([1, 2, 3, 4, 5, 6])("proves a width under translation in %i dimensions", (dimension) => {
    const polytope = box(...[1, 1.1, 1.2, 1.3, 1.4, 1.5].slice(0, dimension));
    const scan = scanOf(polytope, seededRandom(dimension), { rotate: false, noiseMm: 0.01 });
    expect(expectProven(polytope, scan, { rotate: false }).pose.rotation).toEqual(identityPose(dimension).rotation);
  });

  it.each([1e-6, 1.7, 1e6])("does not mind a scan %d times the size", (factor) => {
    const options = { of: scaled(stone, factor), noiseMm: 0.002 * factor, shiftMm: 20 * factor };
    expect(expectProven(stone, scanOf(stone, seededRandom(5), options)).outer / factor).toBeCloseTo(1, 1);
  });

  it("loses nothing on coordinates near ten million", () => {
    expectProven(stone, scanOf(stone, seededRandom(6), { shiftMm: 1e7 }));
  });

  it("finds the best basin from a start in the wrong one, or from a start that is no pose at all", () => {
    const scan = scanOf(stone, seededRandom(7));
    const best = search(stone, scan.points, { eps: 0.01 });
    const nonsense = { rotation: new Float64Array(9).fill(3), translation: Float64Array.of(Number.NaN, 0, 1e30) };
    for (const start of [randomPose(seededRandom(8), 3), nonsense]) {
      expectProven(stone, { ...scan, known: best.width }, { start });
    }
  });

  it("agrees with itself on a twin, whose eight basins are nearly equal", () => {
    const twin = perturb(roundBrilliant(), seededRandom(9), CUTTING);
    const scan = scanOf(stone, seededRandom(10), { of: twin });
    const known = expectProven(stone, scan, { eps: 0.002 }).width;
    for (const seed of [1, 2, 3]) {
      const points = applyPose(randomPose(seededRandom(seed), 3), scan.points);
      expectProven(stone, { points, known }, { eps: 0.01, start: identityPose(3) });
    }
  });

  it("keeps the centre inside the hull of a scan that would fit better from outside", () => {
    const square = box(1, 1);
    const whole = simulateScan(square, seededRandom(11), { count: 400, noiseMm: 0.001 });
    const all = Array.from({ length: pointCount(whole) }, (_, index) => pointAt(whole, index));
    const corner = pointSetOf(all.filter(([x, y]) => x + y > 1.2));
    const match = search(square, corner, { rotate: false });
    const [x, y] = invertPose(match.pose).translation;
    expect(x + y).toBeGreaterThan(1.2 - 1e-6);
    expect(match.certified).toBe(true);
  });

  it("gives the same bits whatever ran before", () => {
    const { points } = scanOf(stone, seededRandom(12));
    const first = search(stone, points);
    search(marquise(), points, { budget: 300 });
    search(
      box(1, 1),
      pointSetOf([
        [0, 0],
        [1, 0],
        [0, 2],
        [3, 3],
      ]),
    );
    expect(search(stone, points)).toEqual(first);
  });

  it("answers with a true bound and no certificate when its budget ends", () => {
    const { points } = scanOf(stone, seededRandom(13));
    const full = search(stone, points);
    const bounds = [0, 0.3, 0.6, 0.9].map((part) => search(stone, points, { budget: part * full.work }));
    for (const match of bounds) {
      expect(match.certified).toBe(false);
      expect(match.lowerBound).toBeLessThanOrEqual(full.lowerBound);
      expect(annulusAt(stone, points, match.pose).width).toBeCloseTo(match.width, 10);
    }
  });

  it("spends no more on a stone of another shape than on a genuine one, if told that it may settle", () => {
    const genuine = search(stone, scanOf(stone, seededRandom(14)).points, { settleAbove: 0.05 });
    const other = search(stone, scanOf(stone, seededRandom(14), { of: marquise() }).points, { settleAbove: 0.05 });
    expect([genuine.certified, other.certified]).toEqual([true, false]);
    expect(other.work).toBeLessThanOrEqual(genuine.work);
  });

  it("calls an exact fit certified, with a bound of zero", () => {
    const match = search(stone, scanOf(stone, seededRandom(15), { noiseMm: 0 }).points);
    expect(match).toMatchObject({ certified: true, lowerBound: 0 });
    expect(match.width).toBeLessThan(1e-9);
  });

  it("answers for one point, and for points on a line", () => {
    expect(search(stone, pointSetOf([[1, 2, 3]])).width).toBe(0);
    const line = pointSetOf([0, 1, 2, 3, 4].map((step) => [step, step, step]));
    const match = search(stone, line, { budget: 1000 });
    expect(annulusAt(stone, line, match.pose).width).toBeCloseTo(match.width, 10);
  });

  it.each([
    ["no points", stone, { dimension: 3, coordinates: new Float64Array() }, {}, /no points/],
    [
      "a NaN",
      stone,
      pointSetOf([
        [0, 0, 0],
        [1, Number.NaN, 1],
      ]),
      {},
      /not a finite number/,
    ],
    ["unequal dimensions", stone, pointSetOf([[0, 0]]), {}, /3 dimensions and the scan has 2/],
    ["rotation in four dimensions", box(1, 1, 1, 1), pointSetOf([[0, 0, 0, 0]]), {}, /--no-rotation/],
    ["seven dimensions", box(1, 1, 1, 1, 1, 1, 1), pointSetOf([[0, 0, 0, 0, 0, 0, 0]]), { rotate: false }, /up to 6/],
    ["an eps of zero", stone, pointSetOf([[0, 0, 0]]), { eps: 0 }, /above zero/],
  ])("refuses %s", (_name, polytope, points, options, message) => {
    expect(() => search(polytope, points, options)).toThrow(InputError);
    expect(() => search(polytope, points, options)).toThrow(message);
  });
});
