import { basename } from "node:path";
import type { Command } from "commander";
import * as z from "zod";
import { checkFiles, summaryOf } from "../../offline/check-files.js";
import { addFileOptions, referenceOptions, scanOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";
import { addPolicyOptions, policyOptionsOf } from "../policy-options.js";

const LISTED_POINTS = 10;

const flagsSchema = z.object({ html: z.string().min(1, "expected a file name").optional() });

export function define(command: Command): void {
  command
    .argument("<reference>", "the registered stone: a mesh, a design, planes or a point cloud")
    .argument("<scan>", "the stone in hand: a point cloud or a mesh");
  addPolicyOptions(command);
  addFileOptions(command, "both");
  command.option("--html <file>", "also write the verdict and a 3D view as one self-contained page").action(run);
  addExample(
    command,
    "check reference.stl scan.ply",
    "check reference.stl scan.xyz --units um --noise 0.005 --html verdict.html",
  );
}

async function run(referencePath: string, scanPath: string, _flags: unknown, command: Command): Promise<void> {
  const { html } = parseOptions(command, flagsSchema);
  if (html !== undefined) {
    const { checkNotSameFile } = await import("../../formats/write.js");
    for (const path of [referencePath, scanPath]) checkNotSameFile(path, html);
  }
  const options = {
    reference: referenceOptions(command),
    scan: scanOptions(command),
    policy: policyOptionsOf(command),
  };
  const check = await checkFiles(referencePath, scanPath, options);
  if (html !== undefined) {
    const { writeReportFile } = await import("../../explorer/report-file.js");
    await writeReportFile(html, { ...check, referenceName: basename(referencePath), scanName: basename(scanPath) });
    printMessage(`Wrote ${html}.`);
  }
  const summary = summaryOf(check);
  printResult(command, summary, textOf(summary));
  process.exitCode = EXIT_STATUS[summary.outcome];
}

function textOf({ explanation, dropped, outcome, lowerBound, certified }: ReturnType<typeof summaryOf>): string {
  const [headline, ...sentences] = explanation;
  if (outcome === "inconclusive") return [headline, ...sentences.map(indented)].join("\n");
  const places = dropped.slice(0, LISTED_POINTS).map((point) => `at ${point.map((mm) => mm.toFixed(4)).join(", ")} mm`);
  const more = dropped.length > LISTED_POINTS ? [`and ${dropped.length - LISTED_POINTS} more, which --json lists`] : [];
  return [
    headline,
    ...[...sentences, ...[...places, ...more].map(indented), boundText(lowerBound, certified)].map(indented),
  ].join("\n");
}

function boundText(lowerBound: number, certified: boolean): string {
  const percent = Math.floor(lowerBound * 1e6) / 1e4;
  if (percent === 0) return "The shell's width is not certified: no lower bound was proven.";
  return `The shell's width is ${certified ? "certified" : "not certified"}: no pose has one under ${percent}%.`;
}

function indented(line: string): string {
  return `  ${line}`;
}
