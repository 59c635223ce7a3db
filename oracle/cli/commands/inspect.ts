import type { Command } from "commander";
import * as z from "zod";
import { inspectFile, inspectReference } from "../../offline/inspect.js";
import { fileText, referenceText } from "../../offline/inspect-text.js";
import { addFileOptions, referenceOptions } from "../file-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";

const flagsSchema = z.object({ reference: z.boolean().default(false) });

export function define(command: Command): void {
  command
    .argument("<file>", "a point cloud, a mesh, a GemCad design or JSON")
    .option("--reference", "show the convex solid that the file gives as a reference");
  addFileOptions(command, "reference").action(async (path: string) => {
    if (parseOptions(command, flagsSchema).reference) {
      const facts = await inspectReference(path, referenceOptions(command));
      printResult(command, facts, referenceText(facts));
    } else {
      const facts = await inspectFile(path, referenceOptions(command));
      printResult(command, facts, fileText(facts));
    }
  });
  addExample(command, "inspect scan.ply", "inspect design.asc --reference --size 6.5");
}
