import { expect } from "chai";
import { beforeEach, describe, it } from "vitest";
import { Reason } from "../../oracle/evidence/report.js";
import {
  appeal,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  MISSING,
  passTime,
  REJECTION,
  Role,
  refute,
  reportOn,
  request,
  SETTINGS,
  seatFive,
  setNextTime,
  settle,
  settleFor,
  submit,
  vote,
  type World,
} from "../support/contracts.js";

const Basis = { none: 0, accept: 1, altered: 2, undone: 3, recovery: 4 };
const CHIPPED = { ...REJECTION, reasons: Reason.chip };

// The miner has offered stone 1 to the cutter.
let world: World;
beforeEach(async () => {
  world = await freshWorld();
  await by(world.miner).offer(1, world.cutter);
});

const by = (account) => world.custody.connect(account);
const take = ({ requestId }, receiver = world.cutter) => by(receiver).take(1, requestId);
const refused = (call, error) => expect(call).to.be.revertedWithCustomError(world.custody, error);
const expectHolder = async ({ address }) => expect(await world.custody.ownerOf(1)).to.equal(address);
const bases = async () => (await world.custody.basesOf(1, 0, 99)).filter((basis) => basis !== 0n);

describe("a rejection since the offer", () => {
  it("is answered by no accept but that of the receiver's own later scan", async () => {
    const { miner, cutter, laboratory } = world;
    const earlier = await settleFor(world, cutter);
    await settleFor(world, cutter, REJECTION);
    for (const accept of [earlier, await settleFor(world, miner), await settleFor(world, laboratory)]) {
      await refused(take(accept), "RejectedSinceOffer");
    }
    await take(await settleFor(world, cutter));
    await expectHolder(cutter);
  });

  it("is not wiped by withdrawing the offer and making it again", async () => {
    const { miner, cutter } = world;
    await settleFor(world, cutter, REJECTION);
    await by(miner).withdrawOffer(1);
    await by(miner).offer(1, cutter);
    await refused(take(await settleFor(world, miner)), "RejectedSinceOffer");
  });

  it("is not hidden by an earlier request that is rejected later", async () => {
    const { miner, dealer } = world;
    const slow = await reportOn(world, await request(world), REJECTION);
    await by(miner).offer(1, dealer);
    await settleFor(world, dealer, REJECTION);
    await submit(world, slow);
    await refused(take(await settleFor(world, miner), dealer), "RejectedSinceOffer");
  });

  it("does not bind a later receiver, and an inconclusive scan binds none", async () => {
    const { miner, cutter, dealer } = world;
    await settleFor(world, cutter, REJECTION);
    await by(miner).offer(1, dealer);
    await settleFor(world, dealer, MISSING);
    await take(await settleFor(world, miner), dealer);
    await expectHolder(dealer);
  });

  it("is answered by the accept that replaces it on appeal", async () => {
    const majority = (await seatFive(world)).slice(2);
    const rejection = await settleFor(world, world.cutter, REJECTION);
    await appeal(world, rejection);
    await vote(world, { ...rejection, ...EVIDENCE.finding }, majority);
    await take(rejection);
    await expectHolder(world.cutter);
  });
});

describe("an accept serves for no hand-over", () => {
  it("once it is older than its lifetime", async () => {
    const accept = await settle(world);
    const last = (await world.registry.requestOf(1)).requestedAt + BigInt(SETTINGS.acceptLifetime);
    await setNextTime(last);
    await by(world.cutter).take.staticCall(1, 1, { blockTag: "pending" });
    await setNextTime(last + 1n);
    await refused(take(accept), "RequestTooOld");
  });

  it("once its scanner is revoked", async () => {
    const accept = await settleFor(world, world.miner, EVIDENCE.finding, { attested: true });
    await world.directory.revokeScanner(world.scanner);
    await expect(take(accept)).to.be.revertedWithCustomError(world.directory, "ScannerNotEnrolled");
  });

  it("to a receiver that has lost its roles", async () => {
    const accept = await settle(world);
    await world.directory.setActor(world.cutter, "Struck off", 0);
    await refused(take(accept), "InvalidReceiver");
    await world.directory.setActor(world.miner, "Shop", 1 << Role.retailer);
    await take(accept);
  });
});

describe("taking a stone as altered", () => {
  it("lets a chipped stone reach a cutter and be cut, on record", async () => {
    const { custody, registry, cutter } = world;
    const { requestId } = await settleFor(world, cutter, CHIPPED);
    await expect(by(cutter).takeAltered(1, requestId))
      .to.emit(custody, "HolderChanged")
      .withArgs(1, cutter.address, requestId, Basis.altered);
    expect(await bases()).to.deep.equal([Basis.altered]);
    await expect(registry.connect(cutter).cut(1, [describeStone({ weightUg: 9 })])).to.emit(registry, "StoneCut");
  });

  it("needs the receiver, and a measured scan since the offer that was not accepted", async () => {
    const { miner, cutter, dealer } = world;
    const [accept, missing, chipped] = [
      await settleFor(world, miner),
      await settleFor(world, miner, MISSING),
      await settleFor(world, miner, CHIPPED),
    ];
    for (const requestId of [accept.requestId, missing.requestId, await request(world)]) {
      await refused(by(cutter).takeAltered(1, requestId), "RequestShowsNoChange");
    }
    await refused(by(dealer).takeAltered(1, chipped.requestId), "NotReceiver");
    await by(miner).offer(1, dealer);
    await refused(by(dealer).takeAltered(1, chipped.requestId), "RequestBeforeOffer");
  });
});

describe("a hand-over on a false accept", () => {
  async function takenOn(finding) {
    const report = await settle(world, finding);
    await take(report);
    return report;
  }

  it("is undone by a refutation, whatever the taker has offered, flagged or had announced", async () => {
    const { custody, miner, cutter, dealer } = world;
    const lie = await takenOn(LIE);
    await by(cutter).offer(1, dealer);
    await custody.announceRecovery(1, dealer);
    await by(cutter).flagStolen(1);
    await refute(world, lie);
    await expectHolder(miner);
    expect(await bases()).to.deep.equal([Basis.accept, Basis.undone]);
    await refused(custody.completeRecovery(1), "NoRecovery");
    await refused(custody.undoHandOver(1), "NothingToUndo");
  });

  it("is undone by an appeal, even after the stone was passed on as altered", async () => {
    const { miner, cutter, dealer } = world;
    const majority = (await seatFive(world)).slice(2);
    const twin = await takenOn(EVIDENCE.finding);
    await by(cutter).offer(1, dealer);
    await by(dealer).takeAltered(1, (await settleFor(world, dealer, REJECTION)).requestId);
    await appeal(world, twin);
    await vote(world, { ...twin, ...REJECTION }, majority);
    await expectHolder(miner);
  });

  it("gives way to a later accept, and is undone by anyone if that falls too", async () => {
    const { miner, cutter, dealer, stranger } = world;
    const majority = (await seatFive(world)).slice(2);
    const lie = await takenOn(LIE);
    await by(cutter).offer(1, dealer);
    const twin = await settleFor(world, dealer);
    await take(twin, dealer);
    await refute(world, lie);
    await expectHolder(dealer);
    await appeal(world, twin);
    await vote(world, { ...twin, ...REJECTION }, majority);
    await expectHolder(cutter);
    await by(stranger).undoHandOver(1);
    await expectHolder(miner);
  });

  it("costs the children their origin if the stone has been cut", async () => {
    const { registry, provenance, cutter } = world;
    const lie = await takenOn(LIE);
    await registry.connect(cutter).cut(1, [describeStone()]);
    await expect(refute(world, lie)).to.emit(provenance, "CutDisproven").withArgs(1, 2, 1);
    expect((await registry.stones(0, 9)).map(({ origin }) => origin)).to.deep.equal(["North Pit", ""]);
  });

  it("is undone when its accept is made void, so that hiding the scan does not save it", async () => {
    const accept = await takenOn(EVIDENCE.finding);
    await refused(by(world.cutter).undoHandOver(1), "NothingToUndo");
    await appeal(world, accept);
    await vote(world, { ...accept, ...MISSING }, world.oracles.slice(1));
    await expectHolder(world.miner);
  });

  it("is undone only by the taker if its accept is merely discredited", async () => {
    const { miner, cutter } = world;
    await takenOn(EVIDENCE.finding);
    await world.registry.register(describeStone(), "");
    await refute(world, await settle(world, LIE, EVIDENCE.commitment, 2));
    await refused(by(miner).undoHandOver(1), "NothingToUndo");
    await by(cutter).undoHandOver(1);
    await expectHolder(miner);
  });

  it("is undone at nobody's word but the registry's", async () => {
    await takenOn(EVIDENCE.finding);
    await refused(world.custody.acceptFell(1, 1), "NotRegistry");
  });
});

describe("recovering a stone from a lost key", () => {
  it("takes the administrator's public notice and the whole delay, and keeps a stolen flag", async () => {
    const { custody, directory, miner, dealer, stranger } = world;
    await expect(by(dealer).announceRecovery(1, dealer)).to.be.revertedWithCustomError(
      directory,
      "OwnableUnauthorizedAccount",
    );
    await refused(custody.announceRecovery(1, miner), "InvalidReceiver");
    await expect(custody.announceRecovery(1, dealer)).to.emit(custody, "RecoveryAnnounced");
    await custody.flagStolen(1);
    await setNextTime((await custody.recoveryOf(1)).dueAt - 1n);
    await refused(custody.completeRecovery(1), "RecoveryNotDue");
    await passTime(1);
    await by(stranger).completeRecovery(1);
    await expectHolder(dealer);
    expect(await bases()).to.deep.equal([Basis.recovery]);
    await refused(by(dealer).offer(1, miner), "StoneStolen");
  });

  it("is stopped by a holder who still has its key, or by a hand-over", async () => {
    const { custody, miner, dealer } = world;
    await refused(by(miner).cancelRecovery(1), "NoRecovery");
    await custody.announceRecovery(1, dealer);
    await refused(by(dealer).cancelRecovery(1), "NotHolder");
    await expect(by(miner).cancelRecovery(1)).to.emit(custody, "RecoveryCancelled");
    await custody.announceRecovery(1, dealer);
    await take(await settle(world));
    await passTime(SETTINGS.recoveryDelay);
    await refused(custody.completeRecovery(1), "NoRecovery");
  });
});
