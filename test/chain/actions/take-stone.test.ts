import { describe, expect, it } from "vitest";
import { offerStone } from "../../../oracle/chain/actions/offer-stone.js";
import { takeStone } from "../../../oracle/chain/actions/take-stone.js";
import { readCustody } from "../../../oracle/chain/reads/custody.js";
import { Reason } from "../../../oracle/evidence/report.js";
import { deployForTests } from "../../support/deployment.js";

const { admin, as, register, request, answer } = await deployForTests();
const dealer = await as("dealer");
const receiver = dealer.signer.address;

async function settle(stoneId: number, change = {}): Promise<number> {
  const { requestId, finding } = await request(stoneId);
  await answer(requestId, { ...finding, ...change });
  return requestId;
}

describe("taking a stone", () => {
  it("needs an offer, and an accept from after it, which it finds by itself", async () => {
    const stoneId = await register();
    await settle(stoneId);
    await expect(takeStone(dealer, { stoneId })).rejects.toMatchObject({ revert: "NotReceiver" });
    await offerStone(admin, { stoneId, receiver });
    await expect(takeStone(dealer, { stoneId })).rejects.toThrow("accepted since the offer");
    const requestId = await settle(stoneId);
    await settle(stoneId, { outcome: "inconclusive", reasons: Reason.coverage });
    expect(await takeStone(dealer, { stoneId })).toMatchObject({ requestId });
    expect(await readCustody(admin, stoneId)).toEqual({ holder: receiver });
  });

  it("stops at a later rejection, even if the accept is named", async () => {
    const stoneId = await register();
    await offerStone(admin, { stoneId, receiver });
    const requestId = await settle(stoneId);
    await settle(stoneId, { outcome: "rejected", reasons: Reason.facets });
    await expect(takeStone(dealer, { stoneId })).rejects.toThrow(`--request ${requestId}`);
    await expect(takeStone(dealer, { stoneId, requestId })).rejects.toMatchObject({ revert: "RejectedSinceOffer" });
  });
});
