import type { Command } from "commander";
import * as z from "zod";
import { type PreparedCut, prepareCut, sendCut } from "../../actor/cut-stone.js";
import type { NewStone } from "../../actor/description.js";
import type { Screening } from "../../actor/screen-stone.js";
import { loadStone } from "../../actor/stone-file.js";
import { readStone, type Stone } from "../../chain/reads/stones.js";
import { caratText } from "../../chain/wording.js";
import { InputError } from "../../errors.js";
import { weightUgOf } from "../../evidence/reference.js";
import { namesOfFiles } from "../../offline/contains-files.js";
import { parseStoneId, repeated, textSchema } from "../arguments.js";
import { addSendingOptions, storingClientOf } from "../chain-options.js";
import { addChildOptions, childPlacingOf, childPolicyOf, printMisfit } from "../child-options.js";
import { confirm, isAtTerminal } from "../confirm.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { previewStone, summariseStone } from "../new-stone.js";
import { parseOptions } from "../options.js";
import { addExample, printMessage, printResult } from "../output.js";
import { addScreeningOption, screen } from "../screening.js";

const flagsSchema = z.object({
  label: z.array(textSchema).default([]),
  dryRun: z.boolean().default(false),
  yes: z.boolean().default(false),
});

export function define(command: Command): void {
  command
    .argument("<stone>", "the number of the stone that was cut")
    .argument("<references...>", "one file for each stone cut from it")
    .option("--label <text>", "a name for each new stone, in the files' order", repeated)
    .option("--dry-run", "show what would be done, and store and send nothing")
    .option("-y, --yes", "do not ask, even at a terminal");
  addSendingOptions(addFileOptions(addChildOptions(addScreeningOption(command)), "reference")).action(run);
  addExample(
    command,
    'cut 1 round.stl pear.stl --label "Lot 114 A" --label "Lot 114 B"',
    "cut 1 round.stl --plan plan.json --dry-run",
  );
}

async function run(stone: string, paths: string[], _flags: unknown, command: Command): Promise<void> {
  const stoneId = parseStoneId(stone);
  const { label: labels, dryRun, yes } = parseOptions(command, flagsSchema);
  if (labels.length > 0 && labels.length !== paths.length) {
    throw new InputError(`Give --label once for each of the ${paths.length} files, or not at all.`);
  }
  const read = referenceOptions(command);
  const client = await storingClientOf(command);
  const parent = await readStone(client, stoneId);
  const policy = childPolicyOf(command, parent);
  const placing = await childPlacingOf(command, parent);
  const children: NewStone[] = [];
  for (const path of paths)
    children.push({ ...(await loadStone(path, { read, policy })), label: labels[children.length] });

  const names = namesOfFiles(paths);
  const cut = await prepareCut(client, { stoneId, children, names, ...placing }).catch((error) =>
    printMisfit(command, stoneId, error),
  );
  if (!cut) return;
  const screenings: Screening[] = [];
  for (const child of children) screenings.push(await screen(command, client, child, stoneId));
  const { lineage, scale, tightness, explanation } = cut;
  const found = { stone: stoneId, lineage, yield: yieldOf(parent, cut), scale, tightness, explanation };
  const screened = <Told>(told: { summary: Told }[]) =>
    told.map(({ summary }, at) => ({ ...summary, ...screenings[at] }));
  const previews = await Promise.all(
    children.map((child, at) => previewStone(client, { ...child, origin: parent.origin }, names[at])),
  );
  if (dryRun) {
    const text = `${textOf("Would retire", parent, cut, previews)}\nThis was a dry run: nothing was stored or sent.`;
    return printResult(command, { ...found, dryRun, children: screened(previews) }, text);
  }
  if (!yes && isAtTerminal()) {
    printMessage(textOf("This will retire", parent, cut, previews));
    if (!(await confirm("A cut cannot be undone. Go on?")))
      throw new InputError("The cut was not confirmed. Nothing was sent.");
  }
  const { childIds, transaction } = await sendCut(client, cut);
  const told = await Promise.all(childIds.map((id, place) => summariseStone(client, id, children[place])));
  printResult(command, { ...found, children: screened(told), transaction }, textOf("Retired", parent, cut, told));
}

function yieldOf(parent: Stone, { children }: PreparedCut): number {
  return children.reduce((sum, { reference }) => sum + weightUgOf(reference), 0) / parent.weightUg;
}

function textOf(deed: string, parent: Stone, cut: PreparedCut, children: readonly { text: string }[]): string {
  return [
    `${deed} stone ${parent.id} (${caratText(parent.weightUg)}), and ${deed === "Retired" ? "registered" : "register"}:`,
    ...children.map(({ text }) => `  ${text}`),
    `The lineage is ${cut.lineage}.`,
    ...cut.explanation.map((sentence) => `  ${sentence}`),
  ].join("\n");
}
