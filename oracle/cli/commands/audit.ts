import type { Command } from "commander";
import * as z from "zod";
import type { Audit, AuditOptions } from "../../audit/audit-dossier.js";
import { auditFile, exportAudit } from "../../audit/audit-file.js";
import { auditRegistry } from "../../audit/audit-registry.js";
import { auditStone } from "../../audit/audit-stone.js";
import { auditText, registryAuditText } from "../../audit/audit-text.js";
import { readDossier } from "../../audit/read-dossier.js";
import { InputError } from "../../errors.js";
import { parseStoneId } from "../arguments.js";
import { addChainOptions, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";

const PROGRESS_MS = 2000;

const flagsSchema = z.object({
  all: z.boolean().default(false),
  export: z.union([z.literal(true), z.string().min(1, "expected a file name")]).optional(),
});

export function define(command: Command): void {
  command
    .argument("[stone]", "a stone's number, or a file that --export wrote, which is checked with no chain or store")
    .option("--all", "audit every stone of the registry")
    .option("--export [file]", "also write the evidence and signed reports as one CAR file (default: stone-ID.car)");
  addChainOptions(command).action(run);
  addExample(command, "audit 1", "audit 1 --export stone-1.car", "audit stone-1.car", "audit --all");
}

async function run(stone: string | undefined, _flags: unknown, command: Command): Promise<void> {
  const { all, export: file } = parseOptions(command, flagsSchema);
  if (all === (stone !== undefined)) throw new InputError("Give a stone's number, an exported file, or --all alone.");
  if (stone === undefined) {
    if (file) throw new InputError("--export takes one stone. Leave out --all, and give its number.");
    return runOnAll(command);
  }
  const audit = await auditOf(stone, command, { onProgress: progressPrinter() });
  printResult(command, audit, auditText(audit));
  process.exitCode = audit.agrees ? EXIT_STATUS.done : EXIT_STATUS.difference;
}

async function runOnAll(command: Command): Promise<void> {
  const audit = await auditRegistry(await readClientOf(command), { onProgress: progressPrinter() });
  printResult(command, audit, registryAuditText(audit));
  process.exitCode = audit.agrees ? EXIT_STATUS.done : EXIT_STATUS.difference;
}

async function auditOf(stone: string, command: Command, options: AuditOptions): Promise<Audit & { file?: string }> {
  const flags = parseOptions(command, flagsSchema);
  if (!/^\d+$/.test(stone)) {
    if (flags.export) throw new InputError("--export needs a stone's number. A file is an export already.");
    return auditFile(stone, options);
  }
  const stoneId = parseStoneId(stone);
  const client = await readClientOf(command);
  if (flags.export === undefined) return auditStone(client, stoneId, options);
  const file = flags.export === true ? `stone-${stoneId}.car` : flags.export;
  const audit = await exportAudit(file, await readDossier(client, stoneId), client.store, options);
  printMessage(`Wrote ${file}.`);
  return { ...audit, file };
}

function progressPrinter(): AuditOptions["onProgress"] {
  let printedAt = performance.now();
  return (place, total) => {
    if (performance.now() - printedAt < PROGRESS_MS) return;
    printedAt = performance.now();
    printMessage(`Recomputing ${place} of ${total}.`);
  };
}
