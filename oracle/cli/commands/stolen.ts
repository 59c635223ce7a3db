import type { Command } from "commander";
import { setStolen } from "../../chain/actions/set-stolen.js";
import { parseStoneId } from "../arguments.js";
import { addSendingOptions, clientOf } from "../chain-options.js";
import { addExample, printResult } from "../output.js";

export function define(command: Command): void {
  command.argument("<stone>", "the stone's number").option("--clear", "clear the flag, as the stone is found");
  addSendingOptions(command).action(run);
  addExample(command, "stolen 1", "stolen 1 --clear");
}

async function run(stone: string, flags: { clear?: true }, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const stolen = !flags.clear;
  const sent = await setStolen(await clientOf(command), { stoneId, stolen });
  const text = stolen
    ? `Flagged stone ${stoneId} as stolen: it cannot be handed over or cut.`
    : `Cleared the flag on stone ${stoneId}.`;
  printResult(command, { stone: stoneId, stolen, ...sent }, text);
}
