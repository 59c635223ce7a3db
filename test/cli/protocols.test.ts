import { join } from "node:path";
import { parseEther } from "ethers";
import { describe, expect, it } from "vitest";
import { cutStone } from "../../oracle/actor/cut-stone.js";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import { readRequest } from "../../oracle/chain/reads/requests.js";
import { submit } from "../../oracle/chain/verification/submit.js";
import { Reason } from "../../oracle/evidence/report.js";
import { refuteRequest } from "../../oracle/service/refute.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { deployForTests } from "../support/deployment.js";
import { narrowed, POLICY } from "../support/evidence.js";
import { runInProcess } from "../support/in-process.js";

const deployments = { 1: await deployForTests({ protocol: 1 }), 2: await deployForTests() };
const failure = (message: string) => ({ status: 2, error: expect.stringContaining(message) });
const addressOf = (name: string) => devWallet(name).address;

function playing(protocol: number) {
  const deployment = deployments[protocol];
  const run = (name: string, ...words: (string | number)[]) => runInProcess(name, ...words, "--data", deployment.data);
  /** A new stone, offered to an actor whose scan of it has been answered. */
  async function scannedBy(receiver: string, bend = (finding) => finding) {
    const stoneId = await deployment.register();
    await run("custody", "offer", stoneId, receiver);
    const { requestId, finding } = await deployment.request(stoneId, await deployment.as(receiver));
    await deployment.answer(requestId, bend(finding));
    return { stoneId, requestId };
  }
  return { ...deployment, run, scannedBy };
}

describe.each([1, 2])("on protocol %i", (protocol) => {
  const { admin, as, run, scannedBy, register, newEvidence } = playing(protocol);

  it("only a registrar can cut a stone into a looser policy", async () => {
    const { stoneId } = await scannedBy("cutter");
    await run("custody", "take", stoneId, "--as", "cutter");
    const children = [{ reference: newEvidence().reference, policy: { ...POLICY, noiseNm: 50_000 } }];
    await expect(cutStone(await as("cutter"), { stoneId, children })).rejects.toThrow("noiseNm is looser");
    expect((await cutStone(admin, { stoneId: await register(), children })).childIds).toHaveLength(1);
  });

  it("a holder that sends a laboratory's commitment first cannot pass its request off as the attested one", async () => {
    const stored = { stoneId: await register(), ...(await storeScan(admin.store, newEvidence().scan)) };
    await requestVerification(admin, stored);
    const attesting = submit(await as("laboratory"), { ...stored, scanner: devWallet("scanner") });
    if (protocol === 1) await expect(attesting).rejects.toThrow("sent this scan first, with no attestation");
    else expect((await readRequest(admin, (await attesting).requestId)).scanner).toBe(addressOf("scanner"));
  });
});

describe("on protocol 1", () => {
  const { admin, run, scannedBy, newEvidence } = playing(1);

  it("a newer feature says that it needs a new deployment, and sends nothing", async () => {
    const block = await admin.provider.getBlockNumber();
    for (const words of [
      "appeal 1",
      "reenrol 1 stone.stl",
      "committee fee 1",
      "committee matchers 1 2",
      "custody take 1 --altered",
      "custody undo 1",
      "recovery announce 1 dealer",
      "refute 1 --collect",
    ]) {
      expect(await run(...words.split(" "))).toEqual(failure("needs a new deployment"));
    }
    const hollow = { reference: { ...newEvidence().reference, surface: {} }, policy: POLICY };
    await expect(registerStone(admin, hollow)).rejects.toThrow("A hollow stone needs a new deployment");
    expect(await admin.provider.getBlockNumber()).toBe(block);
    expect(await run("committee", "show")).toMatchObject({ protocol: 1, quorum: 1 });
  });

  it("a hand-over stands after its accept is overturned, and custody warns of it", async () => {
    const { stoneId, requestId } = await scannedBy("dealer", (finding) => narrowed(finding, { outer: 1 }));
    await run("custody", "take", stoneId, "--as", "dealer");
    await refuteRequest(admin, requestId);
    expect(await run("custody", "show", stoneId)).toMatchObject({
      holder: addressOf("dealer"),
      fallenAccept: requestId,
    });
  });
});

describe("on protocol 2", () => {
  const { admin, data, run, scannedBy, register, request, answer, passTime } = playing(2);

  it("a request pays the fee, which goes to its signer or comes back on expiry", async () => {
    const stoneId = await register();
    const balanceOf = (name: string) => admin.provider.getBalance(addressOf(name));
    expect(await run("committee", "fee", "19")).toEqual(failure("at most 18 ether"));
    await run("committee", "fee", "2");
    expect(await run("committee", "show")).toMatchObject({ protocol: 2, requestFeeWei: String(parseEther("2")) });
    const [answered, left] = [await request(stoneId), await request(stoneId)];
    await run("committee", "fee", "0");
    const [oracle, requester] = [await balanceOf("oracle1"), await balanceOf("admin")];
    await answer(answered.requestId, answered.finding);
    await passTime(3601);
    await run("expire", left.requestId, "--as", "auditor");
    expect((await balanceOf("oracle1")) - oracle).toBeGreaterThan(parseEther("1.99"));
    expect((await balanceOf("admin")) - requester).toBe(parseEther("2"));
  });

  it("a chipped stone can be taken knowingly as altered, on record", async () => {
    const { stoneId, requestId } = await scannedBy("cutter", (finding) => ({
      ...finding,
      outcome: "rejected",
      reasons: Reason.chip,
    }));
    expect(await run("custody", "take", stoneId, "--as", "cutter")).toEqual(failure("--altered"));
    expect(await run("custody", "take", stoneId, "--as", "cutter", "--altered")).toMatchObject({
      request: requestId,
      altered: true,
    });
    expect((await run("history", stoneId)).custody.at(-1)).toMatchObject({
      action: "taken",
      basis: "altered",
      report: null,
    });
  });

  it("a stone moves from a lost key after a public notice, which its holder can cancel", async () => {
    const stoneId = await register();
    await run("recovery", "announce", stoneId, "dealer");
    expect(await run("custody", "show", stoneId)).toMatchObject({ recovery: { to: addressOf("dealer") } });
    expect((await run("history", stoneId)).stones[0].recovery.to.name).toBe("Dev dealer");
    await run("recovery", "cancel", stoneId);
    expect(await run("recovery", "complete", stoneId)).toEqual(failure("No recovery"));
    await run("recovery", "announce", stoneId, "dealer");
    expect(await run("recovery", "complete", stoneId)).toEqual(failure("runs until"));
    await passTime(30 * 86_400);
    expect(await run("recovery", "complete", stoneId, "--as", "auditor")).toMatchObject({
      holder: addressOf("dealer"),
    });
    expect((await run("history", stoneId)).custody.at(-1)).toMatchObject({ basis: "recovery", request: null });
  });

  it("a refutation undoes its hand-over, and discredits its oracle's other accepts, whose takers may undo theirs", async () => {
    const final = await scannedBy("retailer");
    await passTime(8 * 86_400);
    const [other, lie] = [
      await scannedBy("retailer"),
      await scannedBy("dealer", (finding) => narrowed(finding, { outer: 1 })),
    ];
    await run("custody", "take", other.stoneId, "--as", "retailer");
    await run("custody", "take", lie.stoneId, "--as", "dealer");
    expect(await run("custody", "undo", other.stoneId, "--as", "retailer")).toEqual(failure("stands"));
    await run("refute", lie.requestId, "--as", "auditor");
    expect(await run("custody", "show", lie.stoneId)).toMatchObject({ holder: addressOf("admin"), fallenAccept: null });

    const { verifications } = await run("history");
    expect(verifications.filter(({ discredited }) => discredited).map(({ request }) => request)).toEqual([
      other.requestId,
    ]);
    expect(verifications).toContainEqual(
      expect.objectContaining({ request: final.requestId, outcome: "accepted", disputable: false }),
    );
    const file = join(data, "stone.car");
    await run("audit", other.stoneId, "--export", file);
    expect((await runInProcess("audit", file)).notes.at(-1).message).toContain("has since been slashed");
    expect(await run("custody", "show", other.stoneId)).toMatchObject({ fallenAccept: other.requestId });
    expect(await run("custody", "undo", other.stoneId, "--as", "retailer")).toMatchObject({
      holder: addressOf("admin"),
    });
  });
});
