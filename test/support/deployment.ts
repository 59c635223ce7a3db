import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll } from "vitest";
import { deploy } from "../../oracle/actor/deploy.js";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import { submitReport } from "../../oracle/chain/actions/submit-report.js";
import type { Client } from "../../oracle/chain/client.js";
import { openChain } from "../../oracle/chain/provider.js";
import { readRequest } from "../../oracle/chain/reads/requests.js";
import type { Finding } from "../../oracle/evidence/report.js";
import { setUpDevChain } from "../../oracle/local/set-up-dev-chain.js";
import { startLocalChain } from "../../oracle/local/start.js";
import { connect, withSigner } from "../../oracle/settings/connect.js";
import { writeDeployment } from "../../oracle/settings/deployment.js";
import { box } from "../../oracle/simulation/shapes.js";
import { POLICY, simulatedEvidence } from "./evidence.js";
import { temporaryFolder } from "./folder.js";

export const BOX = box(2, 3, 4);

export type TestDeployment = Awaited<ReturnType<typeof deployForTests>>;

async function startNew(_data: string) {
  const { rpc, stop } = await startLocalChain();
  afterAll(stop);
  return deploy(await openChain(rpc), { as: "admin" });
}

/** The chain that release 1.0.0 recorded, with its stone and its requests. */
async function startOld(data: string) {
  cpSync(join(import.meta.dirname, "../releases/1.0.0/data"), data, {
    recursive: true,
    filter: (path) => !path.endsWith(".lock"),
  });
  const { rpc, chainId, stop } = await startLocalChain({ dataDir: data });
  afterAll(stop);
  const { registry, block } = JSON.parse(readFileSync(join(data, "chain.json"), "utf8"));
  return { rpc, chainId, registry, block };
}

/** A chain with the dev accounts' roles and no oracle node: the test signs the reports. Call it at a file's top level. */
export async function deployForTests({ oracles = 1, protocol = 2 } = {}) {
  const data = temporaryFolder();
  const deployment = await (protocol === 1 ? startOld : startNew)(data);
  const { rpc } = deployment;
  await writeDeployment(data, deployment);
  const admin = await connect({ data, as: "admin" });
  await setUpDevChain(admin, { oracles });
  const as = (account: string) => withSigner(admin, { as: account });
  let seed = 0;
  const newEvidence = () => simulatedEvidence(BOX, { count: 50, seed: ++seed });

  async function answer(requestId: number, finding: Finding, oracle = "oracle1") {
    const { subject } = await readRequest(admin, requestId);
    return submitReport(await as(oracle), { report: { ...finding, requestId, subject } });
  }
  async function register(policy = POLICY, by: Client = admin): Promise<number> {
    return (await registerStone(by, { reference: newEvidence().reference, policy })).id;
  }
  /** Requests the verification of a new scan of the box, and gives the finding that would accept it. */
  async function request(stoneId: number, by: Client = admin) {
    const evidence = newEvidence();
    const { requestId } = await requestVerification(by, { stoneId, ...(await storeScan(by.store, evidence.scan)) });
    return { ...evidence, stoneId, requestId };
  }
  async function passTime(seconds: number): Promise<void> {
    await admin.provider.send("evm_increaseTime", [seconds]);
    await admin.provider.send("evm_mine", []);
  }
  return { data, rpc, admin, as, newEvidence, register, request, answer, passTime };
}
