import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import {
  type Account,
  CID,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  madeUpCommitment,
  REJECTION,
  refute,
  reportOn,
  request,
  Status,
  settle,
  submit,
  type World,
} from "../support/contracts.js";

const ACTIONS = ["registered", "offered", "withdrawn", "taken", "flagged", "cleared", "retired"];

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

const by = (account: Account) => world.custody.connect(account);
const actions = async () => (await world.custody.stepsOf(1, 0, 99)).map(({ action }) => ACTIONS[Number(action)]);

describe("a hand-over", () => {
  it("moves the token on an accept requested after the offer, and records which", async () => {
    const { custody, miner, dealer } = world;
    await by(miner).offer(1, dealer);
    await settle(world);
    await expect(by(dealer).take(1, 1)).to.emit(custody, "Transfer").withArgs(miner.address, dealer.address, 1);
    const [{ actor, counterparty, requestId }] = await custody.stepsOf(1, 2, 1);
    expect([actor, counterparty, requestId]).to.deep.equal([dealer.address, miner.address, 1]);
    expect([...(await custody.holdingOf(1))]).to.deep.equal([dealer.address, ZeroAddress, 0, ZeroAddress, 3]);
  });

  it("is offered and withdrawn by the holder, and taken by the receiver", async () => {
    const { custody, miner, dealer, cutter } = world;
    await expect(by(dealer).offer(1, cutter)).to.be.revertedWithCustomError(custody, "NotHolder");
    await expect(by(miner).withdrawOffer(1)).to.be.revertedWithCustomError(custody, "NoOffer");
    await by(miner).offer(1, dealer);
    await settle(world);
    await expect(by(dealer).withdrawOffer(1)).to.be.revertedWithCustomError(custody, "NotHolder");
    await expect(by(cutter).take(1, 1)).to.be.revertedWithCustomError(custody, "NotReceiver");
    await by(miner).withdrawOffer(1);
    await expect(by(dealer).take(1, 1)).to.be.revertedWithCustomError(custody, "NotReceiver");
  });

  it("goes to another actor, or from a retailer to a customer", async () => {
    const { custody, miner, retailer, stranger } = world;
    for (const receiver of [stranger, miner]) {
      await expect(by(miner).offer(1, receiver)).to.be.revertedWithCustomError(custody, "InvalidReceiver");
    }
    await by(miner).offer(1, retailer);
    await by(retailer).take(1, (await settle(world)).requestId);
    await expect(by(retailer).offer(1, ZeroAddress)).to.be.revertedWithCustomError(custody, "InvalidReceiver");
    await by(retailer).offer(1, stranger);
    await by(stranger).take(1, (await settle(world, EVIDENCE.finding, madeUpCommitment(1))).requestId);
    expect(await custody.ownerOf(1)).to.equal(stranger.address);
  });

  it("cannot rest on a request made before the offer, even if it settled after", async () => {
    const { custody, miner, dealer, cutter } = world;
    await by(miner).offer(1, cutter);
    const report = await reportOn(world, await request(world));
    await by(miner).offer(1, dealer);
    await submit(world, report);
    await expect(by(dealer).take(1, 1)).to.be.revertedWithCustomError(custody, "RequestBeforeOffer");
    expect(await actions()).to.deep.equal(["registered", "offered", "withdrawn", "offered"]);
  });

  it("cannot rest on another stone's accept", async () => {
    const { registry, custody, miner, dealer } = world;
    await by(miner).offer(1, dealer);
    await registry.register(describeStone(), "");
    await settle(world, EVIDENCE.finding, EVIDENCE.commitment, 2);
    await expect(by(dealer).take(1, 1)).to.be.revertedWithCustomError(custody, "RequestOfAnotherStone");
  });

  it("cannot rest on a rejected, inconclusive, overturned or pending request", async () => {
    const { custody, miner, dealer } = world;
    await by(miner).offer(1, dealer);
    await settle(world, REJECTION);
    await settle(world, unreadableFinding(Reason.scanMissing));
    await refute(world, await settle(world, LIE));
    await request(world);
    for (const requestId of [1, 2, 3, 4]) {
      await expect(by(dealer).take(1, requestId)).to.be.revertedWithCustomError(custody, "RequestNotAccepted");
    }
  });

  it("is undone when its report is overturned later, and its step leads to that fact", async () => {
    const { registry, custody, miner, dealer } = world;
    await by(miner).offer(1, dealer);
    const lie = await settle(world, LIE);
    await by(dealer).take(1, lie.requestId);
    await refute(world, lie);
    const [taken] = await custody.stepsOf(1, 2, 1);
    expect((await registry.verdictOf(taken.requestId)).status).to.equal(Status.overturned);
    expect(await custody.ownerOf(1)).to.equal(miner.address);
  });
});

describe("the stolen flag", () => {
  it("stops a hand-over under way and any new offer, but not verification", async () => {
    const { custody, miner, dealer } = world;
    await by(miner).offer(1, dealer);
    await by(miner).flagStolen(1);
    await settle(world);
    await expect(by(dealer).take(1, 1)).to.be.revertedWithCustomError(custody, "StoneStolen");
    await expect(by(miner).offer(1, dealer)).to.be.revertedWithCustomError(custody, "StoneStolen");
    await by(miner).clearStolen(1);
    await expect(by(dealer).take(1, 1)).to.be.revertedWithCustomError(custody, "NotReceiver");
    expect(await actions()).to.deep.equal(["registered", "offered", "withdrawn", "flagged", "cleared"]);
  });

  it("is set by the holder or the administrator, once", async () => {
    const { custody, admin, miner, dealer } = world;
    await expect(by(dealer).flagStolen(1)).to.be.revertedWithCustomError(custody, "NotHolder");
    await expect(by(admin).flagStolen(2)).to.be.revertedWithCustomError(custody, "ERC721NonexistentToken");
    await expect(by(miner).clearStolen(1)).to.be.revertedWithCustomError(custody, "StoneNotStolen");
    await by(admin).flagStolen(1);
    for (const account of [miner, admin]) {
      await expect(by(account).flagStolen(1)).to.be.revertedWithCustomError(custody, "StoneStolen");
    }
  });

  it("cannot be cleared with the holder's key once the administrator has taken it over", async () => {
    const { custody, admin, miner, dealer } = world;
    await by(miner).flagStolen(1);
    await expect(by(dealer).clearStolen(1)).to.be.revertedWithCustomError(custody, "NotFlagger");
    await by(admin).flagStolen(1);
    await expect(by(miner).clearStolen(1)).to.be.revertedWithCustomError(custody, "NotFlagger");
    await by(admin).clearStolen(1);
    expect((await custody.holdingOf(1)).flaggedBy).to.equal(ZeroAddress);
  });
});

describe("the token", () => {
  it("is an ERC-721 that no transfer or approval can move, even with an accepted offer", async () => {
    const { custody, miner, dealer } = world;
    expect(await custody.supportsInterface("0x80ac58cd")).to.equal(true);
    await by(miner).offer(1, dealer);
    await settle(world);
    for (const token of [by(miner), by(dealer)]) {
      const calls = [
        () => token.transferFrom(miner, dealer, 1),
        () => token["safeTransferFrom(address,address,uint256)"](miner, dealer, 1),
        () => token["safeTransferFrom(address,address,uint256,bytes)"](miner, dealer, 1, "0x"),
        () => token.approve(dealer, 1),
        () => token.setApprovalForAll(dealer, true),
      ];
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(custody, "HandOverRequired");
    }
  });

  it("is minted and burnt by the registry alone", async () => {
    const { custody, admin, miner } = world;
    await expect(custody.mint(2, admin)).to.be.revertedWithCustomError(custody, "NotRegistry");
    await expect(by(miner).retire(1, miner)).to.be.revertedWithCustomError(custody, "NotRegistry");
  });
});

describe("the token's metadata", () => {
  it("is JSON that needs no server, whatever the label holds, and shows a theft", async () => {
    const { registry, custody } = world;
    const label = 'Émeraude "A" \\ \n\u0001';
    await registry.register(describeStone({ label, weightUg: 201_400 }), '"}');
    await custody.flagStolen(2);
    const { name, description, attributes } = await (await fetch(await custody.tokenURI(2))).json();
    expect([name, description]).to.deep.equal(["Stone 2", label]);
    expect(attributes.map(({ value }) => value)).to.deep.equal(['"}', "1.007", `ipfs://${CID}`, "yes"]);
    await expect(custody.tokenURI(3)).to.be.revertedWithCustomError(custody, "ERC721NonexistentToken");
  });
});
