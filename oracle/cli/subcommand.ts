import type { Command } from "commander";
import { addChainOptions, addSendingOptions } from "./chain-options.js";
import { addExample } from "./output.js";

/** A subcommand that sends a transaction. `usage` is its name and arguments, such as `offer <stone> <receiver>`. */
export function sendingCommand(parent: Command, usage: string, summary: string, example: string): Command {
  return addSendingOptions(subcommand(parent, usage, summary, example));
}

/** A subcommand that only reads, and so needs no key. */
export function readingCommand(parent: Command, usage: string, summary: string, example: string): Command {
  return addChainOptions(subcommand(parent, usage, summary, example));
}

function subcommand(parent: Command, usage: string, summary: string, example: string): Command {
  return addExample(parent.command(usage).description(summary), example);
}
