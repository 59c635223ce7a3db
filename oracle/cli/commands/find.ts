import type { Command } from "commander";
import * as z from "zod";
import { wholeNumber } from "../../chain/schemas.js";
import { caratText } from "../../chain/wording.js";
import { InputError } from "../../errors.js";
import { UG_PER_CARAT } from "../../evidence/weight.js";
import { type FoundStones, findStones } from "../../indexer/find.js";
import { folded } from "../../indexer/folded.js";
import { papersText } from "../../indexer/wording.js";
import { grouped, quoted, visible } from "../../text.js";
import { addChainOptions, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";

/** A person is shown this many. A program gets all. */
const SHOWN = 50;

type Found = FoundStones["stones"][number];

const flagsSchema = z.object({ limit: wholeNumber(1).optional(), json: z.boolean().default(false) });

export function define(command: Command): void {
  command
    .argument("<text...>", "a label, report or certificate number, origin, holder, state or transaction hash")
    .option("--limit <count>", `list at most this many, newest first (default: ${SHOWN}, or all with --json)`);
  addChainOptions(command).action(run);
  addExample(command, "find gia 2141438167", "find stolen botswana");
}

async function run(words: string[], _flags: unknown, command: Command): Promise<void> {
  const { json, limit = json ? Infinity : SHOWN } = parseOptions(command, flagsSchema);
  const text = words.join(" ");
  if (folded(text) === "") throw new InputError("Give some text to search for, such as a label or a report number.");
  const { total, stones } = await findStones(await readClientOf(command), text, { limit });
  const rest = total > stones.length ? [`And ${grouped(total - stones.length)} more, which --limit lists.`] : [];
  const lines = total === 0 ? [`No stone matches ${quoted(text)}.`] : [...stones.map(lineOf), ...rest];
  printResult(command, { total, stones: stones.map(summaryOf) }, lines.join("\n"));
}

function summaryOf({ id, label, origin, weightUg, holder, holderName, state, gradingReport, kimberley }: Found) {
  const party = holder === null ? null : { address: holder, name: holderName };
  const carats = weightUg / UG_PER_CARAT;
  return { id, label, origin, carats, holder: party, state, stolen: state === "stolen", gradingReport, kimberley };
}

function lineOf(stone: Found): string {
  const facts = [
    caratText(stone.weightUg),
    stone.origin !== "" && `origin ${quoted(stone.origin)}`,
    ...papersText(stone),
    stone.holder === null ? "cut" : `held by ${visible(stone.holderName ?? stone.holder)}`,
    stone.state === "offered" && "offered",
    stone.state === "stolen" && "FLAGGED STOLEN",
  ];
  return `Stone ${stone.id}${stone.label && ` ${quoted(stone.label)}`}: ${facts.filter(Boolean).join(", ")}`;
}
