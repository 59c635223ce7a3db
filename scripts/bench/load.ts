import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Bench } from "./load/bench.js";
import { RPC_FAULTS } from "./load/flaky-oracle.js";
import { type Burst, runBurst, runSteady, STEADY_PER_SECOND, type Traffic } from "./load/traffic.js";
import { usageTable } from "./load/usage-table.js";
import { POINTS, prepareWorkload } from "./load/workload.js";
import { linePlot } from "./plot.js";
import { markdownTable } from "./table.js";

const SIZES = {
  quick: { burst: 40, steady: 10 },
  full: { burst: 1000, steady: 200 },
};

/** The chain, an oracle and this driver are three processes, which share the machine. */
export async function run(options: { quick: boolean; outDir: string; requests?: number }): Promise<string> {
  const { quick, outDir, requests } = options;
  const size = { ...SIZES[quick ? "quick" : "full"], ...(requests && { burst: requests }) };
  const folder = await mkdtemp(join(tmpdir(), "facetproof-load-"));
  const bench = new Bench(folder);
  try {
    await bench.start();
    const workload = await prepareWorkload(bench.client, size.burst + size.steady, join(folder, "elsewhere"));
    const burst = await runBurst(bench, workload.slice(0, size.burst));
    const steady = await runSteady(bench, workload.slice(size.burst));
    await writeFile(join(outDir, "load-memory.svg"), memoryPlot(burst));
    const calls = `In the burst the oracle made ${(burst.oracleCalls / size.burst).toFixed(1)} RPC calls a request.`;
    const usage = usageTable(burst.usage, size.burst);
    return [INTRODUCTION, trafficTable(burst, steady), usage, calls, memoryTable(burst)].join("\n\n");
  } finally {
    await bench.stop();
    await rm(folder, { recursive: true, force: true });
  }
}

const INTRODUCTION =
  `Simulated scans of ${POINTS.toLocaleString("en-GB")} points, stored beforehand: of every 50, 44 are genuine, 5 are ` +
  `twins, and one is missing from the store. Throughout, ${RPC_FAULTS}. ` +
  "In the burst, the chain and the oracle are each killed once with SIGKILL. " +
  "Latency runs from a request's receipt until its settlement is seen.";

function trafficTable(burst: Traffic, steady: Traffic): string {
  const row = (name: string, { requests, seconds, lost, twice, wrong, latencies }: Traffic) => [
    name,
    requests,
    requests / seconds,
    lost,
    twice,
    wrong,
    ...[0.5, 0.9, 0.99].map((share) => latencies[Math.ceil(share * latencies.length) - 1]),
  ];
  return markdownTable(
    [
      "Arrival",
      "Requests",
      "Settled a second",
      "Lost",
      "Ended twice",
      "Wrong outcome",
      "p50 (s)",
      "p90 (s)",
      "p99 (s)",
    ],
    [row("All at once", burst), row(`${STEADY_PER_SECOND} a second`, steady)],
  );
}

function memoryTable({ memory }: Burst): string {
  const quarters = [1, 2, 3, 4].map((quarter) =>
    memory.slice(Math.floor(((quarter - 1) * memory.length) / 4), Math.ceil((quarter * memory.length) / 4)),
  );
  return markdownTable(
    ["Oracle after its restart", "First quarter", "Second", "Third", "Last"],
    [
      [
        "Peak resident memory (MB)",
        ...quarters.map((samples) => Math.max(...samples.map(([, megabytes]) => megabytes))),
      ],
    ],
  );
}

function memoryPlot({ memory }: Burst): string {
  return linePlot({
    title: "An oracle's memory while it clears a backlog",
    x: { label: "requests settled" },
    y: { label: "resident memory (MB)" },
    series: [{ name: "oracle", points: memory }],
  });
}
