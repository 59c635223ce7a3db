import { expect } from "chai";
import { ZeroHash } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { GeometryHarness__factory } from "../../oracle/chain/generated/factories/contracts/harness/GeometryHarness__factory.js";
import { type PointProof, provePoint } from "../../oracle/evidence/commitment.js";
import { findRefutation } from "../../oracle/evidence/exact.js";
import { ExactGauge } from "../../oracle/evidence/exact-gauge.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import type { IntegerPose, Report } from "../../oracle/evidence/report.js";
import { encodeReport } from "../../oracle/evidence/signed.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { emerald, princess, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { box, randomPolytope } from "../../oracle/simulation/shapes.js";
import {
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  REJECTION,
  refute,
  reportOn,
  request,
  SETTINGS,
  Status,
  setNextTime,
  settle,
  submit,
  type World,
} from "../support/contracts.js";
import { narrowed, simulatedEvidence } from "../support/evidence.js";
import { dimpledCube, referenceOfMesh } from "../support/roughs.js";

const { reference, scan } = EVIDENCE;
const OUTERMOST = findRefutation(reference, scan, LIE) as PointProof;
const [MIN_INT32, MAX_INT32, MIN_INT48, MAX_INT48] = [-(2 ** 31), 2 ** 31 - 1, -(2 ** 47), 2 ** 47 - 1];

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

const tryPoint = (report: Report, proof = OUTERMOST, bytes = reference.bytes) =>
  world.disputes.refute.staticCall(encodeReport(report), bytes, proof);

describe("a refutation", () => {
  it("overturns the report, slashes its signers alone, and pays the refuter half", async () => {
    const { registry, committee, disputes, oracles, spares, stranger } = world;
    const bond = SETTINGS.requiredBond;
    await committee.connect(spares[0]).postBond(oracles[0], { value: 1 });
    const lie = await reportOn(world, await request(world), LIE);
    await submit(world, { ...lie, ...EVIDENCE.finding }, [oracles[1]]);
    await submit(world, lie, [oracles[0]]);
    await submit(world, lie, [oracles[2]]);
    await expect(refute(world, lie)).to.changeEtherBalances([stranger, committee], [bond, -bond]);

    const standing = (await committee.oracles()).map(({ active, bond }) => [active, bond]);
    expect(standing).to.deep.equal([
      [false, 0],
      [true, bond],
      [false, 0],
    ]);
    expect(await committee.forfeited()).to.equal(bond + 1n);
    expect((await registry.requestOf(1)).status).to.equal(Status.overturned);
    const { refuter, pointIndex, distance } = await disputes.refutationOf(1);
    expect([refuter, pointIndex, distance]).to.deep.equal([stranger.address, OUTERMOST.index, EVIDENCE.finding.outer]);
  });

  it("of a second lie by oracles that have no bond left earns half of the quarter that was kept", async () => {
    await world.registry.register(describeStone(), "");
    const lies = [await settle(world, LIE), await settle(world, LIE, EVIDENCE.commitment, 2)];
    await refute(world, lies[0]);
    await expect(refute(world, lies[1]))
      .to.emit(world.committee, "RefuterRewarded")
      .withArgs(2, world.stranger.address, SETTINGS.requiredBond / 4n);
  });

  it("catches a lie whose pose has the most extreme numbers that a report can hold", async () => {
    const pose: IntegerPose = {
      quaternion: [MIN_INT32, MIN_INT32, MIN_INT32, MIN_INT32],
      translationPm: [MIN_INT48, MAX_INT48, MIN_INT48],
    };
    const lie = await settle(world, { ...EVIDENCE.finding, pose });
    await expect(refute(world, lie)).to.emit(world.registry, "ReportOverturned");
  });

  it("needs an accept that stands", async () => {
    const { registry } = world;
    const rejection = await settle(world, narrowed(REJECTION, { outer: 1 }));
    await expect(tryPoint(rejection)).to.be.revertedWithCustomError(registry, "NotRefutable");
    const lie = await reportOn(world, await request(world), LIE);
    await expect(tryPoint(lie)).to.be.revertedWithCustomError(registry, "NotRefutable");
    await submit(world, lie);
    await refute(world, lie);
    await expect(tryPoint(lie)).to.be.revertedWithCustomError(registry, "NotRefutable");
  });

  it("comes too late a second after the dispute window", async () => {
    const lie = await settle(world, LIE);
    await setNextTime((await world.registry.verdictOf(1)).disputableUntil + 1n);
    await expect(refute(world, lie)).to.be.revertedWithCustomError(world.registry, "DisputeWindowClosed");
  });

  it("is the only way to overturn", async () => {
    const { registry, admin } = world;
    await settle(world);
    await expect(registry.overturn(1, admin)).to.be.revertedWithCustomError(registry, "NotDisputes");
  });
});

describe("an honest report", () => {
  it("is not refuted by a changed copy of itself, or by another reference", async () => {
    const { registry, disputes } = world;
    const report = await settle(world);
    await expect(tryPoint({ ...report, ...LIE })).to.be.revertedWithCustomError(registry, "NotTheSettlingReport");
    const other = canonicalReference(box(1, 1, 1)).bytes;
    await expect(tryPoint(report, OUTERMOST, other)).to.be.revertedWithCustomError(disputes, "WrongReference");
  });

  it("is not refuted by a point that the scan lacks", async () => {
    const report = await settle(world);
    const proof = provePoint(scan, 70);
    const last = provePoint(scan, scan.count - 1);
    const forgeries = [
      { ...proof, leaf: `0x${"7f".repeat(768)}` },
      { ...proof, leaf: `${proof.leaf}00` },
      { ...proof, index: proof.index + 64 },
      { ...proof, siblings: proof.siblings.slice(0, -1) },
      { ...proof, siblings: [...proof.siblings, ZeroHash] },
      { ...last, index: scan.count },
    ];
    for (const forgery of forgeries) {
      await expect(tryPoint(report, forgery)).to.be.revertedWithCustomError(world.disputes, "InvalidPointProof");
    }
  });

  it("is not refuted by a point that it dropped, wherever that stands in the list", async () => {
    const dropped = [0, 63, 200, OUTERMOST.index, 499].sort((a, b) => a - b);
    const report = await settle(world, simulatedEvidence(roundBrilliant(), { dropped }).finding);
    expect(report.outer).to.be.below(EVIDENCE.finding.outer);
    for (const index of [...dropped, 1, 64, 498]) {
      const error = dropped.includes(index) ? "PointDropped" : "PointInsideAnnulus";
      await expect(tryPoint(report, provePoint(scan, index))).to.be.revertedWithCustomError(world.disputes, error);
    }
  });

  it.each([4, 64, 65, 129, 321, 448, 1025])(
    "on %i points holds at both radii, and one unit inside either does not",
    async (count) => {
      const evidence = simulatedEvidence(roundBrilliant(), { count, seed: count });
      const { finding, commitment } = evidence;
      const gauge = new ExactGauge(reference, evidence.scan, finding.pose);
      const lies = [narrowed(finding, { inner: 1 }), narrowed(finding, { outer: 1 })];
      const onRadii = lies.map((lie) => findRefutation(reference, evidence.scan, lie)?.index ?? -1);
      expect(onRadii.map((index) => gauge.distance(index))).to.deep.equal([finding.inner, finding.outer]);
      const report = await settle(world, finding, commitment);
      for (const index of [...onRadii, 0, count - 1]) {
        await expect(tryPoint(report, provePoint(evidence.scan, index)))
          .to.be.revertedWithCustomError(world.disputes, "PointInsideAnnulus")
          .withArgs(index, gauge.distance(index));
      }
      for (const lie of lies) {
        await freshWorld();
        await expect(refute(world, await settle(world, lie, commitment), evidence)).to.emit(
          world.disputes,
          "ReportRefuted",
        );
      }
    },
  );
});

describe("Solidity and TypeScript", () => {
  async function compare({ rows, bytes }: typeof reference, nanometres: Int32Array, pose: IntegerPose) {
    const harness = await new GeometryHarness__factory(world.admin).deploy();
    const points = Array.from({ length: nanometres.length / 3 }, (_, i) => [...nanometres.subarray(3 * i, 3 * i + 3)]);
    const gauge = new ExactGauge({ rows }, { nanometres }, pose);
    const distances = [...(await harness.distances(bytes, pose.quaternion, pose.translationPm, points))];
    expect(distances).to.deep.equal(points.map((_, index) => gauge.distance(index)));
    return distances.map(Number);
  }

  it("agree on every point and both radii of twelve simulated scans, 3,000 points in all", async () => {
    for (let seed = 0; seed < 12; seed++) {
      const stone = [
        roundBrilliant({ girdleFacets: 16 }),
        princess(),
        emerald(),
        randomPolytope(seededRandom(seed), 3),
      ][seed % 4];
      const { reference, scan, finding } = simulatedEvidence(stone, { count: 250, seed });
      const distances = await compare(reference, scan.nanometres, finding.pose);
      expect([Math.min(...distances), Math.max(...distances)]).to.deep.equal([finding.inner, finding.outer]);
    }
  });

  it("agree on 2,000 points and poses drawn from the whole range of their types", async () => {
    const random = seededRandom(5);
    const draw = (least: number, greatest: number) =>
      [least, greatest, 1, Math.round(random.uniform(least, greatest))][random.integer(4)];
    for (let round = 0; round < 20; round++) {
      const solid = canonicalReference(scaled(randomPolytope(random, 3), [0.01, 1, 100][round % 3]));
      const quaternion = Array.from({ length: 4 }, () => draw(MIN_INT32, MAX_INT32));
      const translationPm = Array.from({ length: 3 }, () => draw(MIN_INT48, MAX_INT48));
      const nanometres = Int32Array.from({ length: 300 }, () => draw(MIN_INT32, MAX_INT32));
      await compare(solid, nanometres, { quaternion, translationPm } as IntegerPose);
    }
  });
});

describe("a report on a hollow stone", () => {
  it("is refuted by the head of its reference if false, and not by reading the commitment as a facet", async () => {
    const hull = simulatedEvidence(box(3, 3, 3), { count: 60 });
    const hollow = { ...hull, reference: referenceOfMesh(dimpledCube(3, 1)) };
    await world.registry.register(describeStone({ evidence: hollow }), "");
    const honest = await settle(world, hull.finding, hull.commitment, 2);
    for (let index = 0; index < hull.scan.count; index += 6) {
      const tried = tryPoint(honest, provePoint(hull.scan, index), hollow.reference.head);
      await expect(tried).to.be.revertedWithCustomError(world.disputes, "PointInsideAnnulus");
    }
    await world.registry.register(describeStone({ evidence: hollow }), "");
    const lie = await settle(world, narrowed(hull.finding, { outer: 1 }), hull.commitment, 3);
    await expect(refute(world, lie, hollow)).to.emit(world.disputes, "ReportRefuted");
  });
});
