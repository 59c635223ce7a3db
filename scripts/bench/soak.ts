import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { ReadClient } from "../../oracle/chain/client.js";
import { PAGE_SIZE } from "../../oracle/chain/reads/decode.js";
import { decodeRequest } from "../../oracle/chain/reads/requests.js";
import type { Outcome } from "../../oracle/evidence/report.js";
import { countEndings } from "../harness/endings.js";
import { usageOf } from "../harness/usage.js";
import { FlakyOracle, RPC_FAULTS } from "./load/flaky-oracle.js";
import { usageTable } from "./load/usage-table.js";
import { SoakChain } from "./soak/chain.js";
import { planFaults } from "./soak/faults.js";
import { Requester, WORKLOAD } from "./soak/requester.js";
import { markdownTable } from "./table.js";

const REQUESTS = { quick: 200, full: 100_000 };
const MINUTES = 180;
/** Requests that are still open after so long without any ending count as lost. */
const SILENCE_MS = 300_000;
/** Enough to keep the oracle matching while its reports wait for a block, or behind a gap in its nonces. */
const BACKLOG = 1500;
/** A larger state makes a block dearer. */
const BLOCK_MS = { least: 1000, most: 8000 };

interface SoakOptions {
  readonly quick: boolean;
  readonly requests?: number;
  /** After so long no more requests are made, and those that are open may still end. */
  readonly minutes?: number;
  /** A new folder in which to leave the chain and the evidence. */
  readonly keep?: string;
}

/** Many small requests on Anvil, through one oracle that is killed, frozen and cut off, on a chain that goes back. */
export async function run({ quick, requests, minutes = MINUTES, keep }: SoakOptions): Promise<string> {
  const data = keep === undefined ? await mkdtemp(join(tmpdir(), "facetproof-soak-")) : resolve(keep);
  if (keep !== undefined) await mkdir(data);
  const chain = new SoakChain(data);
  let oracle: FlakyOracle | undefined;
  try {
    await chain.start();
    const requester = new Requester(chain.client);
    await requester.register();
    await chain.holdBlocks();
    oracle = await FlakyOracle.before(chain.client.deployment.rpc, "--data", data, "--poll", 1);
    await oracle.restart();
    const wanted = requests ?? REQUESTS[quick ? "quick" : "full"];
    const { count, seconds, struck } = await soak({ chain, oracle, requester }, wanted, minutes * 60_000);
    await oracle.kill();
    const usage = { Oracle: oracle.meter.usage, Chain: chain.meter.usage, "Driver and proxy": usageOf(process.pid) };
    const { lost, twice, wrong } = await tally(chain.client, count, requester.expected);
    const header = ["Requests", "Minutes", "Settled a second", "Lost", "Ended twice", "Wrong outcome"];
    const totals = markdownTable(header, [[count, seconds / 60, count / seconds, lost, twice, wrong]]);
    console.error(totals);
    const faults = markdownTable(["Fault", "Times"], [...struck]);
    return [`${WORKLOAD} Throughout, ${RPC_FAULTS}.`, totals, faults, usageTable(usage, count)].join("\n\n");
  } finally {
    await oracle?.stop();
    await chain.stop(keep === undefined ? "SIGKILL" : "SIGTERM");
    if (keep === undefined) await rm(data, { recursive: true, force: true });
    else console.error(`For --data ${data}, start: anvil ${chain.flags.join(" ")}`);
  }
}

interface Parts {
  readonly chain: SoakChain;
  readonly oracle: FlakyOracle;
  readonly requester: Requester;
}

async function soak({ chain, oracle, requester }: Parts, wanted: number, limitMs: number) {
  const blockMs = Math.min(Math.max(wanted / 10, BLOCK_MS.least), BLOCK_MS.most);
  const backlog = Math.min(BACKLOG, Math.ceil(wanted / 4));
  const faults = planFaults(chain, oracle, blockMs);
  const struck = new Map<string, number>();
  const start = performance.now();
  let [count, ended, mostEnded, progressAt] = [wanted, 0, 0, start];
  while (ended < count && performance.now() - progressAt < SILENCE_MS) {
    if (performance.now() - start > limitMs) count = Math.min(count, mostEnded + backlog);
    await Promise.all([requester.askUpTo(Math.min(count, ended + backlog)), sleep(blockMs)]);
    await chain.mine();
    const fault = faults[0]?.share * wanted <= ended ? faults.shift() : undefined;
    if (fault) {
      await fault.strike();
      struck.set(fault.name, (struck.get(fault.name) ?? 0) + 1);
    }
    ended = await chain.endings();
    if (ended > mostEnded) [mostEnded, progressAt] = [ended, performance.now()];
    const cpu = [oracle.meter.usage, chain.meter.usage, usageOf(process.pid)].map((each) => each.cpuSeconds.toFixed(0));
    const seconds = ((performance.now() - start) / 1000).toFixed(0);
    const used = `CPU of oracle, chain and driver: ${cpu.join(", ")} s`;
    console.error(`${seconds} s: ${ended} of ${count} ended. ${used}. ${fault?.name ?? ""}`);
  }
  return { count, struck, seconds: (performance.now() - start) / 1000 };
}

/** A request that expired, or is not on the chain at all, is lost too. */
async function tally(client: ReadClient, count: number, expected: ReadonlyMap<string, Outcome>) {
  let [settled, wrong] = [0, 0];
  for (let offset = 0; offset < count; offset += PAGE_SIZE) {
    const page = (await client.contracts.registry.requests(offset, PAGE_SIZE)).map(decodeRequest);
    for (const { id, outcome, commitment } of page.filter(({ status }) => status === "settled")) {
      settled++;
      if (outcome === expected.get(commitment)) continue;
      wrong++;
      console.error(`Request ${id} is ${outcome}, and should be ${expected.get(commitment)}.`);
    }
  }
  const twice = (await countEndings(client)).filter((endings) => endings > 1).length;
  return { lost: count - settled, twice, wrong };
}
