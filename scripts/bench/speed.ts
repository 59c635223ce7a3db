import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import { readReference } from "../../oracle/formats/read.js";
import { convexDistances } from "../../oracle/geometry/gauge.js";
import { identityPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { locate } from "../../oracle/matcher/locate.js";
import { search } from "../../oracle/matcher/search.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { emerald, manyFacetedBrilliant, marquise, princess } from "../../oracle/simulation/cuts.js";
import { simulateScan } from "../../oracle/simulation/scan.js";
import { median } from "../../oracle/verdict/measure/statistics.js";
import { linePlot } from "./plot.js";
import { growthInEps, growthInFacets, growthInPoints, verdictTimes } from "./speed/growth.js";
import { race } from "./speed/race.js";
import { stageTimes } from "./speed/stage.js";
import { type Stone, scanOf, timed } from "./speed/timing.js";
import { markdownTable } from "./table.js";

const WARMING_RUNS = 5;

export async function run(options: { quick: boolean; outDir: string; references: readonly string[] }): Promise<string> {
  const stones = options.references.length > 0 ? await readStones(options.references) : simulatedStones();
  const [{ name, polytope }] = stones;
  const scans = options.quick ? 1 : 7;
  const counts = options.quick ? [1000, 10_000] : [1000, 10_000, 100_000, 1_000_000];
  for (let seed = 0; seed < WARMING_RUNS; seed++) search(polytope, scanOf(polytope, 20_000, -seed));
  const folder = mkdtempSync(join(tmpdir(), "facetproof-bench-"));
  try {
    const raced = race(stones, scans, folder);
    const { table, series } = growthInPoints(polytope, counts, scans, folder);
    const axes = { x: { label: "Points", log: true }, y: { label: "Milliseconds", log: true } };
    writeFileSync(
      join(options.outDir, "speed.svg"),
      linePlot({ title: `A certified match: ${name}`, ...axes, series }),
    );
    const sections = {
      "100,000 points, ε = 0.05": raced,
      [`Growth in points (${name})`]: table,
      "Growth in facets (simulated brilliants)": growthInFacets(scans),
      [`Growth in ε (${name})`]: growthInEps(polytope, scans),
      [`A verdict on 100,000 points (${name})`]: verdictTimes(polytope, emerald(), scans, folder),
      "Stage points": stageTimes(stones, options.quick ? [10] : [10, 100]),
      [`One pass over the points (${name})`]: passTimes(polytope, counts[counts.length - 1]),
    };
    return Object.entries(sections)
      .map(([title, body]) => `### ${title}\n\n${body}`)
      .join("\n\n");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function readStones(paths: readonly string[]): Promise<Stone[]> {
  return Promise.all(
    paths.map(async (path) => ({ name: basename(path, extname(path)), polytope: await readReference(path) })),
  );
}

function simulatedStones(): Stone[] {
  const designs = { brilliant: manyFacetedBrilliant(), marquise: marquise(), princess: princess() };
  return Object.entries(designs).map(([name, design]) => ({
    name: `simulated ${name}`,
    polytope: perturb(design, seededRandom(1), { degrees: 0.1, shiftMm: 0.002 }),
  }));
}

function passTimes(polytope: Polytope, count: number): string {
  const points = simulateScan(polytope, seededRandom(1), { count });
  const pose = identityPose(3);
  const passes = {
    "Plain JavaScript, every facet": () => convexDistances(polytope, points, pose),
    "SIMD kernel, with its chart of directions": () => locate(polytope, points, pose).distances,
  };
  const rows = Object.entries(passes).map(([name, pass]) => [name, count, median([0, 1, 2].map(() => timed(pass).ms))]);
  return markdownTable(["Pass", "Points", "ms"], rows);
}
