import { Wallet } from "ethers";
import { describe, expect, it } from "vitest";
import { storeScan } from "../../../oracle/actor/stored-scan.js";
import { admitOracle } from "../../../oracle/chain/actions/admit-oracle.js";
import { enrolScanner } from "../../../oracle/chain/actions/enrol-scanner.js";
import { offerStone } from "../../../oracle/chain/actions/offer-stone.js";
import { requestVerification } from "../../../oracle/chain/actions/request-verification.js";
import { revokeScanner } from "../../../oracle/chain/actions/revoke-scanner.js";
import { setActor } from "../../../oracle/chain/actions/set-actor.js";
import { takeStone } from "../../../oracle/chain/actions/take-stone.js";
import { readCustody } from "../../../oracle/chain/reads/custody.js";
import { Reason } from "../../../oracle/evidence/report.js";
import { refuteRequest } from "../../../oracle/service/refute.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { deployForTests } from "../../support/deployment.js";
import { narrowed } from "../../support/evidence.js";

const REJECTED = { outcome: "rejected", reasons: Reason.facets };
const deployments = { 1: await deployForTests({ protocol: 1 }), 2: await deployForTests() };

// The contracts of protocol 2 refuse these, and on protocol 1 the client does.
describe.each([1, 2])("taking a stone on protocol %i", async (protocol) => {
  const { admin, as, register, request, answer, newEvidence, passTime } = deployments[protocol];
  const dealer = await as("dealer");
  const receiver = dealer.signer.address;
  const refused = (taking: Promise<unknown>, revert: string) => expect(taking).rejects.toMatchObject({ revert });

  async function settle(stoneId: number, by = admin, change = {}): Promise<number> {
    const { requestId, finding } = await request(stoneId, by);
    await answer(requestId, { ...finding, ...change });
    return requestId;
  }

  async function offered(): Promise<number> {
    const stoneId = await register();
    await offerStone(admin, { stoneId, receiver });
    return stoneId;
  }

  it("needs an offer, and an accept from after it, which it finds by itself", async () => {
    const stoneId = await register();
    await settle(stoneId);
    await refused(takeStone(dealer, { stoneId }), "NotReceiver");
    await offerStone(admin, { stoneId, receiver });
    await expect(takeStone(dealer, { stoneId })).rejects.toThrow("accepted since the offer");
    const requestId = await settle(stoneId);
    await settle(stoneId, admin, { outcome: "inconclusive", reasons: Reason.coverage });
    expect(await takeStone(dealer, { stoneId })).toMatchObject({ requestId });
    expect(await readCustody(admin, stoneId)).toEqual({ holder: receiver });
  });

  it("lets no scan of the seller's, and no new offer, override the buyer's rejection", async () => {
    const stoneId = await offered();
    const early = await settle(stoneId, dealer);
    await settle(stoneId, dealer, REJECTED);
    await refused(takeStone(dealer, { stoneId, requestId: early }), "RejectedSinceOffer");
    await offerStone(admin, { stoneId, receiver });
    await settle(stoneId, admin);
    await refused(takeStone(dealer, { stoneId }), "RejectedSinceOffer");
    const own = await settle(stoneId, dealer);
    await settle(stoneId, admin);
    expect(await takeStone(dealer, { stoneId })).toMatchObject({ requestId: own });
  });

  it("refuses an accept whose scanner has been revoked", async () => {
    const [stoneId, scanner, { scan, finding }] = [await offered(), Wallet.createRandom(), newEvidence()];
    await enrolScanner(admin, { address: scanner.address, name: "Bench 2" });
    const { requestId } = await requestVerification(dealer, {
      stoneId,
      scanner,
      ...(await storeScan(admin.store, scan)),
    });
    await answer(requestId, finding);
    await revokeScanner(admin, scanner);
    await refused(takeStone(dealer, { stoneId }), "ScannerNotEnrolled");
  });

  it("refuses a receiver that has lost its roles", async () => {
    const [miner, cutter] = [await as("miner"), await as("cutter")];
    const stoneId = await register(undefined, miner);
    await offerStone(miner, { stoneId, receiver: cutter.signer.address });
    await settle(stoneId, cutter);
    await setActor(admin, { address: cutter.signer.address, name: "Dev cutter", roles: [] });
    await refused(takeStone(cutter, { stoneId }), "InvalidReceiver");
  });

  it("refuses an accept that is a year old", async () => {
    const stoneId = await offered();
    await settle(stoneId, dealer);
    await passTime(365 * 86_400);
    await refused(takeStone(dealer, { stoneId }), "RequestTooOld");
  });

  it("refuses an accept by an oracle that has been slashed since, whose other lies can still be refuted", async () => {
    const stoneId = await offered();
    await settle(stoneId, dealer);
    const other = await register();
    const lies = [await request(other), await request(other)];
    for (const { requestId, finding } of lies) await answer(requestId, narrowed(finding, { outer: 1 }));
    await admitOracle(admin, { address: devWallet("oracle2").address, payBond: true });
    await refuteRequest(admin, lies[0].requestId);
    await refused(takeStone(dealer, { stoneId }), "AcceptDiscredited");
    expect((await refuteRequest(admin, lies[1].requestId))?.rewardWei > 0n).toBe(protocol === 2);
  });
});
