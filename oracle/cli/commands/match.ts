import type { Command } from "commander";
import * as z from "zod";
import { readReference, readScan } from "../../formats/read.js";
import type { Polytope } from "../../geometry/types.js";
import { rowAt } from "../../geometry/vector.js";
import { DEFAULT_EPS, type Match } from "../../matcher/match.js";
import { METHODS, matchBy } from "../../matcher/methods.js";
import { addFileOptions, referenceOptions, scanOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, printMessage, printResult } from "../output.js";

const flagsSchema = z.object({
  eps: z.coerce.number("expected a number, such as 0.05").positive("expected a number above zero"),
  method: z.enum(METHODS, `expected one of ${METHODS.join(", ")}`),
  rotation: z.boolean(),
  budget: z.coerce.number("expected a number").nonnegative().optional(),
});

export function define(command: Command): void {
  command
    .argument("<reference>", "a convex polytope: a mesh, a design or planes")
    .argument("<scan>", "a point cloud or a mesh")
    .option("--eps <gap>", "how far the width may be above its lower bound, as a fraction", String(DEFAULT_EPS))
    .option("--method <name>", "search, or the paper's grid, slab (in the plane) or constant (never turns)", "search")
    .option("--no-rotation", "move the scan, but do not turn it")
    .option("--budget <units>", "work allowed: cells for the search (default 400000), steps for a grid (default 5e9)");
  addFileOptions(command, "both").action(run);
  addExample(
    command,
    "match reference.off scan.ply --eps 0.01",
    "match polygon.json points.json --method slab --no-rotation",
  );
}

async function run(referencePath: string, scanPath: string, _flags: unknown, command: Command): Promise<void> {
  const { eps, method, rotation: rotate, budget } = parseOptions(command, flagsSchema);
  const polytope = await readReference(referencePath, referenceOptions(command));
  const points = await readScan(scanPath, scanOptions(command));
  const match = await matchBy(method, polytope, points, { eps, rotate, budget });
  const { inner, outer, width, lowerBound, certified } = match;
  const result = { ...poseInFile(polytope, match), inner, outer, width, lowerBound, certified, method, eps };
  printResult(command, result, textOf(match, result));
  if (!certified && method === "search") {
    printMessage("The work budget ended before the bound met the width. Raise --budget or --eps to go further.");
  }
}

/** The matcher's pose is about the centroid. The user's is in the reference file's coordinates. */
function poseInFile(
  { dimension, centroid }: Polytope,
  { pose }: Match,
): { rotation: number[][]; translation: number[] } {
  return {
    rotation: Array.from(centroid, (_, row) => Array.from(rowAt(pose.rotation, row, dimension))),
    translation: Array.from(centroid, (value, axis) => value + pose.translation[axis]),
  };
}

function textOf(match: Match, { rotation, translation }: ReturnType<typeof poseInFile>): string {
  const percent = (part: number): string => `${(100 * part).toPrecision(4)}%`;
  const line = (values: number[]): string => values.map((value) => value.toFixed(6).padStart(11)).join(" ");
  return [
    `Width        ${percent(match.width)} of the reference's size`,
    `Lower bound  ${percent(match.lowerBound)} (${match.certified ? "certified" : "not certified"})`,
    `Radii        ${match.inner.toFixed(6)} to ${match.outer.toFixed(6)}`,
    ...rotation.map((row, index) => `${index === 0 ? "Rotation   " : "           "}${line(row)}`),
    `Translation${line(translation)}`,
  ].join("\n");
}
