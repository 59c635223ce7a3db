import type { Command } from "commander";
import * as z from "zod";
import { checkNotSameFile, planesText, saveFile } from "../../formats/write.js";
import { loadReference } from "../../loading/load-reference.js";
import { referenceFacts } from "../../offline/inspect.js";
import { referenceText } from "../../offline/inspect-text.js";
import { visible } from "../../text.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";

const flagsSchema = z.object({
  out: z.string().min(1),
  noise: z.coerce.number("expected millimetres, such as 0.002").nonnegative().optional(),
});

export function define(command: Command): void {
  command
    .argument("<scan>", "a point cloud of the stone's whole surface")
    .requiredOption("--out <file>", "where to write the reference, as JSON")
    .option("--noise <mm>", "warn if the points are noisier than this");
  addFileOptions(command, "scan").action(async (path: string) => {
    const { out, noise } = parseOptions(command, flagsSchema);
    checkNotSameFile(path, out);
    const reference = await loadReference(path, { ...referenceOptions(command), noiseMm: noise });
    const { polytope, dentMm, dentRmsMm, surface } = reference;
    await saveFile(out, planesText(polytope, { dentMm, dentRmsMm }, surface));
    const facts = referenceFacts(reference);
    printResult(command, { ...facts, out }, `${referenceText(facts)}\n\nWrote ${visible(out)}.`);
  });
  addExample(command, "enrol scan.ply --out reference.json");
}
