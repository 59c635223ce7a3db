import { Command, CommanderError } from "commander";
import { messageOf } from "../errors.js";
import { COMMANDS } from "./catalogue.js";
import { addExample, EXIT_STATUS, printMessage } from "./output.js";

type LoadCommand = (name: string) => Promise<{ define(command: Command): void }>;

/** Runs the command that the process's arguments name, and turns any failure into a message and a status. */
export async function runProgram(version: string, load: LoadCommand): Promise<void> {
  // Node's own status for a crash is 1, which here would read as a rejected stone.
  process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") fail(error);
    process.exit();
  });
  await buildProgram(version, load)
    .then((program) => program.parseAsync())
    .catch(fail);
}

async function buildProgram(version: string, load: LoadCommand): Promise<Command> {
  const program = new Command("facetproof")
    .description("Tells from a 3D scan whether a diamond is still the registered stone.")
    .version(version, "--version", "print the version")
    .option("--json", "print one JSON object on standard output")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  addExample(program, "demo", "check reference.stl scan.ply");
  const wanted = process.argv.slice(2).find((word) => !word.startsWith("-") && word !== "help");
  for (const [group, summaries] of Object.entries(COMMANDS)) {
    for (const [name, summary] of Object.entries(summaries)) {
      const command = program.command(name).description(summary).helpGroup(group);
      if (name === wanted) (await load(name)).define(command);
    }
  }
  return program;
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT_STATUS.done : EXIT_STATUS.failure;
    return;
  }
  const trace = process.env.FACETPROOF_DEBUG && error instanceof Error ? error.stack : undefined;
  printMessage(`facetproof: ${trace ?? messageOf(error)}`);
  if (process.argv.includes("--json")) process.stdout.write(`${JSON.stringify({ error: messageOf(error) })}\n`);
  process.exitCode = EXIT_STATUS.failure;
}
