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

/** A chain with the dev accounts' roles and no oracle node: the test signs the reports. Call it at a file's top level. */
export async function deployForTests({ oracles = 1 } = {}) {
  const data = temporaryFolder();
  const { rpc, stop } = await startLocalChain();
  afterAll(stop);
  await writeDeployment(data, await deploy(await openChain(rpc), { as: "admin" }));
  const admin = await connect({ data, as: "admin" });
  await setUpDevChain(admin, { oracles });
  const as = (account: string) => withSigner(admin, { as: account });
  let seed = 0;
  const newEvidence = () => simulatedEvidence(BOX, { count: 50, seed: ++seed });

  async function answer(requestId: number, finding: Finding, oracle = "oracle1") {
    const { subject } = await readRequest(admin, requestId);
    return submitReport(await as(oracle), { report: { ...finding, requestId, subject } });
  }
  async function register(policy = POLICY): Promise<number> {
    return (await registerStone(admin, { reference: newEvidence().reference, policy })).id;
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
