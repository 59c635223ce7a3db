import { expect } from "chai";
import { TypedDataEncoder, ZeroAddress, ZeroHash } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { Registry__factory } from "../../oracle/chain/generated/factories/contracts/Registry__factory.js";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { decodeReport, encodeReport, REPORT_TYPES } from "../../oracle/evidence/signed.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import {
  deployParts,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  madeUpCommitment,
  passTime,
  REJECTION,
  reportOn,
  request,
  SETTINGS,
  Status,
  settle,
  sign,
  submit,
  UNATTESTED,
  type World,
} from "../support/contracts.js";
import { POLICY } from "../support/evidence.js";

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

describe("a deployment", () => {
  it.each([
    { requiredBond: 0n },
    { disputeWindow: 0 },
    { requestTimeout: 0 },
    { challengeLifetime: 0 },
    { appealBond: 0n },
    { appealPeriod: 0 },
    { recoveryDelay: 0 },
    { appealPeriod: SETTINGS.disputeWindow + 1 },
    { acceptLifetime: SETTINGS.disputeWindow },
  ])("is refused with %o", async (changes) => {
    await expect(deployParts(world.admin, changes)).to.be.revertedWithCustomError(world.registry, "InvalidSettings");
  });

  it.each([0, 65])("refuses a quorum of %i", async (quorum) => {
    await expect(deployParts(world.admin, { quorum })).to.be.revertedWithCustomError(world.committee, "InvalidQuorum");
  });

  it("registers nothing until its administrator names the registry, which it does once", async () => {
    const { directory, registry, provenance } = await deployParts(world.admin);
    await expect(registry.register(describeStone(), "")).to.be.revertedWithCustomError(provenance, "NotRegistry");
    const byStranger = directory.connect(world.stranger).setRegistry(registry);
    await expect(byStranger).to.be.revertedWithCustomError(directory, "OwnableUnauthorizedAccount");
    await expect(directory.setRegistry(world.registry)).to.be.revertedWithCustomError(directory, "ForeignPart");
    await directory.setRegistry(registry);
    await expect(directory.setRegistry(registry)).to.be.revertedWithCustomError(directory, "RegistryAlreadySet");
    await expect(registry.register(describeStone(), "")).to.emit(registry, "StoneRegistered");
  });

  it("takes no contract of another deployment", async () => {
    const { directory, custody, provenance, disputes, appeals } = await deployParts(world.admin);
    const parts = { directory, committee: world.committee, custody, provenance, disputes, appeals };
    await expect(new Registry__factory(world.admin).deploy(parts, SETTINGS))
      .to.be.revertedWithCustomError(directory, "ForeignPart")
      .withArgs(world.committee.target);
  });
});

describe("a report", () => {
  it("settles its request with the quorum's signatures in one transaction", async () => {
    const { registry, laboratory, domain } = world;
    const report = await reportOn(world, await request(world));
    await expect(submit(world, report)).to.emit(registry, "RequestSettled").withArgs(1, 1, 1, 2);
    const settled = await registry.requestOf(1);
    expect(settled.reportDigest).to.equal(TypedDataEncoder.hash(domain, REPORT_TYPES, encodeReport(report)));
    expect((await registry.verdictOf(1)).toObject()).to.deep.equal({
      stoneId: 1,
      requester: laboratory.address,
      status: Status.settled,
      outcome: 1,
      attested: false,
      width: report.width,
      requestedAt: settled.requestedAt,
      disputableUntil: Number(settled.closedAt) + SETTINGS.disputeWindow,
    });
  });

  it("settles over several transactions, whatever one liar signs, and is found again a block at a time", async () => {
    const { registry, oracles } = world;
    const report = await reportOn(world, await request(world), { ...EVIDENCE.finding, dropped: [3, 499] });
    await submit(world, report, [oracles[0]]);
    await submit(world, { ...report, ...REJECTION }, [oracles[1]]);
    expect((await registry.requestOf(1)).status).to.equal(Status.pending);
    expect(await Promise.all(oracles.map((oracle) => registry.hasSigned(1, oracle)))).to.deep.equal([
      true,
      true,
      false,
    ]);
    await submit(world, report, [oracles[2]]);

    const { closedBlock, reportDigest, signerSeats } = await registry.requestOf(1);
    const signers = [];
    for (let block = Number(closedBlock); block !== 0; ) {
      const [{ args }] = await registry.queryFilter(registry.filters.ReportSigned(1), block, block);
      block = Number(args.previousBlock);
      if (args.digest !== reportDigest) continue;
      expect(decodeReport(args.report)).to.deep.equal(report);
      signers.push(...args.signatures.map(({ signer }) => signer));
    }
    expect(signers).to.deep.equal([oracles[2].address, oracles[0].address]);
    expect(signerSeats).to.equal(0b101);
  });

  it("is final only as an accept whose dispute window has closed", async () => {
    const { registry } = world;
    await settle(world);
    await settle(world, REJECTION, madeUpCommitment(1));
    await settle(world, unreadableFinding(Reason.scanMissing), madeUpCommitment(2));
    await request(world, madeUpCommitment(3));
    expect(await registry.isFinalAccept(1)).to.equal(false);
    await passTime(SETTINGS.disputeWindow);
    expect(await Promise.all([1, 2, 3, 4].map((id) => registry.isFinalAccept(id)))).to.deep.equal([
      true,
      false,
      false,
      false,
    ]);
    expect((await registry.verdictOf(2)).disputableUntil).to.equal(0);
  });

  it("is refused as a second answer, by the quorum or by one oracle", async () => {
    const { registry, oracles } = world;
    const report = await reportOn(world, await request(world));
    await submit(world, report, [oracles[0]]);
    for (const again of [report, { ...report, ...LIE }]) {
      await expect(submit(world, again, [oracles[0]])).to.be.revertedWithCustomError(registry, "AlreadySigned");
    }
    await submit(world, report, [oracles[1]]);
    await expect(submit(world, report, [oracles[2]]))
      .to.be.revertedWithCustomError(registry, "RequestNotPending")
      .withArgs(1, Status.settled);
  });

  it("is refused unsigned, from a stranger, or twice from one oracle", async () => {
    const { registry, committee, oracles, stranger } = world;
    const report = await reportOn(world, await request(world));
    await expect(submit(world, report, [])).to.be.revertedWithCustomError(registry, "NoSignatures");
    await expect(submit(world, report, [stranger]))
      .to.be.revertedWithCustomError(committee, "NotOracle")
      .withArgs(stranger.address);
    await expect(submit(world, report, [oracles[0], oracles[0]])).to.be.revertedWithCustomError(
      committee,
      "DuplicateSigner",
    );
    const nobody = registry.submitReport(encodeReport(report), [{ signer: ZeroAddress, signature: "0x" }]);
    await expect(nobody).to.be.revertedWithCustomError(committee, "NotOracle");
  });

  it("is refused when signed for another chain or contract", async () => {
    const { registry, committee, oracles, domain } = world;
    const struct = encodeReport(await reportOn(world, await request(world)));
    for (const other of [{ chainId: 1 }, { verifyingContract: await committee.getAddress() }]) {
      const signatures = await sign({ ...domain, ...other }, struct, [oracles[0]]);
      await expect(registry.submitReport(struct, signatures)).to.be.revertedWithCustomError(
        committee,
        "InvalidSignature",
      );
    }
  });

  it("is refused for an unknown request", async () => {
    const report = { ...EVIDENCE.finding, requestId: 7, subject: ZeroHash };
    await expect(submit(world, report)).to.be.revertedWithCustomError(world.registry, "UnknownRequest").withArgs(7);
  });

  it.each([
    ["scan", () => request(world, madeUpCommitment(1))],
    ["stone", () => world.registry.register(describeStone(), "").then(() => request(world, EVIDENCE.commitment, 2))],
  ])("cannot settle a request that took its number for another %s in a reorganisation", async (_, requestOther) => {
    const report = await reportOn(world, await request(world));
    await freshWorld();
    expect(await requestOther()).to.equal(report.requestId);
    await expect(submit(world, report)).to.be.revertedWithCustomError(world.registry, "WrongSubject");
  });
});

describe("a report's content", () => {
  const { maxWidth, minInner, maxOuter } = POLICY;
  const radii = (inner: number, outer: number) => ({ inner, outer, width: outer - inner });

  async function submitWith(fields: object, commitment = EVIDENCE.commitment) {
    const struct = { ...encodeReport(await reportOn(world, await request(world, commitment))), ...fields };
    return world.registry.submitReport(struct, await sign(world.domain, struct, world.oracles));
  }

  it.each([
    ["no outcome", "InvalidOutcome", { outcome: 0, reasons: 1 }],
    ["an accept with reasons", "InvalidOutcome", { reasons: 1 }],
    ["a rejection without", "InvalidOutcome", { outcome: 2 }],
    ["a width smaller than its radii's", "WidthIsNotOuterLessInner", { width: 0 }],
    ["radii the wrong way round", "WidthIsNotOuterLessInner", { inner: 1e9 + 1, outer: 1e9, width: 1 }],
    ["an accept that is too wide", "RadiiBreakPolicy", radii(minInner, minInner + maxWidth + 1)],
    ["an accept that is too small", "RadiiBreakPolicy", radii(minInner - 1, minInner)],
    ["an accept that is too large", "RadiiBreakPolicy", radii(maxOuter, maxOuter + 1)],
    ["a zero quaternion", "ZeroQuaternion", { quaternion: [0, 0, 0, 0] }],
    [
      "six of 500 points dropped",
      "TooManyDropped",
      { dropped: `0x${[1, 2, 3, 4, 5, 6].map((i) => `0000000${i}`).join("")}` },
    ],
    ["a dropped list cut short", "InvalidDroppedList", { dropped: "0x000001" }],
    ["an unsorted dropped list", "InvalidDroppedList", { dropped: "0x0000000200000001" }],
    ["a point dropped twice", "InvalidDroppedList", { dropped: "0x0000000000000000" }],
    ["a dropped point past the scan's end", "InvalidDroppedList", { dropped: "0x000001f4" }],
  ])("is refused with %s", async (_, error, fields) => {
    await expect(submitWith(fields)).to.be.revertedWithCustomError(world.registry, error);
  });

  it("has its dropped list taken if and only if it ascends, at every length and place in a word", async () => {
    const report = await reportOn(world, await request(world, madeUpCommitment(1, 10_000_000)));
    const random = seededRandom(1);
    for (let length = 2; length <= 18; length++) {
      const ascending = Array.from(
        { length },
        (_, place) => 2 * place + random.integer(2) + (place > 8 ? 9_999_964 : 0),
      );
      const faults = ascending
        .slice(1)
        .map((next, place) => ascending.with(place, [next, next + 1, 2 ** 31, 2 ** 32 - 1][random.integer(4)]));
      for (const dropped of [ascending, ...faults]) {
        // The signature is checked after the list.
        const call = world.registry.submitReport.staticCall(encodeReport({ ...report, dropped }), [UNATTESTED]);
        const [contract, error] =
          dropped === ascending ? [world.committee, "NotOracle"] : [world.registry, "InvalidDroppedList"];
        await expect(call).to.be.revertedWithCustomError(contract, error);
      }
    }
  });

  it("drops at most 10,000 points, however large the scan", async () => {
    await expect(submitWith({ dropped: `0x${"00000000".repeat(10_001)}` }, madeUpCommitment(1, 10_000_000)))
      .to.be.revertedWithCustomError(world.registry, "TooManyDropped")
      .withArgs(10_001, 10_000);
  });

  it.each([
    ["the least inner radius and the greatest width", radii(minInner, minInner + maxWidth)],
    ["the greatest outer radius", radii(maxOuter, maxOuter)],
    ["the whole budget of dropped points", { dropped: "0x00000000000000010000000200000003000001f3" }],
    ["any radii, as a rejection", { outcome: 2, reasons: Reason.shape, ...radii(0, 2 ** 48 - 1) }],
  ])("may have %s", async (_, fields) => {
    await expect(submitWith(fields)).to.emit(world.registry, "RequestSettled");
  });
});
