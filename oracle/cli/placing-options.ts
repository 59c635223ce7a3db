import type { Command } from "commander";
import * as z from "zod";
import { parseOptions } from "./options.js";

const MOST_BUDGET = 100_000;

const flagsSchema = z.object({
  plan: z.string().min(1, "expected a file name").optional(),
  budget: z.coerce.number("expected millions of probes, such as 200").positive().max(MOST_BUDGET).optional(),
});

/** Adds the flags that say how children are placed in their parent. */
export function addPlacingOptions(command: Command): Command {
  return command
    .option(
      "--plan <file>",
      "the cutter's own poses, as `contains --json` prints them: they are checked, with no search",
    )
    .option("--budget <millions>", "the work after which the search gives up (default 12 for one child, else 25 each)");
}

export function placingOptions(command: Command): z.output<typeof flagsSchema> {
  return parseOptions(command, flagsSchema);
}
