import type { Usage } from "../../harness/usage.js";
import { markdownTable } from "../table.js";

export function usageTable(parts: Readonly<Record<string, Usage>>, requests: number): string {
  return markdownTable(
    ["Process", "CPU a request (ms)", "Peak memory (MB)"],
    Object.entries(parts).map(([name, usage]) => [name, (1000 * usage.cpuSeconds) / requests, usage.peakMegabytes]),
  );
}
