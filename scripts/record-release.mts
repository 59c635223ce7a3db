// Writes test/releases/VERSION: what a user of this release would have stored, which later releases must open.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { planesText, plyBytes } from "../oracle/formats/write.js";
import { seededRandom } from "../oracle/geometry/random.js";
import type { Polytope } from "../oracle/geometry/types.js";
import { perturb, scaled } from "../oracle/simulation/alter.js";
import { roundBrilliant } from "../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../oracle/simulation/scan.js";
import { startCommand } from "./harness/command.js";

const { version } = z.object({ version: z.string() }).parse(JSON.parse(readFileSync("package.json", "utf8")));
const folder = join("test", "releases", version);
if (existsSync(folder)) throw new Error(`${folder} is recorded already. Raise the version in package.json.`);
mkdirSync(folder, { recursive: true });

const scratch = mkdtempSync(join(tmpdir(), "facetproof-release-"));
const data = join(scratch, "data");
const random = seededRandom(1);
const [stone, twin] = [0, 1].map(() => perturb(roundBrilliant(), random, { degrees: 0.1, shiftMm: 0.004 }));

async function run(...words: (string | number)[]): Promise<Record<string, unknown>> {
  const command = startCommand(...words, "--data", data);
  if ((await command.status) === 2) throw new Error(JSON.stringify(command.logs));
  return command.result;
}

function scanFile(polytope: Polytope, count: number): string {
  const path = join(scratch, "scan.ply");
  const options = { count, noiseMm: 0.0015, strayPoints: 1, pose: randomPose(random, 3) };
  writeFileSync(path, plyBytes(simulateScan(polytope, random, options)));
  return path;
}

const dev = startCommand("dev", "--data", data, "--port", 0, "--oracles", 3);
try {
  await dev.result;
  writeFileSync(join(folder, "reference.json"), planesText(stone, { dentMm: 0.001, dentRmsMm: 0.0001 }));
  await run("register", join(folder, "reference.json"), "--label", "Simulated brilliant", "--origin", "Simulated mine");
  await run("custody", "offer", 1, "dealer");
  await run("verify", 1, scanFile(stone, 2500), "--attest", "--as", "dealer");
  await run("custody", "take", 1, "--as", "dealer");
  await run("verify", 1, scanFile(twin, 2500));
  await run("verify", 1, scanFile(scaled(stone, 1.01), 2000));
  await run("verify", 1, scanFile(stone, 300));
  await run("audit", 1, "--export", join(folder, "audit.car"));
  writeFileSync(join(folder, "history.json"), JSON.stringify(await run("history", 1)));
} finally {
  await dev.kill("SIGTERM");
}
cpSync(data, join(folder, "data"), { recursive: true });
rmSync(scratch, { recursive: true });
