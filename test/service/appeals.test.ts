import { parseEther } from "ethers";
import { describe, expect, it, onTestFinished } from "vitest";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { auditStone } from "../../oracle/audit/audit-stone.js";
import { readHistory } from "../../oracle/audit/history.js";
import { offerStone } from "../../oracle/chain/actions/offer-stone.js";
import { removeOracle } from "../../oracle/chain/actions/remove-oracle.js";
import { setMatchers } from "../../oracle/chain/actions/set-matchers.js";
import { setQuorum } from "../../oracle/chain/actions/set-quorum.js";
import { submitReport } from "../../oracle/chain/actions/submit-report.js";
import { takeStone } from "../../oracle/chain/actions/take-stone.js";
import { readLatestAppeal } from "../../oracle/chain/reads/appeals.js";
import { readCommittee } from "../../oracle/chain/reads/committee.js";
import { signReport } from "../../oracle/chain/signing.js";
import { type Finding, MATCHER_VERSION, Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { startWatcher } from "../../oracle/service/watcher/watcher.js";
import type { ConnectOptions } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { openStore } from "../../oracle/store/open.js";
import { assess } from "../../oracle/verdict/assess.js";
import { until } from "../../scripts/harness/until.js";
import { temporaryFolder } from "../support/folder.js";
import { exported } from "../support/history.js";
import { runInProcess } from "../support/in-process.js";
import { QUICK, STONE, sampleOf, scanOf, useRig } from "../support/oracle-rig.js";

const rig = useRig({ oracles: 3 });
const LIAR = devWallet("oracle3").address;
const judged = (scan) => ({ scan, finding: assess(STONE.reference, scan, STONE.policy).finding });
const GENUINE = judged(scanOf(100));
const TWIN = judged(scanOf(101, perturb(STONE.reference.polytope, seededRandom(1), { degrees: 0.05, shiftMm: 0.004 })));
const PASSED_TWIN = { ...TWIN, finding: { ...TWIN.finding, outcome: "accepted", reasons: 0 } };
const FALSELY_REJECTED = { ...GENUINE, finding: { ...GENUINE.finding, outcome: "rejected", reasons: Reason.facets } };

/** Oracle 3 settles a request alone, under a quorum of one. */
async function settle({ scan, finding }: { scan; finding: Finding }, store = rig.admin.store): Promise<number> {
  if ((await readCommittee(rig.admin)).quorum !== 1) await setQuorum(rig.admin, { quorum: 1 });
  await store.put(STONE.reference.bytes);
  const { id, subject } = await rig.read(await rig.ask(await storeScan(store, scan)));
  await submitReport(await rig.connectAs("oracle3"), { report: { ...finding, requestId: id, subject } });
  return id;
}

function startHonestMajority() {
  return Promise.all(["oracle1", "oracle2"].map((name) => rig.startOracle(name)));
}

async function watch(connection: ConnectOptions = {}) {
  const watcher = await startWatcher({ client: await rig.connectAs("watcher", connection), threads: 1, timing: QUICK });
  onTestFinished(() => watcher.stop());
  return watcher;
}

function ruled(requestId: number) {
  return until(`the appeal of request ${requestId} is ruled on`, async () => {
    const appeal = await readLatestAppeal(rig.admin, requestId);
    return appeal?.ruling !== "open" && appeal;
  });
}

const appeal = (...words) => runInProcess("appeal", ...words, "--data", rig.data, "--as", "auditor");
const balanceOf = (name: string) => rig.admin.provider.getBalance(devWallet(name).address);
const bondOfLiar = async () => (await rig.admin.contracts.committee.oracleOf(LIAR)).bond;

describe("the watcher and the oracles, by themselves", () => {
  it("overturn a passed twin, slash its signer and undo the hand-over, and the records show it all", async () => {
    expect(TWIN.finding.outcome).toBe("rejected");
    await offerStone(rig.admin, { stoneId: 1, receiver: devWallet("dealer").address });
    const lie = await settle(PASSED_TWIN);
    await takeStone(await rig.connectAs("dealer"), { stoneId: 1 });
    const [first] = JSON.parse(await exported(rig.admin, "epcis")).epcisBody.eventList.filter(
      (event) => event.bizStep === "inspecting",
    );
    const before = await balanceOf("watcher");
    await Promise.all([startHonestMajority(), watch()]);
    expect(await ruled(lie)).toMatchObject({ ruling: "replaced", slashed: true });
    expect((await balanceOf("watcher")) - before).toBeGreaterThan(parseEther("0.4"));

    const history = await readHistory(rig.admin, { stoneId: 1 });
    expect(history).toMatchObject({
      stones: [{ holder: { address: rig.admin.signer.address } }],
      verifications: [{ outcome: "rejected", replaced: { outcome: "accepted" }, overturnedAt: expect.any(String) }],
      appeals: [{ ruling: "replaced", slashed: [{ oracle: LIAR }] }],
      custody: [{}, {}, { basis: "accept", report: "overturned" }, { basis: "undone" }],
    });
    expect(await exported(rig.admin, "table", { stoneId: 1 })).toMatch(
      /appealed .* OVERTURNED it; 1 oracle lost its bond\n.* returned/,
    );
    expect((await readHistory(rig.admin, { outcomes: ["overturned"] })).appeals).toHaveLength(1);
    const inspections = JSON.parse(await exported(rig.admin, "epcis", { stoneId: 1 })).epcisBody.eventList.filter(
      (event) => event.bizStep === "inspecting",
    );
    expect(inspections).toMatchObject([
      first,
      { ...first, errorDeclaration: { correctiveEventIDs: [inspections[2].eventID] } },
      { disposition: "non_conformant" },
    ]);
    const { differences, verifications } = await auditStone(rig.admin, 1);
    expect(verifications).toMatchObject([{ outcome: "rejected", recomputed: "rejected", agrees: false }]);
    expect(differences.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Of the first report.* says accepted/),
    ]);
  });

  it("replace a false rejection and a false report of missing evidence, and leave an honest report alone", async () => {
    const honest = await settle(TWIN);
    const missing = await settle({ scan: scanOf(102), finding: unreadableFinding(Reason.scanMissing) });
    const rejection = await settle(FALSELY_REJECTED);
    await Promise.all([startHonestMajority(), watch()]);
    expect(await ruled(rejection)).toMatchObject({ ruling: "replaced", slashed: true });
    expect(await ruled(missing)).toMatchObject({ ruling: "replaced", slashed: false });
    expect([(await rig.read(rejection)).outcome, (await rig.read(missing)).outcome]).toEqual(["accepted", "accepted"]);
    expect(await readLatestAppeal(rig.admin, honest)).toBeUndefined();
  });

  it("make an accept void whose evidence is withheld, at no cost to its signer", async () => {
    const withheld = await settle(judged(scanOf(104)), openStore({ data: temporaryFolder() }));
    await Promise.all([startHonestMajority(), watch()]);
    expect(await ruled(withheld)).toMatchObject({ ruling: "void", slashed: false });
    expect(await bondOfLiar()).toBe(parseEther("1"));
    expect(await readHistory(rig.admin)).toMatchObject({
      verifications: [{ outcome: "overturned", ruling: "void", overturnedAt: expect.any(String) }],
      disputes: [],
    });
  });

  it("cost a watcher with the wrong store one bond, and no more", async () => {
    await settle(GENUINE);
    await settle(judged(scanOf(103)));
    const [, watcher] = await Promise.all([
      startHonestMajority(),
      watch({ store: openStore({ data: temporaryFolder() }) }),
    ]);
    expect(await until("it is unhealthy", () => watcher.health.problems().store)).toContain("Check --ipfs");
    expect(await rig.admin.contracts.appeals.appealCount()).toBe(1n);
  });

  it("neither appeal nor vote on a report by a newer matcher, and close the appeal when it lapses", async () => {
    await setMatchers(rig.admin, { oldest: 1, newest: MATCHER_VERSION + 1 });
    const id = await settle({
      ...GENUINE,
      finding: { ...FALSELY_REJECTED.finding, matcherVersion: MATCHER_VERSION + 1 },
    });
    const [, watcher] = await Promise.all([startHonestMajority(), watch()]);
    await until("it has passed it over", () => sampleOf(watcher, "checked_reports_total", { result: "unknown" }));
    expect(await appeal(id)).toEqual({ status: 2, error: expect.stringContaining("Upgrade") });
    expect(await appeal(id, "--force", "--timeout", 1)).toMatchObject({ status: 3, ruling: "open" });
    await rig.rpc("evm_increaseTime", 2 * 86_400);
    await rig.rpc("evm_mine");
    expect(await ruled(id)).toMatchObject({ ruling: "lapsed" });
    const { appeals } = rig.admin.contracts;
    expect(await appeals.queryFilter(appeals.filters.AppealVoted())).toEqual([]);
  });
});

describe("a signature from before the committee changed", () => {
  it("cannot be sent again by a stranger to block the oracle's fresh one", async () => {
    const { id, subject } = await rig.read(await rig.ask());
    const report = { ...unreadableFinding(Reason.scanMissing), requestId: id, subject };
    const signatures = [await signReport(devWallet("oracle1"), rig.admin.deployment, report)];
    await submitReport(rig.admin, { report, signatures });
    await removeOracle(rig.admin, { address: LIAR });
    await expect(submitReport(rig.admin, { report, signatures })).rejects.toThrow("before the committee changed");
    await startHonestMajority();
    await rig.expectEndings("accepted");
  });
});

describe("appeal", () => {
  it("sends nothing for an older matcher's sound report, and when forced loses its bond to the oracles", async () => {
    const id = await settle({ ...GENUINE, finding: assess(STONE.reference, GENUINE.scan, STONE.policy, 1).finding });
    await startHonestMajority();
    expect(await appeal(id)).toMatchObject({ status: 1, appealed: false });
    expect(await rig.transactionsOf("auditor")).toBe(0);
    const before = await balanceOf("oracle1");
    expect(await appeal(id, "--force")).toMatchObject({ status: 1, ruling: "upheld", outcome: "accepted" });
    expect((await balanceOf("oracle1")) - before).toBeGreaterThan(parseEther("0.04"));
    expect(await bondOfLiar()).toBe(parseEther("1"));
  });

  it("has a false report replaced, once", async () => {
    const id = await settle(FALSELY_REJECTED);
    await startHonestMajority();
    expect(await appeal(id)).toMatchObject({
      status: 0,
      ruling: "replaced",
      reported: "rejected",
      outcome: "accepted",
      slashed: [LIAR],
    });
    expect(await appeal(id)).toEqual({ status: 2, error: expect.stringContaining("cannot be appealed") });
  });
});
