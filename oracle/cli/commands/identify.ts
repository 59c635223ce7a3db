import { Command } from "commander";
import * as z from "zod";
import { InputError } from "../../errors.js";
import { MOST_VERDICTS } from "../../lookup/search.js";
import { type Identification, identifyFiles } from "../../offline/identify.js";
import { capitalised, counted, grouped, quoted, visible } from "../../text.js";
import { RELATION_WORDS } from "../../wording/matches.js";
import { addChainOptions, readClientOf } from "../chain-options.js";
import { addFileOptions, referenceOptions, scanOptions } from "../file-options.js";
import { indexProgress } from "../index-progress.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";
import { addPolicyOptions, policyOptionsOf } from "../policy-options.js";

const LISTED_FAULTS = 5;
const REGISTRY_FLAGS = ["--data", "--rpc", "--registry", "--ipfs"];

const flagsSchema = z.object({
  among: z.string().min(1, "expected a folder").optional(),
  mostVerdicts: z.coerce.number("expected a whole number").int("expected a whole number").min(1).optional(),
});

export function define(command: Command): void {
  command
    .argument("<scan>", "the stone in hand: a point cloud or a mesh")
    .option("--among <folder>", "search a folder of references, with no chain, in place of the registry")
    .option("--most-verdicts <count>", `the most stones of the short list to examine (default: ${MOST_VERDICTS})`);
  addChainOptions(addFileOptions(addPolicyOptions(command), "both")).action(run);
  addExample(command, "identify scan.ply", "identify scan.ply --among parcel/");
}

async function run(scanPath: string, _flags: unknown, command: Command): Promise<void> {
  const { among, mostVerdicts } = parseOptions(command, flagsSchema);
  const given = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === "cli");
  if (among === undefined) {
    const folderFlags = addPolicyOptions(new Command()).options.map(({ long }) => long);
    const idle = given.find(({ long }) => [...folderFlags, "--reference-units", "--size"].includes(long));
    if (idle) throw new InputError(`${idle.long} goes with --among: a registered stone has its own units and policy.`);
    return inRegistry(command, scanPath, mostVerdicts);
  }
  const idle = given.find(({ long = "" }) => REGISTRY_FLAGS.includes(long));
  if (idle) throw new InputError(`Give --among or ${idle.long}, not both.`);
  const found = await identifyFiles(scanPath, among, {
    scan: scanOptions(command),
    reference: referenceOptions(command),
    policy: policyOptionsOf(command),
    mostVerdicts,
  });
  for (const { error } of found.unread.slice(0, LISTED_FAULTS)) printMessage(`Left out ${error}`);
  report(command, found, ({ file }) => visible(file));
}

async function inRegistry(command: Command, scanPath: string, mostVerdicts?: number): Promise<void> {
  const { identifyScan } = await import("../../indexer/identify.js");
  const client = await readClientOf(command);
  const found = await identifyScan(client, scanPath, {
    read: scanOptions(command),
    mostVerdicts,
    onProgress: indexProgress(),
  });
  report(command, found, ({ id, label, origin, state }) => {
    const facts = [
      origin && `origin ${quoted(origin)}`,
      state === "cut" && "since cut",
      state === "stolen" && "REPORTED STOLEN",
    ];
    return [`stone ${id}${label && ` ${quoted(label)}`}`, ...facts.filter(Boolean)].join(", ");
  });
}

function report<Name>(command: Command, found: Identification<Name>, nameOf: (match: Name) => string): void {
  const { matches, searched, searchedForRecuts, complete, caveats } = found;
  const lines = matches.flatMap((match) => [
    `${capitalised(RELATION_WORDS[match.relation])} ${nameOf(match)}.`,
    ...match.explanation.map((sentence) => `  ${sentence}`),
  ]);
  const recuts =
    searchedForRecuts === searched
      ? "recuts included"
      : `and the ${grouped(searchedForRecuts)} reported stolen for recuts`;
  const reach = `Searched ${counted(searched, "stone")}, ${recuts}.`;
  printResult(command, found, [...lines, matches.length > 0 ? reach : `No match. ${reach}`, ...caveats].join("\n"));
  const isSure = matches.length > 0 ? matches[0].relation !== "possible" : complete;
  process.exitCode = isSure ? EXIT_STATUS.done : EXIT_STATUS.inconclusive;
}
