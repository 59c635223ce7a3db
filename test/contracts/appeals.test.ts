import { expect } from "chai";
import { AbiCoder, id, keccak256 } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { encodeReport } from "../../oracle/evidence/signed.js";
import {
  type Account,
  appeal,
  EVIDENCE,
  freshWorld,
  LIE,
  MISSING,
  madeUpCommitment,
  passTime,
  REJECTION,
  Ruling,
  refuseEther,
  refute,
  reportOn,
  request,
  SETTINGS,
  Standing,
  Status,
  seatFive,
  setNextTime,
  settle,
  sign,
  submit,
  vote,
  type World,
} from "../support/contracts.js";

const { requiredBond, appealBond, appealPeriod, disputeWindow } = SETTINGS;
const ACCEPT = EVIDENCE.finding;

let world: World;
/** Two sign the first report, and three others make a majority. */
let signers: Account[];
let others: Account[];
beforeEach(async () => {
  world = await freshWorld();
  const five = await seatFive(world);
  [signers, others] = [five.slice(0, 2), five.slice(2)];
});

/** Settles request 1 with the finding, and appeals it. */
async function appealed(finding) {
  const report = await settle(world, finding);
  await appeal(world, report);
  return report;
}

const votes = async (finding, voters) => vote(world, await reportOn(world, 1, finding), voters);
const ruling = async (appealId = 1) => (await world.appeals.appealOf(appealId)).ruling;
const standing = () => world.registry.standingOf(1);
const bonds = () => Promise.all(signers.map(async (signer) => (await world.committee.oracleOf(signer)).bond));
const refused = (call, error) => expect(call).to.be.revertedWithCustomError(world.appeals, error);

describe("an appeal of a lie", () => {
  it("replaces a passed twin's accept, slashes its signers and rewards the appellant", async () => {
    const { registry, appeals, stranger } = world;
    const twin = await appealed(ACCEPT);
    await votes(REJECTION, others.slice(0, 2));
    expect((await appeals.openAppeals(0, 9)).map(({ requestId }) => requestId)).to.deep.equal([1]);
    expect([await appeals.hasVoted(1, others[0]), await appeals.hasVoted(1, others[2])]).to.deep.equal([true, false]);
    const last = await votes(REJECTION, [others[2]]);
    await expect(last).to.changeEtherBalance(stranger, appealBond + requiredBond);
    await expect(last).to.emit(registry, "RequestSettled").withArgs(1, 1, 2, 3);

    const { status, outcome, signerSeats, closedBlock } = await registry.requestOf(1);
    expect([status, outcome, signerSeats, closedBlock]).to.deep.equal([Status.settled, 2, 0b11100, last.blockNumber]);
    expect([await standing(), ...(await bonds())]).to.deep.equal([Standing.disproven, 0, 0]);
    const [record] = await appeals.appeals(0, 9);
    expect([record.ruling, record.slashed, record.signerSeats]).to.deep.equal([Ruling.replaced, true, 0b11]);
    expect(record.reportDigest).to.equal(await registry.reportDigest(encodeReport(twin)));
    expect(await appeals.openAppeals(0, 9)).to.have.length(0);
    const [{ args }] = await registry.queryFilter(registry.filters.ReportSigned(1), last.blockNumber);
    expect([args.previousBlock, args.signatures.length]).to.deep.equal([record.settledBlock, 3]);
  });

  it("replaces a false rejection by an accept, which has a dispute window of its own and no second appeal", async () => {
    await appealed(REJECTION);
    await passTime(appealPeriod - 100);
    await votes(ACCEPT, others);
    expect(await bonds()).to.deep.equal([0, 0]);
    await refused(appeal(world, await reportOn(world, 1, ACCEPT)), "NotAppealable");
    await passTime(disputeWindow - 100);
    expect(await standing()).to.equal(Standing.disputable);
    await passTime(100);
    expect(await world.registry.isFinalAccept(1)).to.equal(true);
  });

  it("leaves a majority's false accept open to refutation", async () => {
    await appealed(REJECTION);
    await votes(LIE, others);
    await expect(refute(world, await reportOn(world, 1, LIE))).to.changeEtherBalance(
      world.stranger,
      (3n * requiredBond) / 2n,
    );
  });

  it("takes no vote of its own signers toward the new report, which they would discredit", async () => {
    await appealed(REJECTION);
    await votes(ACCEPT, [...signers, ...others.slice(0, 2)]);
    expect(await ruling()).to.equal(Ruling.open);
    await votes(ACCEPT, [others[2]]);
    expect(await standing()).to.equal(Standing.disputable);
  });

  it("slashes signers who resigned at once, even when the appeal outlasts the dispute window", async () => {
    const twin = await settle(world, ACCEPT);
    await world.committee.connect(signers[0]).resign();
    await passTime(disputeWindow - 100);
    await appeal(world, twin);
    await passTime(200);
    const withdrawal = world.committee.connect(signers[0]).withdrawBond();
    await expect(withdrawal).to.be.revertedWithCustomError(world.committee, "BondLocked");
    await votes(REJECTION, others);
    expect(await bonds()).to.deep.equal([0, 0]);
  });

  it("needs more votes than the first report had signatures, and voids an accept that gets only a majority", async () => {
    const twin = await reportOn(world, await request(world));
    await submit(world, twin, [...signers, others[0]]);
    for (const signer of signers) await world.committee.connect(signer).resign();
    await appeal(world, twin);
    await votes(REJECTION, others.slice(1));
    expect(await ruling()).to.equal(Ruling.open);
    await passTime(appealPeriod);
    await world.appeals.close(1);
    expect([await ruling(), ...(await bonds())]).to.deep.equal([Ruling.void, requiredBond, requiredBond]);
  });

  it("counts no vote of an oracle that has left", async () => {
    await appealed(ACCEPT);
    await votes(REJECTION, others.slice(0, 2));
    await world.committee.connect(others[0]).resign();
    await votes(REJECTION, [others[2]]);
    expect(await ruling()).to.equal(Ruling.open);
  });

  it("cannot be blocked by an appellant that refuses ether", async () => {
    await appealed(ACCEPT);
    await refuseEther(world.stranger);
    await votes(REJECTION, others);
    expect(await world.appeals.owedTo(world.stranger)).to.equal(appealBond);
    expect(await world.committee.owedTo(world.stranger)).to.equal(requiredBond);
  });
});

describe("an appeal that slashes nobody", () => {
  const expectBondsWhole = async () => expect(await bonds()).to.deep.equal([requiredBond, requiredBond]);

  it("voids an accept whose evidence a majority cannot read, whatever reason each gives", async () => {
    await appealed(ACCEPT);
    await votes(MISSING, others.slice(0, 2));
    const last = votes(unreadableFinding(Reason.scanAltered), [signers[0]]);
    await expect(last).to.changeEtherBalance(world.stranger, appealBond);
    expect([await standing(), (await world.registry.verdictOf(1)).status]).to.deep.equal([
      Standing.void,
      Status.overturned,
    ]);
    await expectBondsWhole();
  });

  it("voids an accept whose evidence was shown to only some of the majority", async () => {
    await appealed(ACCEPT);
    await votes(REJECTION, others.slice(0, 2));
    await votes(MISSING, [others[2]]);
    await passTime(disputeWindow);
    expect(await world.registry.isFinalAccept(1)).to.equal(false);
    await world.appeals.close(1);
    expect(await standing()).to.equal(Standing.void);
    await expectBondsWhole();
  });

  it("replaces a report of missing evidence once the evidence is there", async () => {
    await appealed(MISSING);
    await votes(MISSING, [others[0]]);
    await votes(ACCEPT, [signers[0], ...others.slice(0, 2)]);
    expect([await ruling(), await standing()]).to.deep.equal([Ruling.replaced, Standing.disputable]);
    await expectBondsWhole();
  });

  it("replaces a report by that of another matcher version", async () => {
    await appealed({ ...ACCEPT, matcherVersion: 1 });
    await votes({ ...REJECTION, matcherVersion: 2 }, others);
    expect(await ruling()).to.equal(Ruling.replaced);
    await expectBondsWhole();
  });
});

describe("a failed appeal", () => {
  it("pays the oracles who upheld the report, which becomes final in its own time", async () => {
    await appealed(ACCEPT);
    await votes(REJECTION, others.slice(1));
    await votes(ACCEPT, signers);
    const third = appealBond / 3n;
    await expect(votes(ACCEPT, [others[0]])).to.changeEtherBalances(
      [...signers, others[0]],
      [appealBond - 2n * third, third, third],
    );
    expect([await ruling(), await standing()]).to.deep.equal([Ruling.upheld, Standing.disputable]);
    await passTime(disputeWindow);
    expect(await standing()).to.equal(Standing.final);
  });

  it("does not wipe a rejection whose scan has been taken away", async () => {
    await appealed(REJECTION);
    await votes(MISSING, others);
    expect([await ruling(), (await world.registry.requestOf(1)).outcome]).to.deep.equal([Ruling.upheld, 2]);
  });

  it("bars no later one, so a liar gains nothing by appealing first", async () => {
    const rejection = await appealed(REJECTION);
    await votes(MISSING, others);
    await appeal(world, rejection);
    await votes(ACCEPT, others);
    expect(await ruling(2)).to.equal(Ruling.replaced);
  });

  it("restores an honest accept that a signer's other lie had discredited", async () => {
    const honest = await settle(world, ACCEPT, madeUpCommitment(1));
    await refute(world, await settle(world, LIE));
    expect(await standing()).to.equal(Standing.discredited);
    await appeal(world, honest);
    await votes(ACCEPT, others.slice(0, 2));
    await passTime(disputeWindow);
    expect(await standing()).to.equal(Standing.final);
  });
});

describe("an appeal with no majority", () => {
  it("keeps an accept refutable and not final until it is closed, and then returns the bond", async () => {
    const { registry, appeals, stranger } = world;
    const report = await settle(world, LIE);
    await passTime(disputeWindow - 100);
    await appeal(world, report);
    await passTime(200);
    const { deadline } = await appeals.appealOf(1);
    expect((await registry.verdictOf(1)).disputableUntil).to.equal(deadline);
    await registry.checkDisputable(encodeReport(report));
    await setNextTime(deadline);
    await refused(appeals.close(1), "VotingOpen");
    await passTime(1);
    await refused(votes(ACCEPT, others), "VotingClosed");
    expect(await registry.isFinalAccept(1)).to.equal(false);
    await expect(appeals.close(1)).to.changeEtherBalance(stranger, appealBond);
    expect([await ruling(), await standing()]).to.deep.equal([Ruling.lapsed, Standing.final]);
    await refused(appeals.close(1), "AppealNotOpen");
  });

  it("can be closed at once when its report is refuted", async () => {
    await refute(world, await appealed(LIE));
    await refused(votes(ACCEPT, others), "VotingClosed");
    await expect(world.appeals.close(1)).to.changeEtherBalance(world.stranger, appealBond);
    expect(await standing()).to.equal(Standing.disproven);
  });
});

describe("opening an appeal", () => {
  it("needs the bond, the settling report, its dispute window, and no open appeal", async () => {
    const report = await reportOn(world, await request(world));
    await refused(appeal(world, report), "NotAppealable");
    await submit(world, report);
    await refused(world.appeals.appeal(encodeReport(report), { value: appealBond + 1n }), "WrongBond");
    await refused(appeal(world, { ...report, matcherVersion: 9 }), "NotTheSettlingReport");
    await appeal(world, report);
    await refused(appeal(world, report), "AlreadyAppealed");
    await passTime(disputeWindow);
    await world.appeals.close(1);
    await refused(appeal(world, report), "DisputeWindowClosed");
    await refused(world.appeals.appealOf(2), "UnknownAppeal");
  });

  describe("on a sealed claim", () => {
    async function claim(claimant, report) {
      const [appeals, struct, salt] = [world.appeals.connect(claimant), encodeReport(report), id("salt")];
      const values = [await world.registry.reportDigest(struct), claimant.address, salt];
      await appeals.claim(keccak256(AbiCoder.defaultAbiCoder().encode(["bytes32", "address", "bytes32"], values)));
      return () => appeals.appealClaimed(struct, salt, { value: appealBond });
    }

    it("takes it back from one who copied it, and with it the reward", async () => {
      const { dealer, retailer, stranger } = world;
      const twin = await settle(world);
      const [first, second] = [await claim(dealer, twin), await claim(retailer, twin)];
      await appeal(world, twin);
      await expect(first()).to.changeEtherBalances([dealer, stranger], [-appealBond, appealBond]);
      await refused(second(), "AlreadyAppealed");
      await refused(first(), "NoClaim");
      await expect(votes(REJECTION, others)).to.changeEtherBalance(dealer, appealBond + requiredBond);
    });

    it("takes nothing once a vote has shown how it will end", async () => {
      const twin = await settle(world);
      const open = await claim(world.dealer, twin);
      await appeal(world, twin);
      await votes(REJECTION, [others[0]]);
      await refused(open(), "AlreadyAppealed");
    });
  });
});

describe("a vote", () => {
  it("is an active oracle's own, once, on a well-formed report of the appealed request", async () => {
    const { appeals, committee, registry, stranger, domain } = world;
    const struct = encodeReport(await appealed(ACCEPT));
    const [{ signature }] = await sign(domain, struct, [others[0]]);
    await expect(appeals.vote(1, struct, signature)).to.be.revertedWithCustomError(committee, "NotOracle");
    await expect(appeals.connect(others[1]).vote(1, struct, signature)).to.be.revertedWithCustomError(
      committee,
      "InvalidSignature",
    );
    await expect(votes(ACCEPT, [stranger])).to.be.revertedWithCustomError(committee, "NotOracle");
    await refused(appeals.connect(others[0]).vote(1, { ...struct, requestId: 2 }, signature), "WrongRequest");
    await expect(votes({ ...ACCEPT, reasons: 1 }, others)).to.be.revertedWithCustomError(registry, "InvalidOutcome");
    await votes(MISSING, [others[0]]);
    await refused(votes(MISSING, [others[0]]), "AlreadyVoted");
    await votes(ACCEPT, [others[0]]);
    for (const finding of [REJECTION, MISSING]) await refused(votes(finding, [others[0]]), "AlreadyVoted");
  });

  it("is the only way to replace or void a report, or to hold or pay out a bond", async () => {
    const { registry, committee, admin } = world;
    const struct = encodeReport(await settle(world));
    for (const call of [() => registry.makeVoid(1), () => registry.replace(struct, []), () => committee.hold(1, 1)]) {
      await expect(call()).to.be.revertedWithCustomError(registry, "NotAppeals");
    }
    await expect(committee.payReward(1, admin)).to.be.revertedWithCustomError(committee, "NotRegistry");
  });
});

describe("a liar", () => {
  it("cannot escape by naming a matcher that nobody can replay", async () => {
    const { committee, stranger } = world;
    const report = await reportOn(world, await request(world));
    const naming = (matcherVersion) => submit(world, { ...report, matcherVersion });
    for (const version of [0, 3])
      await expect(naming(version)).to.be.revertedWithCustomError(committee, "MatcherNotInUse");
    await expect(committee.connect(stranger).setMatchers(2, 3)).to.be.revertedWithCustomError(
      world.directory,
      "OwnableUnauthorizedAccount",
    );
    await expect(committee.setMatchers(3, 2)).to.be.revertedWithCustomError(committee, "InvalidSettings");
    await committee.setMatchers(2, 3);
    await expect(naming(1)).to.be.revertedWithCustomError(committee, "MatcherNotInUse");
    await naming(3);
  });

  it("cannot reject a stone for free by calling the evidence missing", async () => {
    const rejection = settle(world, { ...REJECTION, reasons: Reason.facets | Reason.scanMissing });
    await expect(rejection).to.be.revertedWithCustomError(world.registry, "InvalidOutcome");
  });
});
