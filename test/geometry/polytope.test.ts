import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../oracle/errors.js";
import { annulusAt, convexDistance } from "../../oracle/geometry/gauge.js";
import { meshOf } from "../../oracle/geometry/mesh.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { halfspacesOf, polytopeFromHalfspaces, polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { applyPose, identityPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Halfspaces, PointSet, Polytope } from "../../oracle/geometry/types.js";
import { cross, dot, mean, norm, rowAt, subtract, zeros } from "../../oracle/geometry/vector.js";
import { manyFacetedBrilliant, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box, randomDirection, randomPolytope } from "../../oracle/simulation/shapes.js";
import { listOf } from "../support/annulus.js";
import { meshVolume } from "../support/geometry.js";
import { forRandomCases } from "../support/seeded.js";

const DIMENSIONS = [1, 2, 3, 4, 5, 6];
const STONES = "../shared/data/stones";

/** Each row is a normal followed by its offset. */
function planes(rows: number[][]): Halfspaces {
  return {
    dimension: rows[0].length - 1,
    normals: Float64Array.from(rows.flatMap((row) => row.slice(0, -1))),
    offsets: Float64Array.from(rows, (row) => row[row.length - 1]),
  };
}

function boxRows(low: number[], high: number[]): number[][] {
  return low.flatMap((_, axis) => [
    [...zeros(low.length).with(axis, 1), high[axis]],
    [...zeros(low.length).with(axis, -1), -low[axis]],
  ]);
}

const cornersOf = ({ dimension, vertices }: Polytope): PointSet => ({ dimension, coordinates: vertices });
const factorial = (count: number): number => (count <= 1 ? 1 : count * factorial(count - 1));

describe("a polytope from halfspaces", () => {
  it.each(DIMENSIONS)("measures a box away from the origin in %i dimensions", (dimension) => {
    const low = zeros(dimension).map((_, axis) => 10 + axis);
    const high = low.map((value, axis) => value + axis + 1);
    const polytope = polytopeFromHalfspaces(planes(boxRows(low, high)));
    expect(polytope.facets).toHaveLength(2 * dimension);
    expect(polytope.vertices).toHaveLength(dimension * 2 ** dimension);
    expect(polytope.volume).toBeCloseTo(factorial(dimension), 9);
    expect(polytope.facets[0].area).toBeCloseTo(factorial(dimension), 9);
    expect(norm(subtract(polytope.centroid, mean([low, high])))).toBeLessThan(1e-12);
  });

  it("drops repeated planes, distant ones and those that only touch, and keeps the order of the rest", () => {
    const cube = boxRows([-1, -1, -1], [1, 1, 1]);
    const extras = [
      [1, 1, 0, 2],
      [1, 1, 1, 3],
      [3, 0, 0, 3],
      [0, 1, 1e-13, 1],
      [0, 0, 1, 1e12],
    ];
    const polytope = polytopeFromHalfspaces(planes([extras[0], extras[1], ...cube, ...extras]));
    const kept = Array.from(halfspacesOf(polytope).normals, (value) => Math.round(value) + 0);
    expect(kept.slice(0, 6)).toEqual([1, 0, 0, -1, 0, 0]);
    expect(polytope.facets.map(({ corners }) => corners.length)).toEqual([4, 4, 4, 4, 4, 4]);
    expect(polytope.vertices).toHaveLength(24);
  });

  it("gives one apex where 500 planes meet", () => {
    const sides = zeros(500).map((_, k) => [Math.cos((k * Math.PI) / 250), Math.sin((k * Math.PI) / 250), 1, 1]);
    const cone = polytopeFromHalfspaces(planes([...sides, [0, 0, -1, 0]]));
    expect([cone.facets.length, cone.vertices.length / 3]).toEqual([501, 501]);
    expect(cone.volume).toBeCloseTo((500 * Math.tan(Math.PI / 500)) / 3, 11);
    expect(cone.centroid[2]).toBeCloseTo(0.25, 11);
  });

  it("stays whole when planes that meet at a point are jogged by any small amount", () => {
    const brilliant = roundBrilliant();
    forRandomCases(60, (random) => {
      const jog = 10 ** random.uniform(-16, -7);
      const { normals, offsets } = halfspacesOf(brilliant);
      const twice = (values: Float64Array) =>
        Float64Array.from([...values, ...values], (value) => value + jog * random.normal());
      const polytope = polytopeFromHalfspaces({ dimension: 3, normals: twice(normals), offsets: twice(offsets) });
      expect(Math.abs(polytope.volume - brilliant.volume)).toBeLessThan(1e-7 + 1000 * jog);
      expect(meshVolume(meshOf(polytope))).toBeCloseTo(polytope.volume, 6);
    });
  });

  it("keeps its volume in five dimensions, where sixteen planes miss each corner by rounding", () => {
    const { vertices } = box(1, 1, 1, 1, 1);
    forRandomCases(8, (random) => {
      const jog = (value: number) => value + 2e-14 * random.normal();
      const halfspaces = { dimension: 5, normals: vertices.map(jog), offsets: new Float64Array(32).fill(1).map(jog) };
      expect(polytopeFromHalfspaces(halfspaces).volume).toBeCloseTo(32 / 120, 9);
    });
  });

  it.each([1e-30, 1e-6, 1e9, 1e30])("works at a scale of %d", (size) => {
    const { normals, offsets } = halfspacesOf(manyFacetedBrilliant());
    const polytope = polytopeFromHalfspaces({ dimension: 3, normals, offsets: offsets.map((value) => value * size) });
    expect(polytope.facets).toHaveLength(264);
    expect(polytope.volume / size ** 3).toBeCloseTo(manyFacetedBrilliant().volume, 9);
  });

  it("keeps its facets ten million millimetres from the origin", () => {
    const near = manyFacetedBrilliant();
    const centroid = Float64Array.of(1e7, -1e7, 3e6);
    const far = polytopeFromHalfspaces(halfspacesOf({ ...near, centroid }));
    expect(far.facets).toHaveLength(264);
    expect(norm(subtract(far.centroid, centroid))).toBeLessThan(1e-8);
  });

  it("winds each facet anticlockwise from outside, in its own plane", () => {
    const { facets, vertices, rows } = manyFacetedBrilliant();
    for (const [facet, { corners, middle, area }] of facets.entries()) {
      const row = rowAt(rows, facet, 3);
      const spokes = corners.map((corner) => subtract(rowAt(vertices, corner, 3), middle));
      const fan = spokes.map((spoke, k) => dot(cross(spoke, spokes[(k + 1) % spokes.length]), row) / norm(row) / 2);
      expect(fan.reduce((sum, part) => sum + part)).toBeCloseTo(area, 10);
      expect(dot(row, middle)).toBeCloseTo(1, 12);
    }
  });

  it.each([
    ["open on one side", boxRows([-1, -1, -1], [1, 1, 1]).slice(1), /unbounded/],
    ["of one plane", [[0, 0, 1, 1]], /unbounded/],
    ["inside out", boxRows([1, 1, 1], [-1, -1, -1]), /empty/],
    ["of no thickness", boxRows([0, 0, 0], [1, 1, 0]), /flat/],
    ["of almost no thickness", boxRows([0, 0, 0], [1, 1, 1e-9]), /flat/],
    ["that is one point", boxRows([2, 2], [2, 2]), /flat/],
    ["with a zero normal", [...boxRows([0], [1]), [0, 1]], /Plane 3 has a normal of length zero/],
    ["with a missing number", [[1, 0, Number.NaN]], /Plane 1 holds a number that is not finite/],
    ["in 11 dimensions", [zeros(12).fill(1)], /11 dimensions/],
  ])("refuses a shape %s", (_, rows, message) => {
    expect(() => polytopeFromHalfspaces(planes(rows))).toThrow(message);
    expect(() => polytopeFromHalfspaces(planes(rows))).toThrow(InputError);
  });

  it("refuses a size whose volume no number can hold", () => {
    expect(() => box(1e200, 1e200, 1e200)).toThrow(/other units/);
    expect(() => box(1e-200, 1e-200, 1e-200)).toThrow(/other units/);
  });
});

describe("a polytope from points", () => {
  it.each(DIMENSIONS)("puts a simplex's centroid at the mean of its corners in %i dimensions", (dimension) => {
    forRandomCases(5, (random) => {
      const corners = zeros(dimension + 1).map(() => zeros(dimension).map(() => random.uniform(5, 9)));
      expect(norm(subtract(polytopeFromPoints(pointSetOf(corners)).centroid, mean(corners)))).toBeLessThan(1e-10);
    });
  });

  it.each(DIMENSIONS)("finds a turned cube and its polar in %i dimensions", (dimension) => {
    const cube = box(...zeros(dimension).fill(1));
    const pose = randomPose(seededRandom(dimension), dimension);
    const turned = polytopeFromPoints(applyPose(pose, cornersOf(cube)));
    const polar = polytopeFromPoints(applyPose(pose, { dimension, coordinates: cube.rows }));
    expect([turned.facets.length, polar.facets.length]).toEqual([2 * dimension, 2 ** dimension]);
    expect(turned.volume).toBeCloseTo(2 ** dimension, 9);
    expect(polar.volume).toBeCloseTo(2 ** dimension / factorial(dimension), 9);
  });

  it.each([2, 3, 4, 5])("closes up in %i dimensions: the facets' areas and normals balance", (dimension) => {
    forRandomCases(4, (random) => {
      const polytope = randomPolytope(random, dimension);
      const { normals } = halfspacesOf(polytope);
      const balance = polytope.facets.map(({ area }, facet) => rowAt(normals, facet, dimension).map((x) => x * area));
      expect(norm(mean(balance))).toBeLessThan(1e-10);
      for (const corner of listOf(cornersOf(polytope))) expect(convexDistance(polytope, corner)).toBeCloseTo(1, 8);
    });
  });

  it("merges faces that single precision has bent", () => {
    const brilliant = manyFacetedBrilliant();
    forRandomCases(10, (random) => {
      const { coordinates } = applyPose(randomPose(random, 3), cornersOf(brilliant));
      expect(polytopeFromPoints({ dimension: 3, coordinates: coordinates.map(Math.fround) }).facets).toHaveLength(264);
    });
  });

  it("gives the same bits whatever the order of the points, repeated or not", () => {
    const lattice = zeros(125).map((_, k) => [k % 5, Math.floor(k / 5) % 5, Math.floor(k / 25)]);
    for (const points of [lattice, listOf(cornersOf(roundBrilliant()))]) {
      const again = [...points.toReversed(), ...points.slice(3, 20)];
      expect(polytopeFromPoints(pointSetOf(again))).toEqual(polytopeFromPoints(pointSetOf(points)));
    }
  });

  it("holds every point of a noisy cloud, and touches it", () => {
    const cloud = simulateScan(roundBrilliant(), seededRandom(1), { count: 10_000, noiseMm: 0.002 });
    const hull = polytopeFromPoints(cloud);
    const pose = { ...identityPose(3), translation: hull.centroid.map((value) => -value) };
    expect(annulusAt(hull, cloud, pose).outer).toBeCloseTo(1, 9);
  });

  it("keeps a thin plate's two faces apart", () => {
    const plate = polytopeFromPoints(applyPose(randomPose(seededRandom(1), 3), cornersOf(box(1, 1, 1e-5))));
    expect(plate.facets).toHaveLength(6);
    expect(plate.volume / 8e-5).toBeCloseTo(1, 6);
  });

  it("refuses points that are missing, flat, not finite or too many for a polytope", () => {
    const random = seededRandom(1);
    const disc = pointSetOf(zeros(50).map(() => [...randomDirection(random, 2), 0]));
    expect(() => polytopeFromPoints({ dimension: 3, coordinates: new Float64Array() })).toThrow(/empty/);
    expect(() => polytopeFromPoints(applyPose(randomPose(random, 3), disc))).toThrow(/flat/);
    expect(() => polytopeFromPoints(pointSetOf([[1, 2, 3]]))).toThrow(/flat/);
    expect(() => polytopeFromPoints(pointSetOf([[0], [Infinity]]))).toThrow(/Point 2 is not finite/);
    const globe = pointSetOf(zeros(10_500).map(() => randomDirection(random, 3)));
    expect(() => polytopeFromPoints(globe)).toThrow(/limit is 20000/);
  });

  it.skipIf(!existsSync(STONES))("recovers every facet of real scanners' models of polished stones", () => {
    for (const name of readdirSync(STONES).filter((file) => !file.startsWith("rough"))) {
      const [, corners, facets, , ...numbers] = readFileSync(`${STONES}/${name}`, "utf8").split(/\s+/).map(Number);
      const model = { dimension: 3, coordinates: Float64Array.from(numbers.slice(0, 3 * corners)) };
      const moved = applyPose(randomPose(seededRandom(1), 3), model).coordinates.map(Math.fround);
      expect(polytopeFromPoints(model).facets, name).toHaveLength(facets);
      expect(polytopeFromPoints({ dimension: 3, coordinates: moved }).facets, name).toHaveLength(facets);
    }
  });
});
