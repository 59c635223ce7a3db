import { expect } from "chai";
import { ZeroAddress, ZeroHash } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { decodePolicy } from "../../oracle/evidence/signed.js";
import {
  describeStone,
  freshWorld,
  madeUpCommitment,
  Role,
  reportOn,
  request,
  settle,
  submit,
  type World,
} from "../support/contracts.js";
import { POLICY } from "../support/evidence.js";

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

describe("registering a stone", () => {
  it("keeps what was declared, and gives the registrar its token", async () => {
    const { registry, custody, miner } = world;
    const { description, origin, registrar, registeredBlock } = await registry.stoneOf(1);
    expect({ ...description.toObject(), policy: decodePolicy(description.policy) }).to.deep.equal(describeStone());
    expect([origin, registrar]).to.deep.equal(["North Pit", miner.address]);
    const block = Number(registeredBlock);
    expect(await registry.queryFilter(registry.filters.StoneRegistered(1), block, block)).to.have.length(1);
    expect(await custody.ownerOf(1)).to.equal(miner.address);
  });

  it("gives a repeated reference a new number, and names the first stone that had it", async () => {
    const { registry } = world;
    for (const label of ["second", "third"]) await registry.register(describeStone({ label }), "");
    expect(await registry.firstStoneOf(describeStone().referenceHash)).to.equal(1);
    expect((await registry.stones(1, 1)).map((stone) => stone.description.label)).to.deep.equal(["second"]);
    expect((await registry.stones(1, 2n ** 256n - 1n)).map((stone) => stone.id)).to.deep.equal([2, 3]);
  });

  it("is for registrars", async () => {
    const { registry, directory, dealer } = world;
    await expect(registry.connect(dealer).register(describeStone(), ""))
      .to.be.revertedWithCustomError(directory, "MissingRole")
      .withArgs(dealer.address, Role.registrar);
  });

  it.each([
    ["IncompleteDescription", { referenceHash: ZeroHash }],
    ["IncompleteDescription", { referenceCid: "" }],
    ["IncompleteDescription", { weightUg: 0 }],
    ["InvalidPolicy", { policy: { minInner: 1e9 + 1 } }],
    ["InvalidPolicy", { policy: { maxOuter: 1e9 - 1 } }],
    ["InvalidPolicy", { policy: { maxDroppedPpm: POLICY.maxDroppedPpm + 1 } }],
  ])("reverts with %s for %j", async (error, fields) => {
    await expect(world.registry.register(describeStone(fields), "")).to.be.revertedWithCustomError(
      world.registry,
      error,
    );
  });

  it("refuses a label, CID or origin over 256 bytes", async () => {
    const { registry } = world;
    const long = "x".repeat(257);
    for (const [fields, origin] of [
      [{ label: long }, ""],
      [{ referenceCid: long }, ""],
      [{}, long],
    ] as const) {
      await expect(registry.register(describeStone(fields), origin)).to.be.revertedWithCustomError(
        registry,
        "TextTooLong",
      );
    }
  });

  it("comes before any use of its number", async () => {
    const { registry } = world;
    const calls = [
      () => registry.stoneOf(0),
      () => registry.historyOf(2, 0, 1),
      () => registry.cut(2, []),
      () => request(world, madeUpCommitment(1), 2),
    ];
    for (const call of calls) await expect(call()).to.be.revertedWithCustomError(registry, "UnknownStone");
  });
});

describe("cutting a stone", () => {
  const parentUg = describeStone().weightUg;
  const cut = (stoneId: number, ...weightsUg: number[]) =>
    world.registry.connect(world.cutter).cut(
      stoneId,
      weightsUg.map((weightUg) => describeStone({ weightUg })),
    );

  beforeEach(async () => {
    await world.custody.connect(world.miner).offer(1, world.cutter);
    await world.custody.connect(world.cutter).take(1, (await settle(world)).requestId);
  });

  it("retires it, and leads from every descendant back to the rough and its origin", async () => {
    const { registry, custody, cutter } = world;
    await expect(cut(1, parentUg - 10, 10))
      .to.emit(registry, "StoneCut")
      .withArgs(1, cutter.address, 2, 2);
    await cut(3, 9);
    const lineage = (await registry.stones(0, 10)).map((stone) => [
      stone.parentId,
      stone.firstChildId,
      stone.childCount,
      stone.origin,
    ]);
    expect(lineage).to.deep.equal([
      [0, 2, 2, "North Pit"],
      [1, 0, 0, "North Pit"],
      [1, 4, 1, "North Pit"],
      [3, 0, 0, "North Pit"],
    ]);
    const holders = (await custody.holdings(0, 10)).map(({ holder }) => holder);
    expect(holders).to.deep.equal([ZeroAddress, cutter.address, ZeroAddress, cutter.address]);
  });

  it("needs children that weigh no more than the parent", async () => {
    const { registry } = world;
    await expect(cut(1)).to.be.revertedWithCustomError(registry, "NoChildren");
    await expect(cut(1, parentUg - 10, 11))
      .to.be.revertedWithCustomError(registry, "ChildrenTooHeavy")
      .withArgs(parentUg + 1, parentUg);
    await expect(cut(1, 2 ** 48 - 1, 2)).to.be.revertedWithCustomError(registry, "ChildrenTooHeavy");
  });

  it("is for a cutter who holds it, while it is not flagged stolen", async () => {
    const { registry, directory, custody, miner } = world;
    await registry.connect(miner).register(describeStone(), "");
    await expect(registry.connect(miner).cut(2, [describeStone()])).to.be.revertedWithCustomError(
      directory,
      "MissingRole",
    );
    await expect(cut(2, 1)).to.be.revertedWithCustomError(custody, "NotHolder");
    await custody.flagStolen(1);
    await expect(cut(1, 1)).to.be.revertedWithCustomError(custody, "StoneStolen");
  });

  it("ends its offer and all new business, but strands no pending request", async () => {
    const { registry, custody, cutter, dealer } = world;
    await custody.connect(cutter).offer(1, dealer);
    const pending = await request(world, madeUpCommitment(1));
    await cut(1, 1);
    await expect(cut(1, 1)).to.be.revertedWithCustomError(registry, "StoneRetired");
    await expect(request(world, madeUpCommitment(2))).to.be.revertedWithCustomError(registry, "StoneRetired");
    await expect(submit(world, await reportOn(world, pending))).to.emit(registry, "RequestSettled");
    await expect(custody.connect(dealer).take(1, pending)).to.be.revertedWithCustomError(
      custody,
      "ERC721NonexistentToken",
    );
    expect((await custody.holdingOf(1)).receiver).to.equal(ZeroAddress);
  });
});
