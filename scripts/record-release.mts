// Writes test/releases/VERSION: what a user of this release would have stored, which later releases must open.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { hollowOf } from "../oracle/enrolment/hollow.js";
import { planesText, plyBytes } from "../oracle/formats/write.js";
import { applyPose } from "../oracle/geometry/pose.js";
import { seededRandom } from "../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../oracle/geometry/types.js";
import { chipped, mirrored, perturb, scaled } from "../oracle/simulation/alter.js";
import { roundBrilliant } from "../oracle/simulation/cuts.js";
import { EVERYDAY_INSTRUMENT, type Instrument, measureWith } from "../oracle/simulation/instrument.js";
import { hollowRough, scanMesh } from "../oracle/simulation/rough.js";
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

function fileOf(points: PointSet, name = "scan"): string {
  const path = join(scratch, `${name}.ply`);
  writeFileSync(path, plyBytes(applyPose(randomPose(random, 3), points)));
  return path;
}

function scanFile(polytope: Polytope, count: number): string {
  return fileOf(simulateScan(polytope, random, { count, noiseMm: 0.0015, strayPoints: 1 }));
}

function measuredFile(instrument: Instrument, count: number, name?: string): string {
  return fileOf(measureWith(stone, random, instrument, count), name);
}

/** One request for each way through the rule, so that a change to any of them shows. */
async function recordBrilliant(): Promise<void> {
  writeFileSync(join(folder, "reference.json"), planesText(stone, { dentMm: 0.001, dentRmsMm: 0.0001 }));
  await run("register", join(folder, "reference.json"), "--label", "Simulated brilliant", "--origin", "Simulated mine");
  await run("custody", "offer", 1, "dealer");
  await run("verify", 1, scanFile(stone, 2500), "--attest", "--as", "dealer");
  await run("custody", "take", 1, "--as", "dealer");
  await run("verify", 1, scanFile(twin, 2500));
  await run("verify", 1, scanFile(scaled(stone, 1.01), 2000));
  await run("verify", 1, scanFile(stone, 300));
  await run("verify", 1, scanFile(mirrored(stone), 2500));
  await run("verify", 1, scanFile(chipped(stone, [1, 0.2, 0], 0.3), 4000));
  await run("verify", 1, measuredFile(EVERYDAY_INSTRUMENT, 16_000));
  await run("verify", 1, measuredFile({ noiseMm: 0.0015, roundingMm: 0.15 }, 4000));
  await run("audit", 1, "--export", join(folder, "audit.car"));
}

async function recordRough(): Promise<void> {
  const mesh = hollowRough(random, { triangles: 600 });
  const rough = hollowOf(mesh);
  writeFileSync(join(folder, "rough.json"), planesText(rough.polytope, rough, rough.surface));
  await run("register", join(folder, "rough.json"), "--label", "Simulated rough", "--origin", "Simulated mine");
  await run("verify", 2, fileOf(scanMesh(mesh, random, { count: 6000, noiseMm: 0.0015 })));
  const child = join(scratch, "child.json");
  writeFileSync(child, planesText(roundBrilliant({ diameterMm: 5 })));
  await run("cut", 2, child, "--label", "Simulated child", "--yes");
  await run("stolen", 3);
  await run("audit", 3, "--export", join(folder, "lineage.car"));
}

async function recordProfile(): Promise<void> {
  const fine = { noiseMm: 0.001, facetDegrees: 0.01, facetShiftMm: 0.0004 };
  const scans = [1, 2, 3].map((run) => measuredFile(fine, 20_000, `repeat-${run}`));
  const command = startCommand("calibrate", ...scans, "--out", join(folder, "profile.json"));
  if ((await command.status) !== 0) throw new Error(JSON.stringify(command.logs));
}

const dev = startCommand("dev", "--data", data, "--port", 0, "--oracles", 3);
try {
  await dev.result;
  await recordBrilliant();
  await recordRough();
  await recordProfile();
  writeFileSync(join(folder, "history.json"), JSON.stringify(await run("history", 1)));
} finally {
  await dev.kill("SIGTERM");
}
cpSync(data, join(folder, "data"), { recursive: true });
rmSync(scratch, { recursive: true });
