/** The paper's schemes beside the search, and their measured growth beside the paper's exponents. All scans are simulated. */
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../oracle/errors.js";
import { pointSetOf } from "../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { PointSet, Polytope } from "../../oracle/geometry/types.js";
import type { Match, MatchOptions } from "../../oracle/matcher/match.js";
import { gridMatch, slabMatch } from "../../oracle/matcher/paper/methods.js";
import { search } from "../../oracle/matcher/search.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { linePlot } from "./plot.js";
import { type Cell, formatNumber, markdownTable } from "./table.js";

type Method = (polytope: Polytope, points: PointSet, options: MatchOptions) => Match;

interface Case extends Required<MatchOptions> {
  readonly shape: keyof typeof SHAPES;
  readonly count: number;
  readonly noiseMm: number;
}

/** A case whose point count, or whose 1/ε, doubles from one run to the next. */
interface Growth {
  readonly method: keyof typeof METHODS;
  readonly first: Case;
  readonly doubles: "n" | "1/ε";
  readonly runs: number;
  readonly paperExponent: number;
}

const METHODS = { grid: gridMatch, slab: slabMatch, search } satisfies Record<string, Method>;

const SHAPES = {
  heptagon: () => polytopeFromPoints(pointSetOf([0, 1, 1.8, 2.7, 3.7, 4.5, 5.5].map(onEllipse))),
  box: () => box(2, 2.5, 3),
  "4D box": () => box(1, 1.1, 1.2, 1.3),
  brilliant: () => roundBrilliant(),
};

const PLANAR: Case = { shape: "heptagon", count: 2000, noiseMm: 0.01, eps: 0.05, rotate: false };
const TURNING: Case = { shape: "heptagon", count: 300, noiseMm: 0.05, eps: 0.5, rotate: true };
const STONE: Case = { shape: "brilliant", count: 20_000, noiseMm: 0.002, eps: 0.05, rotate: true };

const COMPARISONS: readonly Case[] = [
  PLANAR,
  STONE,
  TURNING,
  { ...PLANAR, shape: "box", eps: 0.2 },
  { ...PLANAR, shape: "4D box", eps: 0.5 },
  { ...STONE, eps: 0.5, rotate: false },
];

const GROWTHS: readonly Growth[] = [
  { method: "grid", first: { ...PLANAR, count: 20_000, eps: 0.2 }, doubles: "n", runs: 4, paperExponent: 1 },
  { method: "slab", first: { ...PLANAR, count: 50_000, eps: 0.2 }, doubles: "n", runs: 4, paperExponent: 1 },
  { method: "grid", first: { ...PLANAR, eps: 0.1 }, doubles: "1/ε", runs: 4, paperExponent: 2 },
  { method: "slab", first: { ...PLANAR, eps: 0.025 }, doubles: "1/ε", runs: 4, paperExponent: 2 },
  { method: "slab", first: { ...PLANAR, count: 400_000, eps: 0.4 }, doubles: "1/ε", runs: 4, paperExponent: 0 },
  { method: "grid", first: { ...PLANAR, shape: "box", eps: 0.3 }, doubles: "1/ε", runs: 3, paperExponent: 3 },
  {
    method: "slab",
    first: { ...TURNING, count: 100, noiseMm: 0.2, eps: 0.25 },
    doubles: "1/ε",
    runs: 3,
    paperExponent: 3,
  },
];

const LEAST_TIMING_MS = 500;

export async function run({ quick, outDir }: { quick: boolean; outDir: string }): Promise<string> {
  const comparisons = quick ? COMPARISONS.slice(0, 2) : COMPARISONS;
  const growths = quick ? GROWTHS.slice(2, 4).map((growth) => ({ ...growth, runs: 2 })) : GROWTHS;
  const curves = growths.map((growth) => ({ growth, points: measureGrowth(growth) }));
  const plot = linePlot({
    title: "The paper's schemes as ε falls",
    x: { label: "1/ε", log: true },
    y: { label: "time (ms)", log: true },
    series: curves
      .filter(({ growth }) => growth.doubles === "1/ε")
      .map(({ growth, points }) => ({ name: `${growth.method}, ${caseName(growth.first, "n")}`, points })),
  });
  await writeFile(join(outDir, "paper.svg"), plot);
  return [
    markdownTable(["Case", "ε", "Method", "Time (ms)", "Width", "Lower bound", "Result"], comparisons.flatMap(compare)),
    markdownTable(
      ["Method", "Case", "Growing", "From", "To", "Time (ms)", "Exponent", "Paper's"],
      curves.map(({ growth, points }) => growthRow(growth, points)),
    ),
  ].join("\n\n");
}

function compare(example: Case): Cell[][] {
  const isPlanar = SHAPES[example.shape]().dimension === 2;
  const methods = isPlanar ? (["grid", "slab", "search"] as const) : (["grid", "search"] as const);
  return methods.map((method) => [caseName(example, "n"), example.eps, method, ...outcomeOf(METHODS[method], example)]);
}

function outcomeOf(method: Method, example: Case): Cell[] {
  try {
    const { milliseconds, match } = time(method, example);
    return [milliseconds, match.width, match.lowerBound, match.certified ? "certified" : "not certified"];
  } catch (error) {
    const size = error instanceof InputError ? /too long: (.*), and the limit/.exec(error.message) : null;
    if (size === null) throw error;
    return ["", "", "", `refused: ${size[1]}`];
  }
}

function measureGrowth({ method, first, doubles, runs }: Growth): [number, number][] {
  const unlimited: Method = (polytope, points, options) =>
    METHODS[method](polytope, points, { ...options, budget: 1e11 });
  return Array.from({ length: runs }, (_, step) => {
    const factor = 2 ** step;
    const example = doubles === "n" ? { ...first, count: first.count * factor } : { ...first, eps: first.eps / factor };
    return [doubles === "n" ? example.count : 1 / example.eps, time(unlimited, example).milliseconds];
  });
}

function growthRow({ method, first, doubles, paperExponent }: Growth, points: [number, number][]): Cell[] {
  const [start, end] = [points[0], points[points.length - 1]];
  const name = caseName(first, doubles === "n" ? "ε" : "n");
  const times = `${formatNumber(start[1])} to ${formatNumber(end[1])}`;
  return [method, name, doubles, start[0], end[0], times, fittedExponent(points), paperExponent];
}

/** The least-squares slope on logarithmic axes. */
function fittedExponent(points: [number, number][]): number {
  const logs = points.map((point) => point.map(Math.log));
  const [meanX, meanY] = [0, 1].map((axis) => logs.reduce((sum, point) => sum + point[axis], 0) / logs.length);
  const covariance = logs.reduce((sum, [x, y]) => sum + (x - meanX) * (y - meanY), 0);
  return covariance / logs.reduce((sum, [x]) => sum + (x - meanX) ** 2, 0);
}

/** The fastest of as many runs as fit in half a second, or of one. */
function time(method: Method, { shape, count, noiseMm, eps, rotate }: Case): { milliseconds: number; match: Match } {
  const random = seededRandom(1);
  const polytope = SHAPES[shape]();
  const pose = randomPose(random, polytope.dimension, { rotate });
  const points = simulateScan(polytope, random, { count, noiseMm, pose });
  const deadline = performance.now() + LEAST_TIMING_MS;
  for (let milliseconds = Infinity; ; ) {
    const start = performance.now();
    const match = method(polytope, points, { eps, rotate });
    milliseconds = Math.min(milliseconds, performance.now() - start);
    if (performance.now() > deadline) return { milliseconds, match };
  }
}

function caseName({ shape, count, eps, rotate }: Case, fixed: "n" | "ε"): string {
  const size = fixed === "n" ? `${formatNumber(count)} points` : `ε = ${eps}`;
  return `${shape}, ${size}${rotate ? ", turning" : ""}`;
}

function onEllipse(angle: number): number[] {
  return [3 * Math.cos(angle), 2 * Math.sin(angle)];
}
