import { once } from "node:events";
import type { Command } from "commander";
import * as z from "zod";
import { exportHistory, FORMATS } from "../../audit/history/export.js";
import { openIndexedLedger } from "../../audit/history/ledger.js";
import { STANDINGS } from "../../audit/history/records.js";
import { parseStoneId } from "../arguments.js";
import { addChainOptions, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printMessage } from "../output.js";

/** A bare date stands for the given time of that day, in UTC. */
function moment(timeOfDay: string) {
  const text = z.union([z.iso.date(), z.iso.datetime({ offset: true, local: true })], {
    error: "expected a date such as 2031-05-17, or a time such as 2031-05-17T14:30:00Z",
  });
  return text.transform((value) => {
    const full = value.includes("T") ? value : `${value}T${timeOfDay}`;
    return new Date(/(Z|[+-]\d\d:\d\d)$/.test(full) ? full : `${full}Z`);
  });
}

const flagsSchema = z
  .object({
    json: z.boolean().optional(),
    format: z.enum(FORMATS, `expected one of ${FORMATS.join(", ")}`).optional(),
    actor: z.string().optional(),
    outcome: z.array(z.enum(STANDINGS, `expected some of ${STANDINGS.join(", ")}`)).optional(),
    since: moment("00:00:00").optional(),
    until: moment("23:59:59").optional(),
  })
  .refine(({ since, until }) => !(since && until && since > until), { path: ["since"], error: "it is after --until" })
  .refine(({ json, format }) => !(json && (format === "csv" || format === "table")), {
    path: ["format"],
    error: "that format is not JSON, so leave out --json",
  });

export function define(command: Command): void {
  command
    .argument("[id]", "a stone's number, for that stone and its lineage (default: every stone)")
    .option("--actor <who>", "only what this address, actor or scanner took part in")
    .option("--outcome <list>", `only verifications that are ${STANDINGS.join(", ")}`, commaSeparated)
    .option("--since <date>", "only from this date or time on (UTC)")
    .option("--until <date>", "only up to and including this date or time (UTC)")
    .option("--format <name>", "table, json, csv, or epcis for GS1 EPCIS 2.0 JSON-LD (default: table)");
  addChainOptions(command).action(run);
  addExample(command, "history 1", "history --outcome rejected,overturned --since 2031-01-01 --format csv");
}

function commaSeparated(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...list.split(",").map((word) => word.trim())];
}

async function run(id: string | undefined, _flags: unknown, command: Command): Promise<void> {
  const { json, format = json ? "json" : "table", outcome, ...filter } = parseOptions(command, flagsSchema);
  const stoneId = id === undefined ? undefined : parseStoneId(id);
  const client = await readClientOf(command);
  // Release 1.0.0 printed the ancestors' records as `lineage`. It stays so on its registries, and without --json.
  const options = { format, isCompact: json, lineageAsWord: json && client.contracts.protocol > 1 };
  const wanted = { ...filter, stoneId, outcomes: outcome };
  const { text, caveats } = await exportHistory(await openIndexedLedger(client), wanted, options);
  if (format === "csv" || format === "epcis") for (const caveat of caveats) printMessage(caveat);
  try {
    for await (const chunk of text) if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
  } catch (error) {
    // A reader that has seen enough, such as `head`, is no failure.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
  }
}
