#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf } from "../errors.js";
import { COMMANDS } from "./catalogue.js";
import { addExample, EXIT_STATUS, printMessage } from "./output.js";

interface CommandModule {
  define(command: Command): void;
}

async function buildProgram(words: readonly string[]): Promise<Command> {
  const program = new Command("facetproof")
    .description("Tells from a 3D scan whether a diamond is still the registered stone.")
    .option("--json", "print one JSON object on standard output")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  addExample(program, "demo", "check reference.stl scan.ply");
  const wanted = words.find((word) => !word.startsWith("-") && word !== "help");
  for (const [group, summaries] of Object.entries(COMMANDS)) {
    for (const [name, summary] of Object.entries(summaries)) {
      const command = program.command(name).description(summary).helpGroup(group);
      if (name === wanted) ((await import(`./commands/${name}.js`)) as CommandModule).define(command);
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

// Node's own status for a crash is 1, which here would read as a rejected stone.
process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(error);
  process.exit();
});

await buildProgram(process.argv.slice(2))
  .then((program) => program.parseAsync())
  .catch(fail);
