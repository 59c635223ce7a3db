import { describe, expect, it, onTestFinished } from "vitest";
import { storeScan } from "../../../oracle/actor/stored-scan.js";
import { expireRequest } from "../../../oracle/chain/actions/expire-request.js";
import { requestVerification } from "../../../oracle/chain/actions/request-verification.js";
import { awaitReport } from "../../../oracle/chain/verification/await-report.js";
import { refuteRequest } from "../../../oracle/service/refute.js";
import { connectReadOnly } from "../../../oracle/settings/connect.js";
import { startFaultyProxy } from "../../../scripts/harness/faulty-proxy.js";
import { deployForTests } from "../../support/deployment.js";
import { narrowed } from "../../support/evidence.js";

const { admin, data, rpc, register, request, answer, passTime } = await deployForTests();
const stoneId = await register();
const ONE_LOOK = 0;

describe("waiting for a report", () => {
  it("gives up at its deadline, and says that the request is still pending", async () => {
    await expect(awaitReport(admin, await request(stoneId), 0.1)).rejects.toThrow(/no report in 0.1 s.*still pending/);
  });

  it("holds a report back until it has its confirmations", async () => {
    const careful = await connectReadOnly({ data, confirmations: 3 });
    const asked = await request(stoneId);
    const { transaction } = await answer(asked.requestId, asked.finding);
    await passTime(1);
    await expect(awaitReport(careful, asked, ONE_LOOK)).rejects.toThrow("still pending");
    await passTime(1);
    expect(await awaitReport(careful, asked, ONE_LOOK)).toMatchObject({ transaction });
  });

  it("outlasts a node that is down for a while", async () => {
    const proxy = await startFaultyProxy(rpc);
    onTestFinished(proxy.stop);
    const client = await connectReadOnly({ data, rpc: proxy.url });
    const asked = await request(stoneId);
    await answer(asked.requestId, asked.finding);
    let calls = 0;
    proxy.fault = (_, forward) => (++calls <= 10 ? "hang up" : forward());
    expect(await awaitReport(client, asked)).toMatchObject({ report: { outcome: "accepted" } });
  });

  it("does not take another scan's report after a reorganisation, and follows its own to a new number", async () => {
    const snapshot = await admin.provider.send("evm_snapshot", []);
    const ours = await request(stoneId);
    await admin.provider.send("evm_revert", [snapshot]);
    const other = await request(stoneId);
    expect(other.requestId).toBe(ours.requestId);
    await answer(other.requestId, other.finding);
    await expect(awaitReport(admin, ours, ONE_LOOK)).rejects.toThrow("reorganisation");

    const { requestId } = await requestVerification(admin, { stoneId, ...(await storeScan(admin.store, ours.scan)) });
    await answer(requestId, ours.finding);
    expect(await awaitReport(admin, ours, ONE_LOOK)).toMatchObject({ request: { id: ours.requestId + 1 } });
  });

  it("ends when the request is expired", async () => {
    const asked = await request(stoneId);
    await passTime(3601);
    await expireRequest(admin, asked);
    await expect(awaitReport(admin, asked)).rejects.toThrow("has expired");
  });

  it("never passes an overturned report on as an accept", async () => {
    const asked = await request(stoneId);
    await answer(asked.requestId, narrowed(asked.finding, { outer: 1 }));
    await refuteRequest(admin, asked.requestId);
    await expect(awaitReport(admin, asked)).rejects.toThrow("has been overturned");
  });
});
