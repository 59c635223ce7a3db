import { readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import solc from "solc";
import { beforeEach, describe, it } from "vitest";
import type { Escrow } from "../../oracle/chain/generated/contracts/examples/Escrow.js";
import { Escrow__factory } from "../../oracle/chain/generated/factories/contracts/examples/Escrow__factory.js";
import {
  appeal,
  CID,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  MISSING,
  madeUpCommitment,
  passTime,
  REJECTION,
  refuseEther,
  refute,
  reportOn,
  SETTINGS,
  settle,
  settleFor,
  submit,
  UNATTESTED,
  vote,
  type World,
} from "../support/contracts.js";

const PRICE = 5000n;
const GRACE = 30 * 86_400;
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

const refused = (call, error) => expect(call).to.be.revertedWithCustomError(escrow, error);

async function handOver(finding = EVIDENCE.finding) {
  await world.custody.connect(world.miner).offer(1, world.dealer);
  const report = await settle(world, finding);
  await world.custody.connect(world.dealer).take(1, report.requestId);
  return report;
}

describe("the example escrow", () => {
  it("pays the seller once, when the buyer has the stone and the accept is past dispute", async () => {
    const { requestId } = await handOver();
    await refused(escrow.release(requestId), "NotFinallyAccepted");
    await passTime(SETTINGS.disputeWindow);
    await expect(escrow.release(requestId)).to.changeEtherBalances([world.miner, escrow], [PRICE, -PRICE]);
    await passTime(TERM);
    await refused(escrow.refund(), "AlreadyClosed");
    await refused(escrow.release(requestId), "AlreadyClosed");
  });

  it("does not pay for a stolen stone that was never handed over, and refunds at the deadline", async () => {
    const { requestId } = await settle(world);
    await world.custody.flagStolen(1);
    await passTime(TERM);
    await refused(escrow.release(requestId), "NotHandedOver");
    await expect(escrow.refund()).to.changeEtherBalance(world.dealer, PRICE);
  });

  it("never refunds a buyer who took the stone, whatever it has done with it since", async () => {
    const { requestId } = await handOver();
    await world.custody.connect(world.dealer).flagStolen(1);
    await passTime(TERM + GRACE);
    await refused(escrow.refund(), "SellerHasDelivered");
    await expect(escrow.release(requestId)).to.changeEtherBalance(world.miner, PRICE);
  });

  it("does not refund after a timely final accept, until the grace for the hand-over has passed", async () => {
    const { requestId } = await settle(world);
    await passTime(TERM);
    await refused(escrow.release(requestId), "NotHandedOver");
    await refused(escrow.refund(), "TooEarly");
    await passTime(GRACE);
    await expect(escrow.refund()).to.changeEtherBalance(world.dealer, PRICE);
  });

  it("refunds when the hand-over is undone", async () => {
    const lie = await handOver(LIE);
    await refute(world, lie);
    await passTime(TERM);
    await refused(escrow.release(lie.requestId), "NotFinallyAccepted");
    await expect(escrow.refund()).to.changeEtherBalance(world.dealer, PRICE);
  });

  it.each([
    ["dealer", "release"],
    ["miner", "refund"],
  ])("after the %s has made its own scan's accept void allows only a %s", async (requester, allowed) => {
    await world.custody.connect(world.miner).offer(1, world.dealer);
    const accept = await settleFor(world, world[requester]);
    await world.custody.connect(world.dealer).take(1, accept.requestId);
    await appeal(world, accept);
    await vote(world, { ...accept, ...MISSING }, world.oracles.slice(1));
    await passTime(TERM);
    const calls = {
      release: () => escrow.release.staticCall(accept.requestId),
      refund: () => escrow.refund.staticCall(),
    };
    for (const [name, call] of Object.entries(calls)) {
      await (name === allowed ? call() : expect(call()).to.be.reverted);
    }
  });

  it("refunds when the administrator finds the stone stolen after the hand-over", async () => {
    const { requestId } = await handOver();
    await world.custody.flagStolen(1);
    await passTime(TERM);
    await refused(escrow.release(requestId), "NotHandedOver");
    await expect(escrow.refund()).to.changeEtherBalance(world.dealer, PRICE);
  });

  it("stays open when its payee refuses the payment", async () => {
    await passTime(TERM);
    await refuseEther(world.dealer);
    await refused(escrow.connect(world.stranger).refund(), "PaymentRefused");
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

describe("another Solidity project", () => {
  it("compiles the escrow and every interface from the package alone, with no optimiser", () => {
    const interfaces = readdirSync("contracts/interfaces").map((name) => `interfaces/${name}`);
    const imports = ["examples/Escrow.sol", ...interfaces].map((path) => `import "facetproof/contracts/${path}";`);
    const input = {
      language: "Solidity",
      sources: {
        "Shop.sol": { content: `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.20;\n${imports.join("\n")}` },
      },
      settings: { outputSelection: { "*": { Escrow: ["evm.bytecode.object"] } } },
    };
    const fromPackage = (path) =>
      path.startsWith("facetproof/")
        ? { contents: readFileSync(path.slice("facetproof/".length), "utf8") }
        : { error: "not installed" };
    const { errors, contracts } = JSON.parse(solc.compile(JSON.stringify(input), { import: fromPackage }));
    expect(errors).to.equal(undefined);
    expect(contracts["facetproof/contracts/examples/Escrow.sol"].Escrow.evm.bytecode.object).not.to.equal("");
  });
});
