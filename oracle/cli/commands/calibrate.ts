import type { Command } from "commander";
import * as z from "zod";
import type { Calibration } from "../../calibration/calibrate.js";
import { UM_PER_MM } from "../../evidence/units.js";
import { checkNotSameFile, saveFile } from "../../formats/write.js";
import { calibrateFiles } from "../../offline/calibrate-files.js";
import { visible } from "../../text.js";
import { percent } from "../../wording/figures.js";
import { addFileOptions, scanOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";

const flagsSchema = z.object({ out: z.string().min(1), reference: z.string().min(1).optional() });

export function define(command: Command): void {
  command
    .argument("<scans...>", "three or more scans of one polished stone, set down anew for each")
    .requiredOption("--out <file>", "where to write the profile, as JSON")
    .option("--reference <file>", "a model of that stone, if the scans do not show its table");
  addFileOptions(command, "scan").action(async (paths: string[]) => {
    const { out, reference } = parseOptions(command, flagsSchema);
    for (const path of reference === undefined ? paths : [reference, ...paths]) checkNotSameFile(path, out);
    const calibration = await calibrateFiles(paths, { ...scanOptions(command), reference });
    await saveFile(out, `${JSON.stringify(calibration, null, 2)}\n`);
    printResult(command, { ...calibration, out }, textOf(calibration, visible(out)));
  });
  addExample(command, "calibrate run1.stl run2.stl run3.stl run4.stl run5.stl --out scanner.json");
}

function textOf({ measured, facetShiftMm, facetTiltDegrees }: Calibration, out: string): string {
  const um = (mm: number) => `${(mm * UM_PER_MM).toFixed(2)} µm`;
  return [
    `Over ${measured.scans} scans and ${measured.facets} facets, this scanner repeats a facet to ` +
      `${um(measured.facetShiftMm)} and ${measured.facetTiltDegrees.toFixed(3)}°, a point to ${um(measured.noiseMm)}, ` +
      `and the size to ${percent(measured.scaleRange)}.`,
    `Between a reference and a later scan, the profile allows ${um(facetShiftMm)} and ${facetTiltDegrees.toFixed(3)}°. ` +
      "It holds where both are made on this scanner.",
    `Wrote ${out}. Give it to check, register or cut with --profile.`,
  ].join("\n");
}
