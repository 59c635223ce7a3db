import type { Command } from "commander";
import * as z from "zod";
import type { ReadOptions } from "../formats/read.js";
import { UNITS } from "../formats/units.js";
import { parseOptions } from "./options.js";
import { printMessage } from "./output.js";

const SPELLINGS: Readonly<Record<string, string>> = {
  µm: "um",
  μm: "um",
  micron: "um",
  microns: "um",
  inch: "in",
  inches: "in",
};

export const unitsSchema = z
  .string()
  .transform((text) => SPELLINGS[text.toLowerCase()] ?? text.toLowerCase())
  .pipe(z.enum(UNITS, `expected one of ${UNITS.join(", ")}`));

const columnsSchema = z
  .string()
  .transform((text) => text.split(",").map((name) => name.trim()))
  .refine(
    (names) => new Set(names).size === 3 && names.length === 3,
    "expected three different columns, such as 2,3,4",
  );

const flagsSchema = z.object({
  units: unitsSchema.optional(),
  referenceUnits: unitsSchema.optional(),
  size: z.coerce.number("expected a width in millimetres, such as 6.5").positive().optional(),
  columns: columnsSchema.optional(),
  decimal: z.enum(["point", "comma"], "expected point or comma").optional(),
});

/** Adds the flags that say how to read a command's files. */
export function addFileOptions(command: Command, files: "scan" | "reference" | "both"): Command {
  command.option(
    "--units <units>",
    `units of the ${files === "both" ? "scan" : "file"}: ${UNITS.join(", ")} (default mm)`,
  );
  if (files === "both") command.option("--reference-units <units>", "units of the reference (default mm)");
  if (files !== "scan")
    command.option("--size <mm>", "real width of a design that is drawn without units, as GemCad's are");
  return command
    .option("--columns <x,y,z>", "columns of a point list, by name or by number from 1")
    .option("--decimal <mark>", "decimal mark of a point list, where it is in doubt: point or comma");
}

export function scanOptions(command: Command): ReadOptions {
  const { units, columns, decimal } = parseOptions(command, flagsSchema);
  return { units, columns, decimal, onNotice: printMessage };
}

/** `--units` speaks of the reference only in a command that reads no scan. */
export function referenceOptions(command: Command): ReadOptions {
  const { units, referenceUnits, size, columns, decimal } = parseOptions(command, flagsSchema);
  const readsScan = command.options.some(({ long }) => long === "--reference-units");
  return { units: readsScan ? referenceUnits : units, sizeMm: size, columns, decimal, onNotice: printMessage };
}
