import type { Command } from "commander";
import * as z from "zod";
import { registerStone } from "../../actor/register-stone.js";
import { loadStone } from "../../actor/stone-file.js";
import { textSchema } from "../arguments.js";
import { addSendingOptions, storingClientOf } from "../chain-options.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { summariseStone } from "../new-stone.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { addPolicyOptions, policyOptionsOf } from "../policy-options.js";

const flagsSchema = z.object({
  label: textSchema.default(""),
  origin: textSchema.default(""),
  requireAttestation: z.boolean().default(false),
});

export function define(command: Command): void {
  command
    .argument("<reference>", "the stone: a mesh, a design, planes, or a point cloud to enrol")
    .option("--label <text>", "a name for the stone, such as its report number")
    .option("--origin <text>", "where the stone is declared to come from")
    .option("--require-attestation", "take only scans that an enrolled scanner has signed");
  addSendingOptions(addFileOptions(addPolicyOptions(command), "reference")).action(run);
  addExample(command, 'register stone.stl --label "Lot 114" --origin Botswana', "register cloud.ply --noise 0.004");
}

async function run(path: string, _flags: unknown, command: Command): Promise<void> {
  const { label, origin, requireAttestation } = parseOptions(command, flagsSchema);
  const policy = { ...policyOptionsOf(command), requireAttestation };
  const read = referenceOptions(command);
  const client = await storingClientOf(command);
  const stone = await loadStone(path, { read, policy });
  const { id, transaction } = await registerStone(client, { ...stone, label, origin });
  const { summary, text } = await summariseStone(client, id, stone);
  printResult(command, { ...summary, transaction }, `Registered ${text}`);
}
