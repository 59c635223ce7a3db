import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { tellingUsage, usageToldIn } from "../../harness/told-usage.js";
import { markdownTable } from "../table.js";
import type { Sample } from "./index-rows.js";

/** Runs a command in a process of its own, and reads its output through a pipe. */
export async function measureCommand(data: string, ...words: string[]) {
  const nodeWords = tellingUsage(data, [...words, "--data", data]);
  const start = performance.now();
  const child = spawn(process.execPath, nodeWords);
  let bytes = 0;
  child.stdout.on("data", (chunk: Buffer) => {
    bytes += chunk.length;
  });
  const [messages, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  if (status !== 0) throw new Error(`facetproof ${words.join(" ")} failed: ${messages}`);
  return { bytes, wallSeconds: (performance.now() - start) / 1000, ...usageToldIn(messages) };
}

export async function commandTable(data: string, { stones }: Sample): Promise<string> {
  const rows = [];
  const formats = [[], ["--json"], ["--format", "csv"], ["--format", "epcis"]];
  for (const words of [[String(stones.at(-1))], [String(stones[0])], ...formats]) {
    const { wallSeconds, cpuSeconds, peakMegabytes, bytes } = await measureCommand(data, "history", ...words);
    rows.push([`\`${["history", ...words].join(" ")}\``, wallSeconds, cpuSeconds, peakMegabytes, bytes / 1e6]);
  }
  return markdownTable(["Command", "Wall (s)", "CPU (s)", "Peak memory (MB)", "Output (MB)"], rows);
}
