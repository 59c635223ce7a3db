import { parseUnits, toBeHex, ZeroAddress } from "ethers";
import { deploy } from "../../../oracle/actor/deploy.js";
import { describeStone } from "../../../oracle/actor/description.js";
import type { Client } from "../../../oracle/chain/client.js";
import { openChain } from "../../../oracle/chain/provider.js";
import { readRequest } from "../../../oracle/chain/reads/requests.js";
import { signReport } from "../../../oracle/chain/signing.js";
import { RADIUS_UNIT } from "../../../oracle/evidence/policy.js";
import { type Finding, unreadableFinding } from "../../../oracle/evidence/report.js";
import { encodeReport, subjectOf } from "../../../oracle/evidence/signed.js";
import { setUpDevChain } from "../../../oracle/local/set-up-dev-chain.js";
import { startLocalChain } from "../../../oracle/local/start.js";
import { connect } from "../../../oracle/settings/connect.js";
import { writeDeployment } from "../../../oracle/settings/deployment.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { knownNumbered, SCAN_POINTS } from "../lookup/parcel.js";

/** No scan is matched, so every report is this one. */
const ACCEPT: Finding = { ...unreadableFinding(0), outcome: "accepted", inner: RADIUS_UNIT, outer: RADIUS_UNIT };
const UNATTESTED = { signer: ZeroAddress, signature: "0x" };

interface Size {
  readonly stones: number;
  readonly requests: number;
}

/** A local chain of simulated stones and settled requests. Every other request is of the first stone. */
export async function startFilledChain(data: string, size: Size) {
  const { rpc, stop } = await startLocalChain();
  try {
    await writeDeployment(data, await deploy(await openChain(rpc), { as: "admin" }));
    const client = await connect({ data, as: "admin" });
    await setUpDevChain(client, { oracles: 1 });
    await fill(client, size);
    return { stop, mine: async () => void (await client.provider.send("evm_mine", [])) };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function fill(client: Client, size: Size): Promise<void> {
  const { provider, deployment, signer, contracts } = client;
  const abi = contracts.registry.interface;
  const oracle = devWallet("oracle1");
  const [gas, gasPrice] = [2_000_000n, parseUnits("2", "gwei")].map((value) => `0x${value.toString(16)}`);
  const send = (data: string) =>
    provider.send("eth_sendTransaction", [{ from: signer.address, to: deployment.registry, gas, gasPrice, data }]);
  const stones = [];
  for (let stoneId = 1; stoneId <= size.stones; stoneId++) {
    const stone = await describeStone(client, { ...knownNumbered(stoneId), label: `Lot ${stoneId}` });
    await send(abi.encodeFunctionData("register", [stone, "Simulated"]));
    stones.push({ ...stone, stoneId });
  }
  for (let requestId = 1; requestId <= size.requests; requestId++) {
    const stone = stones[requestId % 2 === 0 ? 0 : (requestId >> 1) % size.stones];
    const commitment = toBeHex((BigInt(requestId) << 32n) + BigInt(SCAN_POINTS), 32);
    await send(
      abi.encodeFunctionData("requestVerification", [stone.stoneId, commitment, stone.referenceCid, UNATTESTED]),
    );
    const report = { ...ACCEPT, requestId, subject: subjectOf({ ...stone, commitment }) };
    const signatures = [await signReport(oracle, deployment, report)];
    await send(abi.encodeFunctionData("submitReport", [encodeReport(report), signatures]));
  }
  if ((await readRequest(client, size.requests)).status !== "settled") throw new Error("The requests did not settle.");
}
