import { enrol } from "../../oracle/enrolment/enrol.js";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../oracle/geometry/types.js";
import { mirrored, perturb } from "../../oracle/simulation/alter.js";
import { manyFacetedBrilliant, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { examine } from "../../oracle/verdict/examine.js";
import { median } from "../../oracle/verdict/measure/statistics.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { markdownTable } from "./table.js";

interface Cloud {
  readonly count: number;
  readonly noiseMm: number;
}

const LATER_SCAN: Cloud = { count: 20_000, noiseMm: 0.002 };
const CLOUDS: readonly Cloud[] = [
  { count: 10_000, noiseMm: 0.002 },
  { count: 20_000, noiseMm: 0.002 },
  { count: 20_000, noiseMm: 0.005 },
  { count: 100_000, noiseMm: 0.005 },
  { count: 1_000_000, noiseMm: 0.005 },
];
const HEADER = ["Points", "Noise (µm)", "Allowance (µm RMS)", "CPU (s)", "Stone accepted", "Mirror image rejected"];

/** Enrols simulated brilliants, half of them with girdle slivers, and judges later scans under the default policy. */
export async function run({ quick }: { quick: boolean; outDir: string }): Promise<string> {
  const stones = quick ? 2 : 10;
  const rows = (quick ? [LATER_SCAN] : CLOUDS).map((cloud) => {
    const trials = Array.from({ length: stones }, (_, seed) => trial(seed, cloud));
    return [
      cloud.count.toLocaleString("en"),
      String(1000 * cloud.noiseMm),
      (1000 * median(trials.map(({ dentRmsMm }) => dentRmsMm))).toFixed(2),
      median(trials.map(({ seconds }) => seconds)).toFixed(1),
      `${trials.filter(({ itself }) => itself === "accepted").length} of ${stones}`,
      `${trials.filter(({ mirror }) => mirror === "rejected").length} of ${stones}`,
    ];
  });
  return markdownTable(HEADER, rows);
}

function trial(seed: number, cloud: Cloud) {
  const random = seededRandom(seed);
  const stone = perturb(seed % 2 === 0 ? roundBrilliant() : manyFacetedBrilliant(), random, {
    degrees: 0.05,
    shiftMm: 0.002,
  });
  const points = scanOf(stone, random, cloud);
  const before = process.cpuUsage();
  const { polytope, dentMm, dentRmsMm } = enrol(points);
  const { user, system } = process.cpuUsage(before);
  const policy = policyFor(polytope, { dentMm, dentRmsMm });
  const outcomeOf = (seen: Polytope) => examine(polytope, scanOf(seen, random, LATER_SCAN), policy).outcome;
  return { dentRmsMm, seconds: (user + system) / 1e6, itself: outcomeOf(stone), mirror: outcomeOf(mirrored(stone)) };
}

function scanOf(stone: Polytope, random: Random, cloud: Cloud): PointSet {
  const faults = { facetDegrees: 0.02, facetShiftMm: 0.0005, strayPoints: cloud.count / 2000 };
  return simulateScan(stone, random, { ...cloud, ...faults, pose: randomPose(random, 3) });
}
