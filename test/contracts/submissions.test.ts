import { expect } from "chai";
import { getAddress, id, toQuantity } from "ethers";
import hardhat from "hardhat";
import { beforeEach, describe, it } from "vitest";
import { SubmissionsHarness__factory } from "../../oracle/chain/generated/factories/contracts/harness/SubmissionsHarness__factory.js";
import {
  CID,
  describeStone,
  freshWorld,
  madeUpCommitment,
  passTime,
  SETTINGS,
  UNATTESTED,
  type World,
} from "../support/contracts.js";

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

describe("a submission", () => {
  it("is read back whole under a number of every length", async () => {
    const harness = await new SubmissionsHarness__factory(world.admin).deploy();
    for (const number of [1, 127, 128, 255, 256, 65_535, 65_536, 2 ** 24, 2 ** 32, 2 ** 48 - 1]) {
      const bytes = (name, length) => id(`${name} ${number}`).slice(0, 2 + 2 * length);
      const sizes = { stoneId: 6, requestedAt: 6, requestedBlock: 6, fee: 8, previousId: 6, anchorId: 6 };
      const numbers = Object.entries(sizes).map(([name, length]) => BigInt(bytes(name, length)));
      const submission = [bytes("commitment", 32), getAddress(bytes("requester", 20)), ...numbers];
      const cid = "é".repeat(1 + (number % 128));
      await hardhat.network.provider.send("hardhat_setNonce", [harness.target, toQuantity(number)]);
      await harness.append(submission, cid);
      expect((await harness.read(number)).toArray(true)).to.deep.equal([submission, cid]);
    }
  });
});

describe("over 500 requests", () => {
  it("are found in every page of their stones' histories, and in the pending list until they close", async () => {
    const { registry, laboratory } = world;
    const send = (name, ...values) =>
      hardhat.network.provider.send("eth_sendTransaction", [
        {
          from: laboratory.address,
          to: registry.target,
          gas: "0x80000",
          data: registry.interface.encodeFunctionData(name, values),
        },
      ]);
    const idsOf = async (page) => (await page).map((request) => Number(request.id));
    await registry.register(describeStone(), "");
    const all = Array.from({ length: 530 }, (_, place) => place + 1);
    for (const serial of all)
      await send("requestVerification", serial % 100 === 0 ? 2 : 1, madeUpCommitment(serial), CID, UNATTESTED);

    const history = all.filter((serial) => serial % 100 !== 0);
    for (const offset of [0, 252, 253, 255, 256, 509, 512, 523, 525]) {
      expect(await idsOf(registry.historyOf(1, offset, 4))).to.deep.equal(history.slice(offset, offset + 4));
    }
    expect(await idsOf(registry.historyOf(2, 0, 9))).to.deep.equal([100, 200, 300, 400, 500]);

    await passTime(SETTINGS.requestTimeout);
    for (const serial of all) if (![7, 512, 530].includes(serial)) await send("expire", serial);
    expect(await idsOf(registry.pendingRequests(0, 9))).to.deep.equal([7, 512, 530]);
    await send("expire", 7);
    for (const afterId of [0, 7, 511]) expect(await idsOf(registry.pendingRequests(afterId, 1))).to.deep.equal([512]);
    for (const afterId of [530, 2n ** 256n - 1n]) expect(await registry.pendingRequests(afterId, 9)).to.have.length(0);
  });
});
