import type { Command } from "commander";
import * as z from "zod";
import { MOST_VERDICTS } from "../../lookup/search.js";
import { type Identification, identifyFiles } from "../../offline/identify.js";
import { capitalised, counted, grouped, visible } from "../../text.js";
import { RELATION_WORDS } from "../../wording/matches.js";
import { addFileOptions, referenceOptions, scanOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";
import { addPolicyOptions, policyOptionsOf } from "../policy-options.js";

const LISTED_FAULTS = 5;

const flagsSchema = z.object({
  among: z.string("expected a folder of references").min(1, "expected a folder"),
  mostVerdicts: z.coerce.number("expected a whole number").int("expected a whole number").min(1).optional(),
});

export function define(command: Command): void {
  command
    .argument("<scan>", "the stone in hand: a point cloud or a mesh")
    .option("--among <folder>", "search a folder of references, with no chain")
    .option("--most-verdicts <count>", `the most stones of the short list to examine (default: ${MOST_VERDICTS})`);
  addFileOptions(addPolicyOptions(command), "both").action(run);
  addExample(command, "identify scan.ply --among parcel/");
}

async function run(scanPath: string, _flags: unknown, command: Command): Promise<void> {
  const { among, mostVerdicts } = parseOptions(command, flagsSchema);
  const found = await identifyFiles(scanPath, among, {
    scan: scanOptions(command),
    reference: referenceOptions(command),
    policy: policyOptionsOf(command),
    mostVerdicts,
  });
  for (const { error } of found.unread.slice(0, LISTED_FAULTS)) printMessage(`Left out ${error}`);
  report(command, found, ({ file }) => visible(file));
}

function report<Name>(command: Command, found: Identification<Name>, nameOf: (match: Name) => string): void {
  const { matches, searched, searchedForRecuts, complete, caveats } = found;
  const lines = matches.flatMap((match) => [
    `${capitalised(RELATION_WORDS[match.relation])} ${nameOf(match)}.`,
    ...match.explanation.map((sentence) => `  ${sentence}`),
  ]);
  const recuts = searchedForRecuts === searched ? "recuts included" : `and ${grouped(searchedForRecuts)} for recuts`;
  const reach = `Searched ${counted(searched, "stone")}, ${recuts}.`;
  printResult(command, found, [...lines, matches.length > 0 ? reach : `No match. ${reach}`, ...caveats].join("\n"));
  const isSure = matches.length > 0 ? matches[0].relation !== "possible" : complete;
  process.exitCode = isSure ? EXIT_STATUS.done : EXIT_STATUS.inconclusive;
}
