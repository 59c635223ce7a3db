import { expect } from "chai";
import { beforeEach, describe, it } from "vitest";
import {
  CID,
  freshWorld,
  MISSING,
  madeUpCommitment,
  passTime,
  refuseEther,
  reportOn,
  request,
  SETTINGS,
  submit,
  surpluses,
  UNATTESTED,
  type World,
} from "../support/contracts.js";

const FEE = 1001n;

let world: World;
beforeEach(async () => {
  world = await freshWorld();
  await world.registry.setRequestFee(FEE);
});

describe("the fee", () => {
  it("is set by the administrator, and paid exactly", async () => {
    const { registry, directory, miner } = world;
    const asMiner = registry.connect(miner);
    await expect(asMiner.setRequestFee(0)).to.be.revertedWithCustomError(directory, "OwnableUnauthorizedAccount");
    for (const value of [0n, FEE - 1n, FEE + 1n]) {
      await expect(asMiner.requestVerification(1, madeUpCommitment(1), CID, UNATTESTED, { value }))
        .to.be.revertedWithCustomError(registry, "WrongFee")
        .withArgs(value, FEE);
    }
  });

  it("goes to the signers as it was paid, not to whoever sends their signatures", async () => {
    const { registry, oracles, admin } = world;
    const report = await reportOn(world, await request(world));
    await registry.setRequestFee(5n * FEE);
    await expect(submit(world, report)).to.changeEtherBalances([...oracles, admin, registry], [501, 500, 0, 0, -FEE]);
    expect(await registry.feeOf(1)).to.equal(FEE);
  });

  it("goes to all who signed the settling report, and to none who signed another", async () => {
    const { oracles } = world;
    const report = await reportOn(world, await request(world));
    await submit(world, report, [oracles[0]]);
    await submit(world, { ...report, ...MISSING }, [oracles[1]]);
    await expect(submit(world, report, [oracles[2]])).to.changeEtherBalances(oracles, [501, 0, 500]);
  });

  it("comes back on expiry", async () => {
    const { registry, laboratory } = world;
    await request(world);
    await passTime(SETTINGS.requestTimeout);
    await expect(registry.expire(1)).to.changeEtherBalances([laboratory, registry], [FEE, -FEE]);
  });

  it("is kept for a payee that refuses it, who blocks neither a report nor an expiry", async () => {
    const { registry, laboratory, oracles } = world;
    const report = await reportOn(world, await request(world));
    await request(world, madeUpCommitment(2));
    const relent = await refuseEther(laboratory);
    await refuseEther(oracles[1]);
    await expect(submit(world, report)).to.emit(registry, "PaymentKept").withArgs(oracles[1].address, 500);
    await passTime(SETTINGS.requestTimeout);
    await registry.expire(2);
    expect(await surpluses(world)).to.deep.equal([0, 0, 0]);
    await relent();
    await expect(registry.connect(laboratory).withdrawOwed()).to.changeEtherBalance(laboratory, FEE);
    await expect(registry.connect(laboratory).withdrawOwed()).to.be.revertedWithCustomError(registry, "NothingOwed");
  });
});
