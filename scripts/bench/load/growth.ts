import { parseUnits, type Wallet, ZeroAddress } from "ethers";
import type { Client } from "../../../oracle/chain/client.js";
import { readRequest } from "../../../oracle/chain/reads/requests.js";
import { readStone } from "../../../oracle/chain/reads/stones.js";
import { signReport } from "../../../oracle/chain/signing.js";
import { Reason, unreadableFinding } from "../../../oracle/evidence/report.js";
import { encodeReport, subjectOf } from "../../../oracle/evidence/signed.js";
import { devWallet } from "../../../oracle/settings/dev-accounts.js";
import { startCommand } from "../../harness/command.js";
import { type Bench, ready } from "./bench.js";
import { POINTS, STONES } from "./workload.js";

export interface Growth {
  readonly requests: number;
  readonly allSeconds: number;
  readonly oneSeconds: number;
  readonly oracleSeconds: number;
  readonly devSeconds: number;
}

/** Fills the chain up to a number of settled requests, and times what must read or replay them. */
export async function measureGrowth(bench: Bench, requests: number): Promise<Growth> {
  await bench.stopOracle();
  await fill(bench.client, requests);
  const history = (...words: number[]) => ready(startCommand("history", ...words, "--data", bench.data));
  return {
    requests,
    allSeconds: await timed(() => history()),
    oneSeconds: await timed(() => history(1)),
    devSeconds: await timed(() => bench.restartChain()),
    oracleSeconds: await timed(() => bench.restartOracle()),
  };
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** A filler is a real request and a real signed report, but of a scan that does not exist, so nothing is matched. */
async function fill(client: Client, requests: number): Promise<void> {
  const { registry } = client.contracts;
  const oracle = devWallet("oracle1");
  const send = await blindSender(client.signer, client);
  const stones = await Promise.all(Array.from({ length: STONES }, (_, place) => readStone(client, place + 1)));
  const { scanCid } = await readRequest(client, 1);
  for (let requestId = Number(await registry.requestCount()) + 1; requestId <= requests; requestId++) {
    const stone = stones[requestId % STONES];
    const commitment = `0x${requestId.toString(16).padStart(56, "0")}${POINTS.toString(16).padStart(8, "0")}`;
    const unattested = { signer: ZeroAddress, signature: "0x" };
    await send(
      registry.interface.encodeFunctionData("requestVerification", [stone.id, commitment, scanCid, unattested]),
    );
    const subject = subjectOf({ ...stone, stoneId: stone.id, commitment });
    const report = { ...unreadableFinding(Reason.scanMissing), requestId, subject };
    const signature = await signReport(oracle, client.deployment, report);
    await send(registry.interface.encodeFunctionData("submitReport", [encodeReport(report), [signature]]));
  }
  if ((await readRequest(client, requests)).status !== "settled") throw new Error("The fillers did not settle.");
}

/** One call a transaction, where the sender makes seven: filling is not what is being measured. */
async function blindSender(wallet: Wallet, { provider, deployment }: Client): Promise<(data: string) => Promise<void>> {
  const fixed = {
    to: deployment.registry,
    chainId: deployment.chainId,
    gasLimit: 1_000_000,
    gasPrice: parseUnits("2", "gwei"),
  };
  let nonce = await wallet.getNonce();
  return async (data) => {
    await provider.send("eth_sendRawTransaction", [await wallet.signTransaction({ ...fixed, data, nonce: nonce++ })]);
  };
}
