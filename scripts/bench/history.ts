import { mkdtempSync, rmSync, statSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { ReadClient } from "../../oracle/chain/client.js";
import { indexPathOf } from "../../oracle/indexer/open.js";
import { readRepeats } from "../../oracle/indexer/repeats.js";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { writeDeployment } from "../../oracle/settings/deployment.js";
import { startFilledChain } from "./history/chain.js";
import { commandTable, measureCommand } from "./history/commands.js";
import { copyRequests, sampleOf } from "./history/index-rows.js";
import { pageTable } from "./history/pages.js";
import { formatNumber } from "./table.js";

const SIZES = {
  quick: { stones: 20, requests: 100, copies: [2000] },
  full: { stones: 1000, requests: 2000, copies: [10_000, 100_000] },
};

/** Histories, pages and exports: on a chain of its own, or on the deployment in `data`, which is only read. */
export async function run({ quick, data }: { quick: boolean; data?: string }): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "facetproof-history-"));
  const size = SIZES[quick ? "quick" : "full"];
  const chain = data === undefined ? await startFilledChain(folder, size) : undefined;
  try {
    if (data !== undefined) {
      await writeDeployment(folder, (await connectReadOnly({ data })).deployment);
      symlinkSync(resolve(data, "store"), join(folder, "store"));
    }
    const client = await connectReadOnly({ data: folder });
    const first = await measureCommand(folder, "history", "1", "--until", "1970-01-01");
    const usage = [first.wallSeconds, first.cpuSeconds, first.peakMegabytes].map(formatNumber);
    const count = formatNumber(Number(await client.contracts.registry.requestCount()));
    const parts = [
      `Indexing ${count} requests from the chain took ${usage[0]} s, ${usage[1]} s of CPU and ${usage[2]} MB.`,
    ];
    console.error(parts[0]);
    if (chain === undefined) parts.push(await tablesOf(client, folder));
    for (const total of chain ? size.copies : []) {
      await copyRequests(client, size.requests, total);
      parts.push(await tablesOf(client, folder, chain?.mine));
    }
    return parts.join("\n\n");
  } finally {
    await chain?.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

async function tablesOf(client: ReadClient, data: string, mine?: () => Promise<void>): Promise<string> {
  const sample = await sampleOf(client);
  // The search for repeats is the look-up's work, and is done once for each stone.
  await readRepeats(client, sample.stones, { mostSigned: -1 });
  const [requests, stones, busiest] = [sample.requestCount, sample.stoneCount, sample.busiestCount].map(formatNumber);
  const megabytes = formatNumber(statSync(indexPathOf(client) ?? "").size / 1e6);
  const heading = `${requests} requests in the index, on ${stones} stones. The busiest has ${busiest}. The index is ${megabytes} MB.`;
  const tables = [heading, await pageTable(data, sample, mine), await commandTable(data, sample)].join("\n\n");
  console.error(tables);
  return tables;
}
