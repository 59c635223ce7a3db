import type { Command } from "commander";
import { visible } from "../text.js";

export const EXIT_STATUS = { done: 0, accepted: 0, rejected: 1, difference: 1, failure: 2, inconclusive: 3 } as const;

/** Prints a command's result: one JSON object under `--json`, otherwise the text for a person. */
export function printResult(command: Command, result: object, text: string): void {
  const output = command.optsWithGlobals().json === true ? visible(JSON.stringify(result, bigintAsText)) : text;
  process.stdout.write(`${output}\n`);
}

/** Messages and progress go to standard error, so that standard output holds the result alone. */
export function printMessage(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function addExample(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExample:\n${examples.map((line) => `  facetproof ${line}`).join("\n")}`);
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? value.toString() : value;
}
