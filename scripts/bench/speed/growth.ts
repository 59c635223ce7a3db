import * as z from "zod";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { Polytope } from "../../../oracle/geometry/types.js";
import { search } from "../../../oracle/matcher/search.js";
import { perturb } from "../../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../../oracle/simulation/cuts.js";
import { median } from "../../../oracle/verdict/measure/statistics.js";
import type { Series } from "../plot.js";
import { type Cell, markdownTable } from "../table.js";
import { scanOf, timeCommand, timed } from "./timing.js";

const POINTS = 100_000;
const SEARCH_COLUMNS = ["Certified", "Work", "Search, ms"];

function searchFigures(polytope: Polytope, count: number, eps: number, scans: number): [string, number, number] {
  const runs = Array.from({ length: scans }, (_, seed) => {
    const scan = scanOf(polytope, count, seed + 1);
    return timed(() => search(polytope, scan, { eps }));
  });
  const certified = runs.filter(({ result }) => result.certified).length;
  return [`${certified} of ${scans}`, median(runs.map(({ result }) => result.work)), median(runs.map(({ ms }) => ms))];
}

export function growthInPoints(
  polytope: Polytope,
  counts: readonly number[],
  scans: number,
  folder: string,
): { table: string; series: Series[] } {
  const rows = counts.map((count) => {
    const runs = Array.from({ length: scans }, (_, seed) =>
      timeCommand("match", polytope, scanOf(polytope, count, seed + 1), folder),
    );
    const whole = [median(runs.map(({ ms }) => ms)), Math.max(...runs.map(({ peakMb }) => peakMb))] as const;
    return [count, ...searchFigures(polytope, count, 0.05, scans), ...whole] as const;
  });
  return {
    table: markdownTable(["Points", ...SEARCH_COLUMNS, "Whole process, ms", "Peak memory, MB"], rows),
    series: [
      { name: "Search", points: rows.map((row) => [row[0], row[3]]) },
      { name: "Whole process", points: rows.map((row) => [row[0], row[4]]) },
    ],
  };
}

export function growthInFacets(scans: number): string {
  const rows = [16, 64, 256, 1024].map((girdleFacets): Cell[] => {
    const stone = perturb(roundBrilliant({ girdleFacets }), seededRandom(1), { degrees: 0.001, shiftMm: 0 });
    return [stone.facets.length, ...searchFigures(stone, POINTS, 0.05, scans)];
  });
  return markdownTable(["Facets", ...SEARCH_COLUMNS], rows);
}

export function growthInEps(polytope: Polytope, scans: number): string {
  const rows = [0.5, 0.05, 0.01, 0.001, 0.0001].map((eps) => [
    String(eps),
    ...searchFigures(polytope, POINTS, eps, scans),
  ]);
  return markdownTable(["ε", ...SEARCH_COLUMNS], rows);
}

/** `check` on a genuine scan, on a twin, and on a scan of quite another shape. */
export function verdictTimes(polytope: Polytope, other: Polytope, scans: number, folder: string): string {
  const twin = perturb(polytope, seededRandom(2), { degrees: 0.1, shiftMm: 0.005 });
  const rows = Object.entries({ Genuine: polytope, "A twin": twin, "Another shape": other }).map(([name, scanned]) => {
    const runs = Array.from({ length: scans }, (_, seed) =>
      timeCommand("check", polytope, scanOf(scanned, POINTS, seed + 1), folder),
    );
    const outcomes = runs.map(({ output }) => z.object({ outcome: z.string() }).parse(output).outcome);
    return [name, [...new Set(outcomes)].join(", "), median(runs.map(({ ms }) => ms))];
  });
  return markdownTable(["Scan", "Outcome", "Whole process, ms"], rows);
}
