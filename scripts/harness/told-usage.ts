// What a command used from start to exit, told by its own process as the last line of its messages.
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import * as z from "zod";
import { builtFile } from "../../oracle/service/built-file.js";
import type { Usage } from "./usage.js";

/** On Linux, `maxRSS` starts from the size of the parent, which may hold a chain. */
const TELL_USAGE = `process.on("exit", () => {
  const usage = process.resourceUsage();
  const status = process.platform === "linux" ? require("node:fs").readFileSync("/proc/self/status", "utf8") : "";
  console.error(JSON.stringify({ ...usage, maxRSS: Number(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? usage.maxRSS) }));
});`;

const toldSchema = z.object({ userCPUTime: z.number(), systemCPUTime: z.number(), maxRSS: z.number() });

/** Node's arguments for a command that tells its usage. Writes a scratch file in `folder`. */
export function tellingUsage(folder: string, words: readonly string[]): string[] {
  const preload = resolve(folder, "usage.cjs");
  writeFileSync(preload, TELL_USAGE);
  return ["--require", preload, builtFile("oracle/cli/main.cjs"), ...words];
}

export function usageToldIn(messages: string): Usage {
  const told = toldSchema.parse(JSON.parse(messages.trim().split("\n").at(-1) ?? ""));
  return { cpuSeconds: (told.userCPUTime + told.systemCPUTime) / 1e6, peakMegabytes: (told.maxRSS * 1024) / 1e6 };
}
