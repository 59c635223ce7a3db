import type { Command } from "commander";
import * as z from "zod";
import { prepareReenrolment, sendReenrolment } from "../../actor/reenrol-stone.js";
import { loadStone } from "../../actor/stone-file.js";
import { requireProtocol2 } from "../../chain/contracts.js";
import { readStone } from "../../chain/reads/stones.js";
import { caratText } from "../../chain/wording.js";
import { InputError } from "../../errors.js";
import { namesOfFiles } from "../../offline/contains-files.js";
import { parseStoneId, textSchema } from "../arguments.js";
import { addSendingOptions, storingClientOf } from "../chain-options.js";
import { addChildOptions, childPlacingOf, childPolicyOf, printMisfit } from "../child-options.js";
import { confirm, isAtTerminal } from "../confirm.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { previewStone, summariseStone } from "../new-stone.js";
import { parseOptions } from "../options.js";
import { addExample, printMessage, printResult } from "../output.js";
import { screen } from "../screening.js";

const flagsSchema = z.object({
  label: textSchema.optional(),
  dryRun: z.boolean().default(false),
  yes: z.boolean().default(false),
});

export function define(command: Command): void {
  command
    .argument("<stone>", "the number of the stone that was chipped or repolished")
    .argument("<reference>", "its shape now: a mesh, planes, or a point cloud to enrol")
    .option("--label <text>", "its name (default: as before)")
    .option("--dry-run", "show what would be done, and store and send nothing")
    .option("-y, --yes", "do not ask, even at a terminal");
  addSendingOptions(addFileOptions(addChildOptions(command), "reference")).action(run);
  addExample(command, "reenrol 2 chipped.ply --as laboratory");
}

async function run(word: string, path: string, _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(word);
  const { label, dryRun, yes } = parseOptions(command, flagsSchema);
  const client = await storingClientOf(command);
  requireProtocol2(client, "Enrolling a stone again");
  const parent = await readStone(client, stoneId);
  const placing = { ...(await childPlacingOf(command, parent)), names: namesOfFiles([path]) };
  const loaded = await loadStone(path, { read: referenceOptions(command), policy: childPolicyOf(command, parent) });
  const prepared = await prepareReenrolment(client, { stoneId, stone: { ...loaded, label }, ...placing }).catch(
    (error) => printMisfit(command, stoneId, error),
  );
  if (!prepared) return;
  const { stone, lineage, scale, explanation } = prepared;
  const found = { stone: stoneId, lineage, scale, explanation, ...(await screen(command, client, stone, stoneId)) };
  const textOf = (deed: string, told: string) =>
    [
      `Stone ${stoneId} (${caratText(parent.weightUg)}) ${deed} enrolled again as ${told}`,
      `It keeps its holder, origin and papers. The lineage is ${lineage}.`,
      ...explanation.map((sentence) => `  ${sentence}`),
    ].join("\n");
  const preview = await previewStone(client, { ...stone, origin: parent.origin }, placing.names[0]);
  if (dryRun) {
    const text = `${textOf("would be", preview.text)}\nThis was a dry run: nothing was stored or sent.`;
    return printResult(command, { ...found, ...preview.summary, dryRun }, text);
  }
  if (!yes && isAtTerminal()) {
    printMessage(textOf("will be", preview.text));
    if (!(await confirm("This cannot be undone. Go on?")))
      throw new InputError("It was not confirmed. Nothing was sent.");
  }
  const { id, transaction } = await sendReenrolment(client, prepared);
  const { summary, text } = await summariseStone(client, id, stone);
  printResult(command, { ...found, ...summary, transaction }, textOf("is", text));
}
