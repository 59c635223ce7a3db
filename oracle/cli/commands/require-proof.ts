import type { Command } from "commander";
import { requireProof } from "../../chain/actions/require-proof.js";
import { parseStoneId } from "../arguments.js";
import { addSendingOptions, clientOf } from "../chain-options.js";
import { addExample, printResult } from "../output.js";

export function define(command: Command): void {
  addSendingOptions(command.argument("<stone>", "a stone that you hold, or whose rough you registered")).action(run);
  addExample(command, "require-proof 1");
}

async function run(word: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(word);
  const { transaction } = await requireProof(await clientOf(command), { stoneId });
  const text = `From now on, every cut of stone ${stoneId} and of its descendants must place its children.`;
  printResult(command, { stone: stoneId, proofRequired: true, transaction }, text);
}
