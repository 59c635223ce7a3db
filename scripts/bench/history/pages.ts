import { median } from "../../../oracle/verdict/measure/statistics.js";
import { startCommand } from "../../harness/command.js";
import { usageOf } from "../../harness/usage.js";
import { markdownTable } from "../table.js";
import type { Sample } from "./index-rows.js";

const ROUNDS = 2;

/** Times the explorer, in a process of its own, over HTTP. With `mine`, it has a new block to follow before each answer. */
export async function pageTable(data: string, sample: Sample, mine?: () => Promise<void>): Promise<string> {
  const explorer = startCommand("explorer", "--data", data, "--port", 0);
  try {
    const { url } = await explorer.result;
    const timed = async (path: string) => {
      await mine?.();
      const start = performance.now();
      const response = await fetch(`${url}/api/${path}`);
      const text = await response.text();
      if (!response.ok || text.includes('"matches":0')) throw new Error(`${path} gave ${text}`);
      return performance.now() - start;
    };
    const [busiest, ...others] = sample.stones;
    const search = (text: string) => `stones?${new URLSearchParams({ search: text })}`;
    const pages = sample.stones.map((_, place) => `page=${1 + Math.floor((place * sample.requestCount) / 1000)}`);
    const paths = {
      "A stone's page": others.map((id) => `stones/${id}`),
      "The busiest stone's page": [`stones/${busiest}`],
      "A search by label": sample.labels.map(search),
      "A search by transaction": sample.transactions.map(search),
      "A page of the whole history": pages.map((page) => `history?${page}`),
      "The same, by outcome": pages.map((page) => `history?outcome=accepted&${page}`),
    };
    const kinds = Object.entries(paths).map(([name, some]) => ({ name, some, times: [] as number[], cpuSeconds: 0 }));
    await timed(`stones/${busiest}`);
    for (let round = 0; round < ROUNDS; round++) {
      for (const kind of kinds) {
        const before = usageOf(explorer.pid).cpuSeconds;
        for (const path of kind.some) kind.times.push(await timed(path));
        kind.cpuSeconds += usageOf(explorer.pid).cpuSeconds - before;
      }
    }
    const rows = kinds.map(({ name, times, cpuSeconds }) => [
      name,
      median(times),
      Math.max(...times),
      (1000 * cpuSeconds) / times.length,
    ]);
    return markdownTable(["Over HTTP", "Median (ms)", "Slowest (ms)", "Explorer's CPU (ms)"], rows);
  } finally {
    await explorer.kill("SIGTERM");
  }
}
