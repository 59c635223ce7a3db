import { expect } from "chai";
import { AbiCoder, id, keccak256 } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { provePoint } from "../../oracle/evidence/commitment.js";
import { findRefutation } from "../../oracle/evidence/exact.js";
import { encodeReport } from "../../oracle/evidence/signed.js";
import {
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  madeUpCommitment,
  passTime,
  refute,
  request,
  SETTINGS,
  Standing,
  seat,
  settle,
  type World,
} from "../support/contracts.js";

const BOND = SETTINGS.requiredBond;
const CLAIM_LIFETIME = 3600;
const OUTERMOST = findRefutation(EVIDENCE.reference, EVIDENCE.scan, LIE);

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

const refused = (call, error) => expect(call).to.be.revertedWithCustomError(world.disputes, error);

describe("a slashed oracle's other accepts", () => {
  it("each pay a refuter, and together never give back its last quarter", async () => {
    const lies = [];
    for (let stoneId = 2; stoneId <= 5; stoneId++) {
      await world.registry.register(describeStone(), "");
      lies.push(await settle(world, LIE, EVIDENCE.commitment, stoneId));
    }
    for (const [place, reward] of [BOND, 250_000n, 125_000n, 62_500n].entries()) {
      await expect(refute(world, lies[place])).to.changeEtherBalance(world.stranger, reward);
    }
    expect(await world.committee.forfeited()).to.be.at.least((2n * BOND) / 4n);
  });

  it("never become final if they were still open, serve for no hand-over, and free their scans", async () => {
    const { registry, custody, miner, dealer } = world;
    await settle(world, EVIDENCE.finding, madeUpCommitment(1));
    await passTime(SETTINGS.disputeWindow);
    await custody.connect(miner).offer(1, dealer);
    await settle(world, EVIDENCE.finding, madeUpCommitment(2));
    await refute(world, await settle(world, LIE));
    await passTime(2 * SETTINGS.disputeWindow);
    expect([await registry.isFinalAccept(1), await registry.isFinalAccept(2)]).to.deep.equal([true, false]);
    expect(await registry.standingOf(2)).to.equal(Standing.discredited);
    await expect(custody.connect(dealer).take(1, 2)).to.be.revertedWithCustomError(custody, "AcceptDiscredited");
    await request(world, madeUpCommitment(2));
  });

  it("do not include those that it signs on a new bond", async () => {
    await refute(world, await settle(world, LIE));
    for (const oracle of world.oracles.slice(0, 2)) await seat(world, oracle);
    await settle(world);
    await passTime(SETTINGS.disputeWindow);
    expect(await world.registry.isFinalAccept(2)).to.equal(true);
  });
});

describe("a claimed refutation", () => {
  async function claim(claimant, report, proof = OUTERMOST) {
    const [disputes, struct, salt] = [world.disputes.connect(claimant), encodeReport(report), id("salt")];
    const values = [await world.registry.reportDigest(struct), proof.index, claimant.address, salt];
    const seal = keccak256(AbiCoder.defaultAbiCoder().encode(["bytes32", "uint32", "address", "bytes32"], values));
    await disputes.claim(seal);
    const open = (sender = claimant) =>
      disputes.connect(sender).refuteClaimed(struct, EVIDENCE.reference.head, proof, salt);
    return { seal, open };
  }

  it("is paid at once, and is of no use to another sender", async () => {
    const { open } = await claim(world.dealer, await settle(world, LIE));
    await refused(open(world.stranger), "NoClaim");
    await expect(open()).to.changeEtherBalance(world.dealer, BOND);
  });

  it("wins the reward from a copy that was mined first", async () => {
    const { dealer, stranger, disputes } = world;
    const lie = await settle(world, LIE);
    const { seal, open } = await claim(dealer, lie);
    await expect(refute(world, lie)).to.changeEtherBalance(stranger, 0);
    await disputes.claim(seal);
    await refused(disputes.releaseReward(1), "RewardStillHeld");
    await expect(open()).to.changeEtherBalance(dealer, BOND);
    await refused(disputes.releaseReward(1), "NoRewardHeld");
  });

  it("wins it from a younger claim, and keeps it from one", async () => {
    const { dealer, retailer, cutter, registry, disputes } = world;
    const lie = await settle(world, LIE);
    const [oldest, younger, youngest] = [
      await claim(dealer, lie),
      await claim(retailer, lie),
      await claim(cutter, lie),
    ];
    await younger.open();
    await expect(oldest.open()).to.emit(disputes, "RewardHeld");
    await expect(youngest.open()).to.be.revertedWithCustomError(registry, "NotRefutable");
    expect((await disputes.heldRewardOf(1)).payee).to.equal(dealer.address);
    await passTime(CLAIM_LIFETIME);
    await expect(disputes.releaseReward(1)).to.changeEtherBalance(dealer, BOND);
  });

  it("wins nothing with a point that refutes nothing, another report, or after an hour", async () => {
    const { dealer, disputes, registry, stranger } = world;
    const lie = await settle(world, LIE);
    const guess = await claim(dealer, lie, provePoint(EVIDENCE.scan, (OUTERMOST.index + 1) % EVIDENCE.scan.count));
    const forged = await claim(dealer, { ...lie, facetResidualNm: 1 });
    const late = await claim(dealer, lie);
    await refute(world, lie);
    await refused(guess.open(), "PointInsideAnnulus");
    await expect(forged.open()).to.be.revertedWithCustomError(registry, "NotTheSettlingReport");
    await passTime(CLAIM_LIFETIME);
    await refused(late.open(), "NoClaim");
    await expect(disputes.releaseReward(1)).to.changeEtherBalance(stranger, BOND);
  });

  it("cannot be kept waiting past the hour by a stream of new claims", async () => {
    const { disputes, stranger } = world;
    await disputes.claim(id("first"));
    await refute(world, await settle(world, LIE));
    await passTime(CLAIM_LIFETIME);
    await disputes.claim(id("second"));
    await expect(disputes.releaseReward(1)).to.changeEtherBalance(stranger, BOND);
  });
});
