import type { Command } from "commander";
import type { z } from "zod";
import { InputError } from "../errors.js";

export const CONFIG_FLAG = [
  "--config <file>",
  "the configuration file (default: facetproof.json, if it exists)",
] as const;

/** Checks a command's flags against a schema, and names the flag at fault. */
export function parseOptions<Schema extends z.core.$ZodType & Pick<z.ZodType, "safeParse">>(
  command: Command,
  schema: Schema,
): z.output<Schema> {
  const parsed = schema.safeParse(command.optsWithGlobals());
  if (parsed.success) return parsed.data as z.output<Schema>;
  const [issue] = parsed.error.issues;
  const flag = String(issue.path[0] ?? "").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(`${flag && `--${flag}: `}${issue.message}. Add --help to see the flags.`);
}
