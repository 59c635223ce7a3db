import { expect } from "chai";
import { beforeEach, describe, it } from "vitest";
import type { Escrow } from "../../oracle/chain/generated/contracts/examples/Escrow.js";
import { Escrow__factory } from "../../oracle/chain/generated/factories/contracts/examples/Escrow__factory.js";
import {
  CID,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  madeUpCommitment,
  passTime,
  REJECTION,
  refute,
  reportOn,
  SETTINGS,
  settle,
  submit,
  UNATTESTED,
  type World,
} from "../support/contracts.js";

const PRICE = 5000n;
const TERM = 3 * SETTINGS.disputeWindow;

let world: World;
let escrow: Escrow;

// Request 1 is an accept from before the sale.
beforeEach(async () => {
  world = await freshWorld();
  const { registry, laboratory, miner, dealer } = world;
  await settle(world, EVIDENCE.finding, madeUpCommitment(1));
  const deadline = (await registry.requestOf(1)).closedAt + BigInt(TERM);
  escrow = await new Escrow__factory(dealer).deploy(registry, 1, laboratory, miner, deadline, { value: PRICE });
});

describe("the example escrow", () => {
  it("pays the seller once, when the laboratory's accept is past dispute", async () => {
    await world.custody.connect(world.miner).offer(1, world.dealer);
    const { requestId } = await settle(world);
    await world.custody.connect(world.dealer).take(1, requestId);
    await expect(escrow.release(requestId)).to.be.revertedWithCustomError(escrow, "NotFinallyAccepted");
    await passTime(SETTINGS.disputeWindow);
    await expect(escrow.release(requestId)).to.changeEtherBalances([world.miner, escrow], [PRICE, -PRICE]);
    await passTime(TERM);
    await expect(escrow.refund()).to.be.revertedWithCustomError(escrow, "AlreadyClosed");
  });

  it("refunds the buyer at the deadline after a rejection or an overturned accept", async () => {
    await settle(world, REJECTION);
    await refute(world, await settle(world, LIE));
    await expect(escrow.refund()).to.be.revertedWithCustomError(escrow, "TooEarly");
    await passTime(TERM);
    for (const requestId of [2, 3]) {
      await expect(escrow.release(requestId)).to.be.revertedWithCustomError(escrow, "NotFinallyAccepted");
    }
    await expect(escrow.refund()).to.changeEtherBalances([world.dealer, escrow], [PRICE, -PRICE]);
  });

  it("ignores an older accept, another stone's, and one that the seller asked for", async () => {
    const { registry, miner } = world;
    await registry.register(describeStone(), "");
    await settle(world, EVIDENCE.finding, EVIDENCE.commitment, 2);
    await registry.connect(miner).requestVerification(1, EVIDENCE.commitment, CID, UNATTESTED);
    await submit(world, await reportOn(world, 3));
    await passTime(SETTINGS.disputeWindow);
    for (const requestId of [1, 2, 3])
      await expect(escrow.release(requestId)).to.be.revertedWithCustomError(escrow, "NotThisSale");
  });
});
