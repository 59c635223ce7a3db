import type { Command } from "commander";
import * as z from "zod";
import { cutStone } from "../../actor/cut-stone.js";
import type { NewStone } from "../../actor/description.js";
import { loadStone } from "../../actor/stone-file.js";
import { readStone } from "../../chain/reads/stones.js";
import { caratText } from "../../chain/wording.js";
import { InputError } from "../../errors.js";
import { parseStoneId, repeated, textSchema } from "../arguments.js";
import { addSendingOptions, storingClientOf } from "../chain-options.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { summariseStone } from "../new-stone.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { addPolicyOptions, policyOptionsOf } from "../policy-options.js";

const flagsSchema = z.object({ label: z.array(textSchema).default([]), requireAttestation: z.boolean().optional() });

export function define(command: Command): void {
  command
    .argument("<stone>", "the number of the stone that was cut")
    .argument("<references...>", "one file for each stone cut from it")
    .option("--label <text>", "a name for each new stone, in the files' order", repeated)
    .option("--require-attestation", "take only attested scans of the new stones (default: as for the cut stone)")
    .option("--no-require-attestation", "take any scan of the new stones");
  addSendingOptions(addFileOptions(addPolicyOptions(command), "reference")).action(run);
  addExample(command, 'cut 1 round.stl pear.stl --label "Lot 114 A" --label "Lot 114 B"');
}

async function run(stone: string, paths: string[], _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const { label: labels, requireAttestation } = parseOptions(command, flagsSchema);
  if (labels.length > 0 && labels.length !== paths.length) {
    throw new InputError(`Give --label once for each of the ${paths.length} files, or not at all.`);
  }
  const [read, scanner] = [referenceOptions(command), policyOptionsOf(command)];
  const client = await storingClientOf(command);
  const parent = await readStone(client, stoneId);
  const policy = { ...scanner, requireAttestation: requireAttestation ?? parent.policy.requireAttestation };
  const children: NewStone[] = [];
  for (const path of paths)
    children.push({ ...(await loadStone(path, { read, policy })), label: labels[children.length] });

  const { childIds, transaction } = await cutStone(client, { stoneId, children });
  const told = await Promise.all(childIds.map((id, place) => summariseStone(client, id, children[place])));
  const lines = [
    `Retired stone ${stoneId} (${caratText(parent.weightUg)}), and registered:`,
    ...told.map(({ text }) => `  ${text}`),
  ];
  printResult(command, { stone: stoneId, children: told.map(({ summary }) => summary), transaction }, lines.join("\n"));
}
