import type { Command } from "commander";
import * as z from "zod";
import { type Screening, screenStone } from "../actor/screen-stone.js";
import type { ReadClient } from "../chain/client.js";
import { indexProgress } from "./index-progress.js";
import { parseOptions } from "./options.js";
import { printMessage } from "./output.js";

const flagsSchema = z.object({ refuseRepeats: z.boolean().default(false) });

export function addScreeningOption(command: Command): Command {
  return command.option("--refuse-repeats", "refuse a stone that is registered already, and not only a stolen one");
}

/** Searches the registry for a stone that is about to be added, and tells what was found. */
export async function screen(
  command: Command,
  client: ReadClient,
  stone: Parameters<typeof screenStone>[1],
  parentId?: number,
): Promise<Screening> {
  const { refuseRepeats } = parseOptions(command, flagsSchema);
  const screening = await screenStone(client, stone, { parentId, refuseRepeats, onProgress: indexProgress() });
  for (const warning of screening.warnings) printMessage(`Warning: ${warning}`);
  return screening;
}
