import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { planesText, plyBytes } from "../../../oracle/formats/write.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../../oracle/geometry/types.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { tellingUsage, usageToldIn } from "../../harness/told-usage.js";

export interface Stone {
  readonly name: string;
  readonly polytope: Polytope;
}

const NOISE_MM = 0.002;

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
  const words = tellingUsage(folder, [command, ...paths, "--json"]);
  const { ms, result } = timed(() => spawnSync(process.execPath, words, { encoding: "utf8" }));
  if (result.status === 2) throw new Error(result.stderr);
  const { cpuSeconds, peakMegabytes } = usageToldIn(result.stderr);
  return { ms, cpuMs: cpuSeconds * 1000, peakMb: peakMegabytes, output: JSON.parse(result.stdout) };
}
