import { describe, expect, it } from "vitest";
import { contain } from "../../oracle/containment/contain.js";
import { hollowOf } from "../../oracle/enrolment/hollow.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { convexDistance } from "../../oracle/geometry/gauge.js";
import { transposed } from "../../oracle/geometry/matrix.js";
import { sampleSurface } from "../../oracle/geometry/mesh.js";
import { pointAt, pointCount } from "../../oracle/geometry/points.js";
import { applyPose, identityPose, rotationOfQuaternion } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { dotRow, subtract } from "../../oracle/geometry/vector.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { emerald, marquise, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { dig, hollowRough, mapMesh } from "../../oracle/simulation/rough.js";
import { sawn } from "../../oracle/simulation/saw.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { dimpledCube, referenceOfMesh } from "../support/roughs.js";

const cube = (halfSide) => ({ polytope: box(halfSide, halfSide, halfSide) });
const at = (...translation) => ({ ...identityPose(3), translation: Float64Array.from(translation) });
const solidOf = (mesh) => {
  const { polytope, surface } = hollowOf(mesh);
  return { ...canonicalReference(polytope, surface), centre: polytope.centroid };
};
const mesh = hollowRough(seededRandom(4), { triangles: 600 });
const rough = solidOf(mesh);

/** By many samples of the surface, and none of the code under test. */
function leastSampledDistance(surface, { polytope }, { rotation, translation }) {
  const samples = sampleSurface(surface, 40_000);
  const back = transposed(rotation, 3);
  let least = Infinity;
  for (let index = 0; index < pointCount(samples); index++) {
    const way = subtract(pointAt(samples, index), translation);
    least = Math.min(
      least,
      convexDistance(
        polytope,
        [0, 1, 2].map((row) => dotRow(back, row, way)),
      ),
    );
  }
  return least;
}

describe("the search", () => {
  it("places a stone in a hollow rough, where samples of the surface show the same room, and does so again", () => {
    const stone = { polytope: emerald() };
    const found = contain(rough, [stone]);
    expect(found.outcome).toBe("accepted");
    const sampled = leastSampledDistance(rough.surface, stone, found.poses[0]);
    expect(sampled / found.fit.scale).toBeGreaterThanOrEqual(1);
    expect(sampled / found.fit.scale).toBeLessThan(1.02);
    expect(contain(rough, [stone])).toEqual(found);
  });

  it("finds the diagonal, along which alone a rod fits", () => {
    const { outcome, fit } = contain(cube(3), [{ polytope: box(4.8, 0.1, 0.1) }]);
    expect(outcome).toBe("accepted");
    expect(fit.scale).toBeLessThan(Math.sqrt(27) / 4.8);
  });

  it("packs two stones that fill their parent exactly", () => {
    const { outcome, fit } = contain(cube(3), [{ polytope: box(3, 3, 1) }, { polytope: box(2, 3, 3) }]);
    expect([outcome, fit.scale]).toEqual(["accepted", expect.closeTo(1, 3)]);
  });

  it("puts a sawn half back, from another frame and with 2 µm of noise", () => {
    const random = seededRandom(1);
    const half = sawn(mesh, [0.6, 0, 0.8], 0.2);
    const moved = {
      ...half,
      vertices: applyPose(randomPose(random, 3), { dimension: 3, coordinates: half.vertices }).coordinates,
    };
    const { outcome, fit } = contain(rough, [
      solidOf(mapMesh(moved, (corner) => corner.map((mm) => mm + 0.002 * random.normal()))),
    ]);
    expect([outcome, fit.scale]).toEqual(["accepted", expect.closeTo(1, 2)]);
  });

  it("says that it cannot tell when it only fails, and stops when the budget is spent", () => {
    const { outcome, obstacle, fit, work } = contain(cube(3), [cube(1.8), cube(1.8)], { budget: 1 });
    expect([outcome, obstacle, fit.scale]).toEqual(["inconclusive", undefined, expect.closeTo(1.5 / 1.8, 3)]);
    expect(work).toBeLessThan(12);
  });
});

describe("a rejection", () => {
  const proofOf = (parent, ...children) =>
    contain(parent, children, { plan: children.map(() => at(0, 0, 0)) }).obstacle;

  it("is proven by length", () => {
    const stones = [
      { polytope: roundBrilliant({ diameterMm: 7 }) },
      { polytope: marquise({ lengthMm: 8.4, widthMm: 4 }) },
    ];
    expect(proofOf(...stones)).toEqual({
      kind: "length",
      child: 0,
      needed: expect.closeTo(8.4, 1),
      available: expect.closeTo(7, 1),
    });
  });

  it("is proven by thickness, with a bound that holds in every direction", () => {
    const proof = proofOf({ polytope: box(9, 9, 1) }, cube(0.5), { polytope: box(2, 3, 1.02) });
    expect(proof).toMatchObject({ kind: "thickness", child: 1, available: expect.closeTo(2) });
    expect(proof.needed).toBeLessThanOrEqual(2.04);
  });

  it("is proven by a ball, where only the hollows are in the way", () => {
    const proof = proofOf(referenceOfMesh(dimpledCube(3, 1)), cube(1.1));
    expect(proof).toMatchObject({ kind: "ball", needed: expect.closeTo(2.2) });
    expect(proof.available).toBeGreaterThanOrEqual(2);
  });

  it("is proven by volume", () => {
    expect(proofOf(cube(3), cube(2.5), cube(2.5))).toMatchObject({ kind: "volume", needed: expect.closeTo(250) });
  });

  it("is never given to a stone that is within the allowance of its parent", () => {
    for (const polytope of [emerald(), marquise(), box(1, 2, 3)]) {
      expect(proofOf({ polytope }, { polytope: scaled(polytope, 1.0049) })).toBeUndefined();
    }
    expect(proofOf(rough, rough)).toBeUndefined();
  });
});

describe("a plan", () => {
  const dimpled = referenceOfMesh(dimpledCube(3, 1));

  it("holds within 0.5% of a child's size, and not beyond", () => {
    const outcomeAt = (x) => contain(cube(3), [cube(1)], { plan: [at(x, 0, 0)] }).outcome;
    expect([outcomeAt(2.0048), outcomeAt(2.0051)]).toEqual(["accepted", "inconclusive"]);
  });

  it("fails where only an edge crosses an edge, and no corner of either is inside the other", () => {
    // The rod's corners are in two arms of the parent, and its middle passes through the dimple between them.
    const { outcome, fit } = contain(dimpled, [{ polytope: box(1, 0.02, 0.02) }], { plan: [at(0.5, 1.2, 0.1)] });
    expect(outcome).toBe("inconclusive");
    expect(fit.scale).toBeCloseTo(0.2, 1);
  });

  it("fails for a child wholly in a hollow, or far outside", () => {
    for (const x of [2.5, 40]) expect(contain(dimpled, [cube(0.1)], { plan: [at(x, 0, 0)] }).fit.scale).toBe(0);
  });

  it("names two children that cross like sticks", () => {
    const rod = { polytope: box(2, 0.1, 0.1) };
    const across = { ...at(0, 0, 0.15), rotation: rotationOfQuaternion([1, 0, 0, 1]) };
    const { fit } = contain(cube(3), [rod, rod], { plan: [at(0, 0, 0), across] });
    expect(fit).toEqual({ scale: expect.closeTo(0.75), child: 0, other: 1 });
  });

  it("holds for the halves of a rough that overhangs, which no shrunken copy would fit", () => {
    const bent = hollowRough(seededRandom(2), { triangles: 600, bend: 0.6 });
    const [parent, ...halves] = [bent, sawn(bent, [1, 0, 0], -0.05), sawn(bent, [-1, 0, 0], -0.05)].map(solidOf);
    const plan = halves.map(({ centre }) => at(...subtract(centre, parent.centre)));
    expect(contain(parent, halves, { plan }).outcome).toBe("accepted");
  });

  it("fails for a hollow child whose flat face spans a pit, though all its corners are inside", () => {
    const fine = hollowRough(seededRandom(4), { triangles: 2400 });
    const tip = Math.max(...fine.vertices.filter((_, place) => place % 3 === 2));
    const child = solidOf(dimpledCube(1.5, 1.4));
    const outcomeWith = (depth) => {
      const parent = solidOf(dig(fine, [0, 0, tip], 0.4, [0.5, 0, depth - tip]));
      return contain(parent, [child], { plan: [at(...subtract(child.centre, parent.centre))] });
    };
    expect(outcomeWith(2).outcome).toBe("accepted");
    expect(outcomeWith(0.5)).toMatchObject({ outcome: "inconclusive", straying: 0 });
  });
});
