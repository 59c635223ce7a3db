import { describe, expect, it, onTestFinished } from "vitest";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { admitOracle } from "../../oracle/chain/actions/admit-oracle.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import { transact } from "../../oracle/chain/transact.js";
import { bufferOf, HEADER_BYTES } from "../../oracle/evidence/bytes.js";
import { scanCommitment } from "../../oracle/evidence/commitment.js";
import { exactRadii } from "../../oracle/evidence/exact.js";
import { refuteRequest } from "../../oracle/service/refute.js";
import { startWatcher } from "../../oracle/service/watcher/watcher.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { until } from "../../scripts/harness/until.js";
import { deployForTests } from "../support/deployment.js";
import { narrowed, POLICY } from "../support/evidence.js";
import { runInProcess } from "../support/in-process.js";
import { QUICK } from "../support/oracle-rig.js";

const deployments = { 1: await deployForTests({ protocol: 1 }), 2: await deployForTests() };

function shifted(scan) {
  const nanometres = scan.nanometres.map((nm, at) => (at % 3 === 0 ? nm + 1 : nm));
  const bytes = Buffer.from(scan.bytes);
  for (const [at, nm] of nanometres.entries()) bytes.writeInt32BE(nm, HEADER_BYTES + 4 * at);
  return { ...scan, nanometres, bytes };
}

function withRowsSwapped(reference) {
  const bytes = bufferOf(reference.bytes);
  const parts = [bytes.subarray(0, 12), bytes.subarray(30, 48), bytes.subarray(12, 30), bytes.subarray(48)];
  return { ...reference, bytes: Buffer.concat(parts) };
}

const ODDITIES = {
  "a scan with 1 nm added to every x": { scan: shifted },
  "a scan stored with no header": { stored: (bytes) => bytes.subarray(HEADER_BYTES) },
  "a reference whose rows are out of order": { reference: withRowsSwapped },
};

describe.each([1, 2])("on protocol %i", (protocol) => {
  const { admin, data, as, answer, newEvidence, register, request, passTime } = deployments[protocol];
  let oracles = 1;

  /** Each lie costs its oracle the seat, so each gets a new one. */
  async function newOracle(): Promise<string> {
    const name = `oracle${++oracles}`;
    await admitOracle(admin, { address: devWallet(name).address, payBond: true });
    return name;
  }

  async function accepted(oddity, narrowing = { outer: 1 }): Promise<number> {
    const { reference, finding, ...evidence } = newEvidence();
    const scan = oddity.scan?.(evidence.scan) ?? evidence.scan;
    const { id: stoneId } = await registerStone(admin, {
      reference: oddity.reference?.(reference) ?? reference,
      policy: POLICY,
    });
    const scanCid = await admin.store.put(oddity.stored?.(scan.bytes) ?? scan.bytes);
    const { requestId } = await requestVerification(admin, { stoneId, commitment: scanCommitment(scan), scanCid });
    await answer(
      requestId,
      narrowed({ ...finding, ...exactRadii(reference, scan, finding.pose, []) }, narrowing),
      await newOracle(),
    );
    return requestId;
  }

  it.each(Object.entries(ODDITIES))("a false accept of %s is refuted", async (_name, oddity) => {
    expect((await refuteRequest(admin, await accepted(oddity)))?.slashed).toHaveLength(1);
  });

  it("true radii of such a scan are not refuted", async () => {
    expect(await refuteRequest(admin, await accepted({ scan: shifted }, {}))).toBeUndefined();
    await passTime(8 * 86_400);
  });

  it("the watcher refutes one too", async () => {
    const requestId = await accepted({ scan: shifted }, { inner: 1 });
    const refuted = [];
    const onRefuted = (refutation) => refuted.push(refutation.requestId);
    const watcher = await startWatcher({ client: await as("watcher"), threads: 1, timing: QUICK, onRefuted });
    onTestFinished(() => watcher.stop());
    await until("it has refuted", () => refuted.length > 0);
    expect(refuted).toEqual([requestId]);
  });

  it.runIf(protocol === 2)("whoever copies a pending refutation does not get its reward", async () => {
    const { requestId, finding } = await request(await register());
    await answer(requestId, narrowed(finding, { outer: 1 }), await newOracle());
    const [refuter, copier] = [await as("auditor"), await as("dealer")];
    const { disputes } = admin.contracts;
    async function send(call) {
      const { name, args } = disputes.interface.parseTransaction(call);
      if (name === "refuteClaimed")
        await transact(copier, disputes.refute.populateTransaction(...args.toArray(true).slice(0, 3)));
      return refuter.sender.send(call);
    }
    const before = await admin.provider.getBalance(refuter.signer.address);
    const { rewardWei, slashed } = await refuteRequest({ ...refuter, sender: { send } }, requestId);
    expect(slashed).toHaveLength(1);
    expect((await disputes.refutationOf(requestId)).refuter).toBe(copier.signer.address);
    expect((await admin.provider.getBalance(refuter.signer.address)) - before).toBeGreaterThan((rewardWei * 9n) / 10n);
  });

  it.runIf(protocol === 2)("a reward that is held for another's sealed claim is collected later", async () => {
    const { requestId, finding } = await request(await register());
    await answer(requestId, narrowed(finding, { outer: 1 }), await newOracle());
    await transact(admin, admin.contracts.disputes.claim.populateTransaction(scanCommitment(newEvidence().scan)));
    const refute = (...flags) => runInProcess("refute", requestId, "--data", data, "--as", "auditor", ...flags);
    const { rewardWei, rewardHeldUntil } = await refute();
    expect(rewardHeldUntil).toBeDefined();
    expect((await refute("--collect")).error).toContain("is held until");
    await passTime(3601);
    expect(await refute("--collect")).toMatchObject({ payee: devWallet("auditor").address, rewardWei });
  });
});
