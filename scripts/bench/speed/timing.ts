import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { planesText, plyBytes } from "../../../oracle/formats/write.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../../oracle/geometry/types.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";

export interface Stone {
  readonly name: string;
  readonly polytope: Polytope;
}

const NOISE_MM = 0.002;
const REPORT_USAGE = "process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));";

export function scanOf(polytope: Polytope, count: number, seed: number): PointSet {
  const random = seededRandom(seed);
  return simulateScan(polytope, random, { count, noiseMm: NOISE_MM, pose: randomPose(random, 3) });
}

export function timed<Result>(work: () => Result): { ms: number; result: Result } {
  const began = performance.now();
  const result = work();
  return { ms: performance.now() - began, result };
}

/** Runs a command on a reference and a scan as a process of its own, from start to exit. */
export function timeCommand(command: "match" | "check", polytope: Polytope, scan: PointSet, folder: string) {
  const path = join(folder, "reference.json");
  writeFileSync(path, planesText(polytope));
  return timeOnFile(command, path, scan, folder);
}

export function timeOnFile(
  command: "match" | "check",
  referencePath: string,
  scan: PointSet,
  folder: string,
): { ms: number; cpuMs: number; peakMb: number; output: unknown } {
  const paths = [referencePath, join(folder, "scan.ply")];
  writeFileSync(paths[1], plyBytes(scan));
  const hook = resolve(folder, "usage.cjs");
  writeFileSync(hook, REPORT_USAGE);
  const words = ["--require", hook, "dist/oracle/cli/main.cjs", command, ...paths, "--json"];
  const { ms, result } = timed(() => spawnSync(process.execPath, words, { encoding: "utf8" }));
  if (result.status === 2) throw new Error(result.stderr);
  const usage: NodeJS.ResourceUsage = JSON.parse(result.stderr.trim().split("\n").at(-1) ?? "");
  const cpuMs = (usage.userCPUTime + usage.systemCPUTime) / 1000;
  return { ms, cpuMs, peakMb: (usage.maxRSS * 1024) / 1e6, output: JSON.parse(result.stdout) };
}
