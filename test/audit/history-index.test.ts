import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { cutStone } from "../../oracle/actor/cut-stone.js";
import { auditStone } from "../../oracle/audit/audit-stone.js";
import { exportHistory } from "../../oracle/audit/history/export.js";
import { openLedger } from "../../oracle/audit/history/ledger.js";
import { readHistory } from "../../oracle/audit/history.js";
import { appealReport } from "../../oracle/chain/actions/appeal-report.js";
import { expireRequest } from "../../oracle/chain/actions/expire-request.js";
import { offerStone } from "../../oracle/chain/actions/offer-stone.js";
import { announceRecovery } from "../../oracle/chain/actions/recover-stone.js";
import { refuteReport } from "../../oracle/chain/actions/refute-report.js";
import { setQuorum } from "../../oracle/chain/actions/set-quorum.js";
import { setStolen } from "../../oracle/chain/actions/set-stolen.js";
import { takeStone } from "../../oracle/chain/actions/take-stone.js";
import { voteOnAppeal } from "../../oracle/chain/actions/vote-on-appeal.js";
import { readRequest } from "../../oracle/chain/reads/requests.js";
import { findRefutation } from "../../oracle/evidence/exact.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { Reason } from "../../oracle/evidence/report.js";
import { indexPathOf, withIndex } from "../../oracle/indexer/open.js";
import { builtFile } from "../../oracle/service/built-file.js";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { box } from "../../oracle/simulation/shapes.js";
import { deployForTests } from "../support/deployment.js";
import { POLICY } from "../support/evidence.js";
import { bendLogs, exported } from "../support/history.js";
import { falseAccept } from "../support/supply-chain.js";

const DAY = 86_400;

const { admin, as, data, register, request, answer, passTime } = await deployForTests({ oracles: 5 });
await setQuorum(admin, { quorum: 1 });
const [cutter, dealer, auditor] = await Promise.all(["cutter", "dealer", "auditor"].map(as));

/** It is given no range of logs, so it reads all from the contracts' state, every time. */
const unindexed = await connectReadOnly({ deployment: admin.deployment, store: admin.store });
bendLogs(unindexed, ({ topics }, forward) => (topics ? forward() : Promise.reject(new Error("no ranges"))));

/** Without the repeats, which are not the chain's. */
async function told(client, filter = {}) {
  const { caveats: _, stones, ...history } = await readHistory(client, filter);
  return { ...history, stones: stones.map(({ repeats: _repeats, stolenAs: _stolenAs, ...stone }) => stone) };
}

const seen = [];
async function agreed() {
  const history = await told(admin);
  expect(history).toEqual(await told(unindexed));
  seen.push(history);
  return history;
}

async function reported(stoneId, oracle, bend = (finding) => finding, by = admin) {
  const asked = await request(stoneId, by);
  await answer(asked.requestId, bend(asked.finding), oracle);
  const { subject } = await readRequest(admin, asked.requestId);
  return { ...asked, report: { ...bend(asked.finding), requestId: asked.requestId, subject } };
}

async function takenOn(stoneId, taker, oracle, bend?) {
  await offerStone(admin, { stoneId, receiver: taker.signer.address });
  const asked = await reported(stoneId, oracle, bend, taker);
  await takeStone(taker, { stoneId });
  return asked;
}

const refute = ({ reference, scan, report }) =>
  refuteReport(auditor, { report, referenceBytes: reference.bytes, proof: findRefutation(reference, scan, report) });
const outcomesIn = ({ verifications }) => verifications.map(({ outcome }) => outcome);

describe("a history from the index", () => {
  it("is what the contracts hold after a hand-over and a cut, and once a refutation has undone them", async () => {
    const [rough, other] = [await register(), await register()];
    await reported(other, "oracle1");
    const lie = await takenOn(rough, cutter, "oracle1", falseAccept);
    await agreed();
    await cutStone(cutter, {
      stoneId: rough,
      children: [{ reference: canonicalReference(box(1, 1, 2)), policy: POLICY }],
    });
    expect((await agreed()).stones[2]).toMatchObject({ lineage: "proven", originLost: false });
    await refute(lie);
    expect(await agreed()).toMatchObject({
      stones: [{}, {}, { lineage: "refuted", originLost: true }],
      // No event names the first request.
      verifications: [{ outcome: "accepted", discredited: true }, { outcome: "overturned" }],
    });
  });

  it("is so while an appeal is open, and after its ruling", async () => {
    const { report } = await takenOn(2, dealer, "oracle2");
    const { appealId } = await appealReport(auditor, { report });
    expect((await agreed()).appeals).toMatchObject([{ ruling: "open" }]);
    const truth = { ...report, outcome: "rejected", reasons: Reason.facets };
    for (const oracle of [3, 4, 5]) await voteOnAppeal(await as(`oracle${oracle}`), { appealId, report: truth });
    const history = await agreed();
    expect(history.verifications[2]).toMatchObject({ outcome: "rejected", replaced: { outcome: "accepted" } });
    expect(history.custody.at(-1)).toMatchObject({ basis: "undone" });
  });

  it("is so after a reorganisation that takes back a refutation, and gives numbers to others", async () => {
    await reported(2, "oracle3");
    const lie = await takenOn(2, dealer, "oracle3", falseAccept);
    const before = await agreed();
    const snapshot = await admin.provider.send("evm_snapshot", []);
    await refute(lie);
    await reported(await register(), "oracle4");
    await request(2);
    expect((await told(admin)).verifications[3].discredited).toBe(true);
    await admin.provider.send("evm_revert", [snapshot]);
    const { registry } = unindexed.contracts;
    const { commitment, scanCid } = before.verifications[0];
    const signer = await unindexed.provider.getSigner(cutter.signer.address);
    const unattested = { signer: `0x${"0".repeat(40)}`, signature: "0x" };
    await registry.connect(signer).requestVerification(3, commitment, scanCid, unattested);
    await admin.provider.send("hardhat_mine", ["0x8"]);
    const after = await agreed();
    expect(after).toMatchObject({ stones: before.stones, custody: before.custody, disputes: before.disputes });
    expect(after.verifications).toEqual([...before.verifications, expect.objectContaining({ stone: 3 })]);
  });

  it("calls an accept final when its time is up, with no block at all", async () => {
    const disputable = async () => (await told(admin)).verifications.filter((each) => each.disputable).length;
    expect(await disputable()).toBe(3);
    const now = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 30 * DAY * 1000);
    onTestFinished(() => now.mockRestore());
    expect(await disputable()).toBe(0);
    expect((await told(admin)).custody.at(-1).report).toBe("final");
  });

  it("sees a pending request close, and a stone's own flag, though the node left out their logs", async () => {
    const client = await connectReadOnly({ deployment: admin.deployment });
    await told(client);
    bendLogs(client, () => []);
    await passTime(DAY);
    await expireRequest(auditor, { requestId: 6 });
    await setStolen(dealer, { stoneId: 2, stolen: true });
    expect(outcomesIn(await told(client)).at(-1)).toBe("expired");
    expect((await told(client, { stoneId: 2 })).stones[0].stolen).toBe(true);
    await agreed();
  });

  it("is as it was at each earlier block, under every filter", async () => {
    const latest = await admin.provider.getBlockNumber();
    for (const history of seen) {
      const then = { ...admin, confirmations: latest - history.block + 1 };
      expect(await told(then)).toEqual(history);
      const accepted = history.verifications.filter(({ outcome }) => outcome === "accepted");
      expect((await told(then, { outcomes: ["accepted"] })).verifications).toEqual(accepted);
      const slashed = history.appeals.filter(({ slashed }) => slashed.length > 0);
      expect((await told(then, { actor: devWallet("oracle2").address })).appeals).toEqual(slashed);
    }
  });
});

it("a first indexing may outlast the states that the node keeps", async () => {
  await admin.provider.send("hardhat_mine", ["0x40"]);
  const client = await connectReadOnly({ deployment: admin.deployment });
  const send = client.provider.send.bind(client.provider);
  let oldest = 0;
  client.provider.send = async (method, params) => {
    if (method === "eth_getLogs" && oldest === 0) {
      await send("hardhat_mine", ["0x4"]);
      oldest = await admin.provider.getBlockNumber();
    }
    if (method === "eth_call" && Number(params[1]) < oldest) throw new Error("That state is gone.");
    return send(method, params);
  };
  expect(await told(client, { stoneId: 2 })).toEqual(await told(admin, { stoneId: 2 }));
});

describe("an export", () => {
  it("holds no lock while it waits, and stays as of its block", async () => {
    const whole = await exported(admin, "csv");
    const { text } = await exportHistory(await openLedger(admin), {}, { format: "csv" });
    await announceRecovery(admin, { stoneId: 3, to: dealer.signer.address });
    await setStolen(dealer, { stoneId: 2, stolen: false });
    expect(await exported(await connectReadOnly({ data }), "csv")).not.toBe(whole);
    rmSync(dirname(indexPathOf(admin)), { recursive: true });
    expect((await buffer(text)).toString()).toBe(whole);
    await agreed();
  });

  it("frees its copy when it is dropped half read", async () => {
    const copied = () => withIndex(admin, async ({ db }) => db.numbers("select count(*) from spooledEntries")[0]);
    const { text } = await exportHistory(await openLedger(admin), {}, { format: "json" });
    expect(await copied()).toBeGreaterThan(0);
    await once(text.destroy(), "close");
    expect(await copied()).toBe(0);
  });

  it("ends quietly when its pipe is closed", async () => {
    const child = spawn(process.execPath, [builtFile("oracle/cli/main.cjs"), "history", "--data", data]);
    child.stdout.destroy();
    const [messages, [status]] = await Promise.all([buffer(child.stderr), once(child, "exit")]);
    expect([messages.toString(), status]).toEqual(["", 0]);
  });
});

describe("an audit", () => {
  it("is not misled by an index that was tampered with", async () => {
    const honest = await auditStone(admin, 2);
    await withIndex(admin, async ({ db }) =>
      db.run("update requests set json = replace(json, 'rejected', 'accepted')"),
    );
    expect(outcomesIn(await told(admin))).not.toContain("rejected");
    expect(await auditStone(admin, 2)).toEqual(honest);
    expect(outcomesIn(honest)).toContain("rejected");
  });
});
