import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { builtFile } from "../../../oracle/service/built-file.js";
import { markdownTable } from "../table.js";
import type { Sample } from "./index-rows.js";

/** On Linux, `maxRSS` starts from the size of the parent, which may hold a chain. */
const TELL_USAGE = `process.on("exit", () => {
  const usage = process.resourceUsage();
  const status = process.platform === "linux" ? require("node:fs").readFileSync("/proc/self/status", "utf8") : "";
  console.error(JSON.stringify({ ...usage, maxRSS: Number(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? usage.maxRSS) }));
});`;

/** Runs a command in a process of its own, and reads its output through a pipe. */
export async function measureCommand(data: string, ...words: string[]) {
  const preload = join(data, "usage.cjs");
  writeFileSync(preload, TELL_USAGE);
  const start = performance.now();
  const child = spawn(process.execPath, ["-r", preload, builtFile("oracle/cli/main.cjs"), ...words, "--data", data]);
  let bytes = 0;
  child.stdout.on("data", (chunk: Buffer) => {
    bytes += chunk.length;
  });
  const [messages, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  if (status !== 0) throw new Error(`facetproof ${words.join(" ")} failed: ${messages}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(messages.trim().split("\n").at(-1) ?? "");
  return {
    bytes,
    wallSeconds: (performance.now() - start) / 1000,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}

export async function commandTable(data: string, { stones }: Sample): Promise<string> {
  const rows = [];
  const formats = [[], ["--json"], ["--format", "csv"], ["--format", "epcis"]];
  for (const words of [[String(stones.at(-1))], [String(stones[0])], ...formats]) {
    const { wallSeconds, cpuSeconds, megabytes, bytes } = await measureCommand(data, "history", ...words);
    rows.push([`\`${["history", ...words].join(" ")}\``, wallSeconds, cpuSeconds, megabytes, bytes / 1e6]);
  }
  return markdownTable(["Command", "Wall (s)", "CPU (s)", "Peak memory (MB)", "Output (MB)"], rows);
}
