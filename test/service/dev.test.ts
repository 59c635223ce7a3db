import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { removeOracle } from "../../oracle/chain/actions/remove-oracle.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import type { Client } from "../../oracle/chain/client.js";
import { readCommittee } from "../../oracle/chain/reads/committee.js";
import { readPendingRequests, readRequest, readRequestsOf } from "../../oracle/chain/reads/requests.js";
import { readSettlement } from "../../oracle/chain/reads/settlement.js";
import { claimDevFolder } from "../../oracle/local/dev-folder.js";
import { type DevOptions, startDev } from "../../oracle/service/dev.js";
import { connect } from "../../oracle/settings/connect.js";
import { deploymentPath, writeDeployment } from "../../oracle/settings/deployment.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { readLiveDeployment } from "../../oracle/settings/folder-lock.js";
import { countEndings } from "../../scripts/harness/endings.js";
import { until } from "../../scripts/harness/until.js";
import { temporaryFolder } from "../support/folder.js";
import { commandForTest, STONE, scanOf } from "../support/oracle-rig.js";

const adminOf = (data: string) =>
  connect({ data, key: devWallet("admin").privateKey, senderOptions: { deadlineMs: 1000 } });

async function ask(client: Client, seed: number) {
  return requestVerification(client, { stoneId: 1, ...(await storeScan(client.store, scanOf(seed))) });
}

function allAnswered(client: Client): Promise<true> {
  return until("nothing is pending", async () => (await readPendingRequests(client)).length === 0);
}

async function startInProcess(options: DevOptions) {
  const dev = await startDev({ threads: 1, ...options });
  onTestFinished(dev.stop);
  return { dev, admin: await adminOf(options.dataDir) };
}

describe("dev", () => {
  it("says when its journal has outgrown the built-in chain, and only then", async () => {
    const dataDir = temporaryFolder();
    const { dev, admin } = await startInProcess({ dataDir, oracles: 0 });
    expect(dev.warnings).toEqual([]);
    const bulk = { from: admin.signer.address, to: admin.signer.address, data: `0x${"00".repeat(400_000)}` };
    for (let sent = 0; sent < 4; sent++) await admin.provider.send("eth_sendTransaction", [bulk]);
    await dev.stop();
    const { warnings } = (await startInProcess({ dataDir, oracles: 0 })).dev;
    expect(warnings).toEqual([expect.stringMatching(/has outgrown the built-in chain.*facetproof migrate --data/)]);
  });

  it("after SIGKILL amid transactions has every acknowledged one, and answers what was pending", async () => {
    const data = temporaryFolder();
    const start = () => commandForTest("dev", "--data", data, "--port", 0, "--threads", 1);
    const first = start();
    await first.result;
    const before = await adminOf(data);
    await registerStone(before, STONE);
    await ask(before, 1);
    await allAnswered(before);
    const history = await readRequestsOf(before, 1);

    const acknowledged: string[] = [];
    const pay = async () => acknowledged.push((await before.sender.send({ to: before.signer.address })).hash);
    const traffic = (async () => {
      while (await pay().catch(() => false));
    })();
    await until("payments are flowing", () => acknowledged.length > 2);
    acknowledged.push((await ask(before, 2)).transaction);
    void first.kill("SIGKILL");

    const second = start();
    await Promise.all([second.result, traffic]);
    const after = await adminOf(data);
    for (const hash of acknowledged) expect((await after.provider.getTransactionReceipt(hash))?.status).toBe(1);
    await allAnswered(after);
    expect(await readRequestsOf(after, 1)).toEqual([...history, expect.objectContaining({ outcome: "accepted" })]);
    expect(await countEndings(after)).toEqual([1, 1]);

    const announced = readFileSync(deploymentPath(data), "utf8");
    await expect(startDev({ dataDir: data })).rejects.toThrow(/Another `facetproof dev` is running/);
    expect(readFileSync(deploymentPath(data), "utf8")).toBe(announced);

    expect(await second.kill("SIGTERM")).toBe(0);
    expect(existsSync(deploymentPath(data))).toBe(false);
  });

  it("runs three nodes with a quorum of two, of which one may fall silent", async () => {
    const { dev, admin } = await startInProcess({ dataDir: temporaryFolder(), oracles: 3 });
    await dev.oracles[0].stop();
    await registerStone(admin, STONE);
    await ask(admin, 1);
    await allAnswered(admin);
    const { signatures } = await readSettlement(admin, await readRequest(admin, 1));
    const awake = dev.oracles.slice(1).map(({ address }) => address);
    expect(signatures.map(({ signer }) => signer).sort()).toEqual(awake.sort());
  });

  it("changes the committee only when it is asked for another number of oracles", async () => {
    const dataDir = temporaryFolder();
    const seats = async (admin: Client) => {
      const { quorum, oracles } = await readCommittee(admin);
      return [quorum, oracles.filter(({ active }) => active).length];
    };
    const none = await startInProcess({ dataDir, oracles: 0 });
    expect([none.dev.oracles.length, await seats(none.admin)]).toEqual([0, [1, 1]]);
    await none.dev.stop();
    const three = await startInProcess({ dataDir, oracles: 3 });
    expect(await seats(three.admin)).toEqual([2, 3]);
    await removeOracle(three.admin, { address: devWallet("oracle3").address });
    await three.dev.stop();
    const again = await startInProcess({ dataDir });
    expect([again.dev.oracles.length, await seats(again.admin)]).toEqual([3, [2, 2]]);
  });
});

describe("a dev folder", () => {
  it("loses a stale deployment.json as soon as it is claimed", async () => {
    const folder = temporaryFolder();
    await (await claimDevFolder(folder)).release();
    writeFileSync(deploymentPath(folder), "{}");
    onTestFinished((await claimDevFolder(folder)).release);
    expect(existsSync(deploymentPath(folder))).toBe(false);
  });

  it("keeps a reader waiting, through a stale deployment.json, until the next dev is ready", async () => {
    const folder = temporaryFolder();
    const at = (port: number) => ({
      rpc: `http://127.0.0.1:${port}`,
      chainId: 31337,
      registry: devWallet(1).address,
      block: 1,
    });
    await (await claimDevFolder(folder)).release();
    expect(await readLiveDeployment(folder)).toBeUndefined();
    await writeDeployment(folder, at(1));
    const read = readLiveDeployment(folder);
    await sleep(30);
    onTestFinished((await claimDevFolder(folder)).release);
    await sleep(200);
    await writeDeployment(folder, at(2));
    expect(await read).toEqual(at(2));
  });

  it.each([
    ["another deployment", "deployment.json", "{}", /a deployment that `dev` did not make/],
    ["a newer format", "FORMAT", "facetproof-dev 2\n", /If a newer Facetproof wrote it, upgrade/],
  ])("that holds %s is refused and left alone", async (_name, file, content, message) => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, file), content);
    await expect(claimDevFolder(folder)).rejects.toThrow(message);
    expect(readFileSync(join(folder, file), "utf8")).toBe(content);
  });
});
