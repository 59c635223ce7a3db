import { basename } from "node:path";
import type { Command } from "commander";
import * as z from "zod";
import { checkNotSameFile } from "../../formats/write.js";
import { summaryOfNesting } from "../../offline/contains.js";
import { nestFiles } from "../../offline/contains-files.js";
import { readPlan } from "../../offline/plan-file.js";
import { addFileOptions, referenceOptions, unitsSchema } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";
import { addPlacingOptions, placingOptions } from "../placing-options.js";

const flagsSchema = z.object({
  html: z.string().min(1, "expected a file name").optional(),
  parentUnits: unitsSchema.optional(),
});

export function define(command: Command): void {
  command
    .argument("<parent>", "the rough or the older stone: a mesh, planes or a point cloud")
    .argument("<children...>", "one file for each stone that is said to come out of it");
  addFileOptions(addPlacingOptions(command), "reference")
    .option("--parent-units <units>", "units of the parent's file, where they differ from --units")
    .option("--html <file>", "also write the answer and a 3D view as one self-contained page")
    .action(run);
  addExample(
    command,
    "contains rough.stl round.stl pear.stl --html fit.html",
    "contains rough.stl round.stl --plan plan.json",
  );
}

async function run(parentPath: string, childPaths: string[], _flags: unknown, command: Command): Promise<void> {
  const { html, parentUnits } = parseOptions(command, flagsSchema);
  const { plan: planPath, budget } = placingOptions(command);
  for (const path of [parentPath, ...childPaths, planPath]) if (html && path) checkNotSameFile(path, html);
  const plan = planPath === undefined ? undefined : (await readPlan(planPath)).children;
  const options = { read: referenceOptions(command), parentUnits, plan, budget, alwaysPlace: html !== undefined };
  const nesting = await nestFiles(parentPath, childPaths, options);
  if (html !== undefined) {
    const { writeNestFile } = await import("../../explorer/nest-file.js");
    await writeNestFile(html, nesting, basename(parentPath));
    printMessage(`Wrote ${html}.`);
  }
  const summary = summaryOfNesting(nesting);
  printResult(command, summary, summary.explanation.join("\n  "));
  process.exitCode = EXIT_STATUS[summary.outcome];
}
