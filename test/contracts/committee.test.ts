import { expect } from "chai";
import { toBeHex, ZeroAddress } from "ethers";
import { beforeEach, describe, it } from "vitest";
import {
  freshWorld,
  LIE,
  MISSING,
  passTime,
  refute,
  reportOn,
  request,
  SETTINGS,
  Status,
  seat,
  setNextTime,
  settle,
  submit,
  type World,
} from "../support/contracts.js";

const BOND = SETTINGS.requiredBond;

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

describe("joining the committee", () => {
  it("takes a full bond, once", async () => {
    const {
      committee,
      spares: [newcomer],
    } = world;
    await expect(committee.postBond(ZeroAddress)).to.be.revertedWithCustomError(committee, "InvalidOracle");
    await committee.postBond(newcomer, { value: BOND - 1n });
    await expect(committee.admit(newcomer))
      .to.be.revertedWithCustomError(committee, "BondTooSmall")
      .withArgs(BOND - 1n, BOND);
    await committee.postBond(newcomer, { value: 1 });
    await expect(committee.admit(newcomer)).to.emit(committee, "OracleAdmitted").withArgs(newcomer.address, 3);
    await expect(committee.admit(newcomer)).to.be.revertedWithCustomError(committee, "AlreadyOracle");
  });

  it("takes no seat whose last holder can still be slashed", async () => {
    const { committee, oracles, spares } = world;
    await committee.dismiss(oracles[0]);
    await expect(seat(world, spares[0])).to.emit(committee, "OracleAdmitted").withArgs(spares[0].address, 3);
    await passTime(SETTINGS.disputeWindow);
    await expect(seat(world, spares[1])).to.emit(committee, "OracleAdmitted").withArgs(spares[1].address, 0);
    await expect(committee.admit(oracles[0])).to.emit(committee, "OracleAdmitted").withArgs(oracles[0].address, 4);
  });

  it("stops at 64 seats, the last of which signs and is slashed like any other", async () => {
    const { committee, oracles, spares } = world;
    for (let serial = 3; serial < 63; serial++) await seat(world, toBeHex(serial, 20));
    await seat(world, spares[0]);
    await expect(seat(world, spares[1])).to.be.revertedWithCustomError(committee, "CommitteeFull");
    const lie = await reportOn(world, await request(world), LIE);
    await submit(world, lie, [oracles[0], spares[0]]);
    await expect(refute(world, lie)).to.emit(committee, "OracleSlashed").withArgs(1, spares[0].address, BOND);
  });
});

describe("a bond", () => {
  it("leaves only after its owner has, and a dispute window after that", async () => {
    const [oracle] = world.oracles;
    const committee = world.committee.connect(oracle);
    await expect(committee.withdrawBond()).to.be.revertedWithCustomError(committee, "AlreadyOracle");
    await committee.resign();
    await setNextTime((await committee.oracleOf(oracle)).liableUntil);
    await expect(committee.withdrawBond()).to.be.revertedWithCustomError(committee, "BondLocked");
    await expect(committee.withdrawBond()).to.changeEtherBalances([oracle, committee], [BOND, -BOND]);
    await expect(committee.withdrawBond()).to.be.revertedWithCustomError(committee, "NoBond");
  });

  it("is slashed even if its owner resigned straight after lying", async () => {
    const { committee, oracles } = world;
    const lie = await settle(world, LIE);
    await committee.connect(oracles[0]).resign();
    await setNextTime((await world.registry.verdictOf(1)).disputableUntil);
    await expect(refute(world, lie)).to.emit(committee, "OracleSlashed").withArgs(1, oracles[0].address, BOND);
  });

  it("is slashed by the registry alone", async () => {
    const { committee, admin } = world;
    await expect(committee.slash(1, 1, admin)).to.be.revertedWithCustomError(committee, "NotRegistry");
  });
});

describe("a change of committee", () => {
  it("cannot put the quorum out of reach by the administrator's hand", async () => {
    const { committee, oracles, stranger } = world;
    for (const quorum of [0, 4])
      await expect(committee.setQuorum(quorum)).to.be.revertedWithCustomError(committee, "InvalidQuorum");
    await expect(committee.dismiss(stranger)).to.be.revertedWithCustomError(committee, "NotOracle");
    await committee.dismiss(oracles[0]);
    await expect(committee.dismiss(oracles[1]))
      .to.be.revertedWithCustomError(committee, "InvalidQuorum")
      .withArgs(2, 1);
  });

  it("voids the signature of an oracle that left, and lets the others settle", async () => {
    const { registry, committee, oracles } = world;
    const report = await reportOn(world, await request(world));
    await submit(world, report, [oracles[0]]);
    await committee.dismiss(oracles[0]);
    await expect(submit(world, report, [oracles[0]])).to.be.revertedWithCustomError(committee, "NotOracle");
    await expect(submit(world, report, [oracles[1]])).to.not.emit(registry, "RequestSettled");
    await submit(world, report, [oracles[2]]);
    expect((await registry.requestOf(1)).signerSeats).to.equal(0b110);
  });

  it("asks for signatures again when the quorum falls to what a request already has", async () => {
    const { registry, committee, oracles } = world;
    const report = await reportOn(world, await request(world));
    await submit(world, report, [oracles[0]]);
    await committee.setQuorum(1);
    expect(await registry.hasSigned(1, oracles[0])).to.equal(false);
    await expect(submit(world, report, [oracles[0]], oracles[0])).to.emit(registry, "RequestSettled");
  });

  it("by slashing leaves the quorum as it was, and requests wait for a newcomer", async () => {
    const { registry, committee, oracles, spares } = world;
    await refute(world, await settle(world, LIE));
    expect([await committee.quorum(), await committee.activeCount()]).to.deep.equal([2, 1]);
    const report = await reportOn(world, await request(world));
    await submit(world, report, [oracles[2]]);
    expect((await registry.requestOf(2)).status).to.equal(Status.pending);
    await seat(world, spares[0]);
    await expect(submit(world, report, [spares[0]])).to.emit(registry, "RequestSettled");
  });
});

describe("a signature from an earlier epoch", () => {
  it("cannot be sent again by a stranger to block the oracle's fresh one", async () => {
    const { registry, committee, oracles, stranger } = world;
    const fresh = await reportOn(world, await request(world));
    const stale = { ...fresh, ...MISSING };
    await submit(world, stale, [oracles[0]]);
    await committee.setQuorum(2);
    for (const signers of [[oracles[0]], [oracles[0], oracles[2]]]) {
      await expect(submit(world, stale, signers, stranger)).to.be.revertedWithCustomError(registry, "StaleSignature");
    }
    await submit(world, fresh, [oracles[1]]);
    await expect(submit(world, stale, [oracles[0]], stranger)).to.be.revertedWithCustomError(
      registry,
      "StaleSignature",
    );
    expect(await registry.hasSigned(1, oracles[0])).to.equal(false);
    await expect(submit(world, fresh, [oracles[0]], stranger))
      .to.emit(registry, "RequestSettled")
      .withArgs(1, 1, 1, 2);
  });

  it("that had never reached the chain gives way to the oracle's own transaction", async () => {
    const { registry, oracles, stranger } = world;
    const fresh = await reportOn(world, await request(world));
    await submit(world, { ...fresh, ...MISSING }, [oracles[0]], stranger);
    await submit(world, fresh, [oracles[0]], oracles[0]);
    await expect(submit(world, fresh, [oracles[0]], oracles[0])).to.be.revertedWithCustomError(
      registry,
      "AlreadySigned",
    );
    await expect(submit(world, fresh, [oracles[1]]))
      .to.emit(registry, "RequestSettled")
      .withArgs(1, 1, 1, 2);
  });
});
