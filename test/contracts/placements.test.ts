import { expect } from "chai";
import hardhat from "hardhat";
import { beforeAll, describe, it } from "vitest";
import type { PlacementsHarness } from "../../oracle/chain/generated/contracts/harness/PlacementsHarness.js";
import { PlacementsHarness__factory } from "../../oracle/chain/generated/factories/contracts/harness/PlacementsHarness__factory.js";
import { encodeWitness, WEIGHT_UNIT } from "../../oracle/evidence/placement.js";
import { firstCrossings, refutesFit, refutesPair } from "../../oracle/evidence/placement-rule.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { box } from "../../oracle/simulation/shapes.js";
import { dimpledCube, referenceOfMesh } from "../support/roughs.js";

const MM = 1_000_000;
const solid = canonicalReference(box(3, 3, 3));
/** Each face is pressed in to 1 mm from the centre. */
const hollow = referenceOfMesh(dimpledCube(3, 1));
const cube = (halfSide) => canonicalReference(box(halfSide, halfSide, halfSide));
const TRIANGLES = Array.from({ length: 24 }, (_, triangle) => triangle);

let harness: PlacementsHarness;
beforeAll(async () => {
  harness = await new PlacementsHarness__factory((await hardhat.ethers.getSigners())[0]).deploy();
});

function placed(reference, centreNm, fields = {}) {
  const exit = firstCrossings(hollow.surface, centreNm).exit ?? 0;
  return { reference, placement: { quaternion: [1, 0, 0, 0], centreNm, exit, pit: [0, 0, 0], ...fields } };
}

/** What the contract says, once TypeScript is seen to say the same. */
async function refutes(parent, child, witness) {
  const encoded = encodeWitness(parent, child, witness);
  const answer = await harness.refutesFit(parent.head, child.reference.head, child.placement, encoded);
  expect(refutesFit(parent, child, witness)).to.equal(answer);
  return answer;
}

async function overlap(first, second, pointNm) {
  const [one, other] = [first, second].map(({ reference, placement }) => [reference.head, placement]);
  const answer = await harness.refutesPair(...one, ...other, pointNm);
  expect(refutesPair(first, second, pointNm)).to.equal(answer);
  return answer;
}

/** A triangle of a dimpled cube, and the weights of its corner at the bottom of the dimple. */
function dimpleOf({ surface }) {
  const isBottom = (corner) => surface.nanometres[3 * surface.triangles[corner] + 1] === 0;
  const corner = [0, 1, 2].findIndex(isBottom);
  return { triangle: 0, weights: [1, 2].map((place) => (place === corner ? WEIGHT_UNIT - 1 : 0)) };
}

describe("a child outside its parent's hull", () => {
  const protrudes = (child, x) => refutes(solid, child, { fault: "protrudes", pointNm: [x, 0, 0] });

  it("is refuted only by a point that is outside the parent and more than 0.5% inside the child", async () => {
    const child = placed(cube(1), [2.1 * MM, 0, 0]);
    expect(await protrudes(child, 3 * MM - 1)).to.equal(false);
    expect(await protrudes(child, 3 * MM + 1)).to.equal(true);
    expect(await protrudes(child, 3_094_999)).to.equal(true);
    expect(await protrudes(child, 3_095_000)).to.equal(false);
  });

  it("is allowed 2% when it is hollow, since its hull is loose", async () => {
    const child = placed(referenceOfMesh(dimpledCube(1, 0.5)), [2.1 * MM, 0, 0]);
    expect([await protrudes(child, 3_079_999), await protrudes(child, 3_080_000)]).to.deep.equal([true, false]);
  });

  it("is refuted by its own centre when it lies far away", async () => {
    expect(await protrudes(placed(cube(1), [2 ** 31 - 1, 0, 0]), 2 ** 31 - 1)).to.equal(true);
  });

  it("cannot hide behind a zero quaternion", async () => {
    expect(await protrudes(placed(cube(1), [0, 0, 0], { quaternion: [0, 0, 0, 0] }), 4 * MM)).to.equal(true);
  });
});

describe("a hollow parent's surface", () => {
  const witness = { fault: "pierced", ...dimpleOf(hollow) };

  it("refutes a child that it enters by more than 0.5%", async () => {
    expect(await refutes(hollow, placed(cube(1.005), [0, 0, 0]), witness)).to.equal(false);
    expect(await refutes(hollow, placed(cube(1.006), [0, 0, 0]), witness)).to.equal(true);
  });

  it("refutes a hollow child only within its pit, unless the cutter names no pit", async () => {
    const withPit = (depth, triangle = 0) => {
      const reference = referenceOfMesh(dimpledCube(2, depth));
      return placed(reference, [0, 0, 0], { pit: [triangle, ...dimpleOf(reference).weights] });
    };
    expect(await refutes(hollow, withPit(1), witness)).to.equal(false);
    expect(await refutes(hollow, withPit(1.1), witness)).to.equal(true);
    expect(await refutes(hollow, withPit(1, 24), witness)).to.equal(true);
  });

  it("does not take another of the child's triangles for its pit", async () => {
    const child = placed(referenceOfMesh(dimpledCube(2, 1.1)), [0, 0, 0]);
    const encoded = encodeWitness(hollow, { ...child, placement: { ...child.placement, pit: [1, 0, 0] } }, witness);
    expect(await harness.refutesFit(hollow.head, child.reference.head, child.placement, encoded)).to.equal(false);
  });

  it("takes no triangle that the parent does not commit to", async () => {
    const child = placed(cube(0.9), [0, 0, 0]);
    const forged = encodeWitness(referenceOfMesh(dimpledCube(3, 0.5)), child, witness);
    await expect(harness.refutesFit(hollow.head, child.reference.head, child.placement, forged))
      .to.be.revertedWithCustomError(harness, "InvalidPointProof")
      .withArgs(0);
    expect(await harness.refutesFit(solid.head, child.reference.head, child.placement, forged)).to.equal(false);
  });
});

describe("a child that lies wholly in a hollow", () => {
  it("is refuted whatever exit it names, even with its ray through a corner", async () => {
    for (const centreNm of [
      [-2.5 * MM, 0, 0],
      [2.5 * MM, 100, 7],
    ]) {
      const { entrance } = firstCrossings(hollow.surface, centreNm);
      for (const exit of [...TRIANGLES, 24, 2 ** 32 - 1]) {
        const child = placed(cube(0.1), centreNm, { exit });
        expect(await refutes(hollow, child, { fault: "stranded", entrance })).to.equal(true);
      }
    }
  });

  it("is told from one inside, whose ray later enters the stone again", async () => {
    const child = placed(cube(0.01), [-2.2 * MM, 2 * MM, 1000]);
    expect(firstCrossings(hollow.surface, child.placement.centreNm).entrance).to.be.a("number");
    for (const entrance of TRIANGLES) {
      expect(await refutes(hollow, child, { fault: "stranded", entrance })).to.equal(false);
    }
  });

  it("is not shown by a triangle that is not its exit", async () => {
    const child = placed(cube(0.1), [0, 1000, 7]);
    const other = { ...child, placement: { ...child.placement, exit: (child.placement.exit + 1) % 24 } };
    const encoded = encodeWitness(hollow, other, { fault: "stranded", entrance: 0 });
    expect(await harness.refutesFit(hollow.head, child.reference.head, child.placement, encoded)).to.equal(false);
  });
});

describe("two children", () => {
  it("are refuted by a point more than 0.5% inside both", async () => {
    const apart = (nm) => overlap(placed(cube(1), [-nm, 0, 0]), placed(cube(1), [nm, 0, 0]), [0, 0, 0]);
    expect([await apart(995_000), await apart(994_999)]).to.deep.equal([false, true]);
  });
});

describe("Solidity and TypeScript", () => {
  it("agree on random placements and witnesses, and on the ends of every type", async () => {
    const random = seededRandom(3);
    const draw = (most) => [-(2 ** 31), 2 ** 31 - 1][random.integer(30)] ?? Math.round(random.uniform(-most, most));
    const point = () => [draw(3 * MM), draw(2 * MM), draw(2 * MM)];
    const weights = () => [random.integer(WEIGHT_UNIT), random.integer(WEIGHT_UNIT)];
    const shapes = [canonicalReference(box(4, 2, 3)), referenceOfMesh(dimpledCube(3.5, 2.5))];
    const child = () =>
      placed(shapes[random.integer(2)], point(), {
        quaternion: [0, 1, 2, 3].map(() => draw(2 ** 30)),
        pit: [random.integer(26), ...weights()],
      });
    const answers = [new Set(), new Set(), new Set(), new Set()];
    for (let round = 0; round < 40; round++) {
      const one = child();
      const entrance = firstCrossings(hollow.surface, one.placement.centreNm).entrance ?? 0;
      answers[0].add(await refutes(cube(2), one, { fault: "protrudes", pointNm: point() }));
      answers[1].add(await refutes(hollow, one, { fault: "pierced", triangle: round % 24, weights: weights() }));
      answers[2].add(await refutes(hollow, one, { fault: "stranded", entrance }));
      answers[3].add(await overlap(one, child(), point()));
    }
    expect(answers.map(({ size }) => size)).to.deep.equal([2, 2, 2, 2]);
  });
});
