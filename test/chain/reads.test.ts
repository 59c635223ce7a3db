import { hexlify, recoverAddress, toUtf8Bytes, ZeroAddress } from "ethers";
import { describe, expect, it, onTestFinished } from "vitest";
import { setQuorum } from "../../oracle/chain/actions/set-quorum.js";
import { allPages, PAGE_SIZE } from "../../oracle/chain/reads/decode.js";
import { readPendingRequests, readRequest } from "../../oracle/chain/reads/requests.js";
import { readSettlement } from "../../oracle/chain/reads/settlement.js";
import { reportDigest } from "../../oracle/chain/signing.js";
import { TransientError } from "../../oracle/errors.js";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { onMethod, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { deployForTests } from "../support/deployment.js";
import { narrowed } from "../support/evidence.js";

const { admin, data, rpc, register, request, answer, newEvidence } = await deployForTests({ oracles: 3 });
const stoneId = await register();

describe("reading", () => {
  it.each([0, PAGE_SIZE - 1, PAGE_SIZE, 2 * PAGE_SIZE + 1])("gathers a list of %i from its pages", async (length) => {
    const items = Array.from({ length }, (_, index) => index);
    expect(await allPages(async (offset, limit) => items.slice(offset, offset + limit))).toEqual(items);
  });

  it("gives a settlement only the signatures that counted: not a dissenter's, nor an earlier epoch's", async () => {
    const { requestId, finding } = await request(stoneId);
    await answer(requestId, finding, "oracle3");
    await setQuorum(admin, { quorum: 2 });
    await answer(requestId, finding, "oracle1");
    await answer(requestId, narrowed(finding, { outer: 1 }), "oracle3");
    const { transaction } = await answer(requestId, finding, "oracle2");

    const settlement = await readSettlement(admin, await readRequest(admin, requestId));
    const digest = reportDigest(admin.deployment, settlement.report);
    expect(settlement).toMatchObject({ transaction, report: finding });
    expect(settlement.signatures.map(({ signature }) => recoverAddress(digest, signature))).toEqual([
      devWallet("oracle1").address,
      devWallet("oracle2").address,
    ]);
  });

  it("notices a node that leaves out the logs of an earlier signature", async () => {
    const { requestId, finding } = await request(stoneId);
    for (const oracle of ["oracle1", "oracle2"]) await answer(requestId, finding, oracle);
    let calls = 0;
    const proxy = await startFaultyProxy(
      rpc,
      onMethod("eth_getLogs", (_, forward) => (++calls > 1 ? { result: [] } : forward())),
    );
    onTestFinished(proxy.stop);
    const client = await connectReadOnly({ data, rpc: proxy.url });
    await expect(readSettlement(client, await readRequest(client, requestId))).rejects.toThrow(TransientError);
  });

  it("still lists the pending requests when one has a CID that is not text", async () => {
    const { registry } = admin.contracts;
    const unattested = { signer: ZeroAddress, signature: "0x" };
    const call = await registry.requestVerification.populateTransaction(
      stoneId,
      newEvidence().commitment,
      "mark",
      unattested,
    );
    await admin.sender.send({ ...call, data: call.data.replace(hexlify(toUtf8Bytes("mark")).slice(2), "ffffffff") });
    const { requestId } = await request(stoneId);
    expect(await readPendingRequests(admin)).toMatchObject([{ scanCid: "\uFFFD" }, { id: requestId }]);
  });
});
