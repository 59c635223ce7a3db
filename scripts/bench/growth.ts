import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseUnits, type Wallet, ZeroAddress } from "ethers";
import type { Client } from "../../oracle/chain/client.js";
import { readRequest } from "../../oracle/chain/reads/requests.js";
import { readStone } from "../../oracle/chain/reads/stones.js";
import { signReport } from "../../oracle/chain/signing.js";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { encodeReport, subjectOf } from "../../oracle/evidence/signed.js";
import { connect } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { startAnvil } from "../harness/anvil.js";
import { ready, startCommand } from "../harness/command.js";
import { usageOf } from "../harness/usage.js";
import { POINTS, prepareWorkload, STONES } from "./load/workload.js";
import { markdownTable } from "./table.js";

const REQUESTS = { quick: [50], full: [1000, 10_000] };

type Row = (string | number)[];

/** How long a folder with many requests takes to start, on the built-in chain and after its move to Anvil. */
export async function run({ quick }: { quick: boolean }): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "facetproof-growth-"));
  const data = join(folder, "data");
  const sizes = REQUESTS[quick ? "quick" : "full"];
  const rows: Row[] = [];
  try {
    for (const requests of sizes) {
      await grow(data, requests);
      rows.push([requests, "`dev` starts on its journal", ...(await startDev(data))]);
    }
    rows.push(...(await onAnvil(data, join(folder, "anvil.json"))).map((row) => [Math.max(...sizes), ...row]));
    const table = markdownTable(["Requests", "Step", "Time (s)", "CPU (s)", "Peak memory (MB)"], rows);
    return `Whole processes. Each request and each report is a block, and the requests are spread over ten stones.\n\n${table}`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function grow(data: string, requests: number): Promise<void> {
  const dev = startCommand("dev", "--data", data, "--port", 0, "--oracles", 0);
  try {
    await ready(dev);
    const client = await connect({ data, key: devWallet("admin").privateKey });
    if ((await client.contracts.registry.stoneCount()) === 0n) await prepareWorkload(client, 0, data);
    await fill(client, requests);
  } finally {
    await dev.kill("SIGTERM");
  }
}

async function onAnvil(data: string, state: string): Promise<Row[]> {
  const flags = ["--state", state, "--prune-history", "64"];
  let anvil = await startAnvil(...flags);
  try {
    const moving = await timed(() => ready(startCommand("migrate", "--data", data, "--node", anvil.rpc)));
    await anvil.stop("SIGTERM");
    const loading = await timed(async () => {
      anvil = await startAnvil(...flags, "--port", new URL(anvil.rpc).port);
    });
    const { cpuSeconds, peakMegabytes } = usageOf(anvil.pid);
    return [
      ["`migrate`", moving, "", ""],
      ["Anvil starts from its state file", loading, cpuSeconds, peakMegabytes],
      ["`dev` starts on Anvil", ...(await startDev(data))],
    ];
  } finally {
    await anvil.stop();
  }
}

async function startDev(data: string): Promise<Row> {
  const dev = startCommand("dev", "--data", data, "--port", 0);
  try {
    const seconds = await timed(() => ready(dev));
    const { cpuSeconds, peakMegabytes } = usageOf(dev.pid);
    return [seconds, cpuSeconds, peakMegabytes];
  } finally {
    await dev.kill("SIGTERM");
  }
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
  const scanCid = stones[0].referenceCid;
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

/** One call a transaction, where the sender makes several: filling is not what is being measured. */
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
