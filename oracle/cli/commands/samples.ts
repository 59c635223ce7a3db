import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { diskFault } from "../../formats/disk.js";
import { aboutFile } from "../../formats/faults.js";
import { plyBytes, saveFile, stlBytes } from "../../formats/write.js";
import { simulateSamples } from "../../simulation/samples.js";
import { visible } from "../../text.js";
import { addExample, printResult } from "../output.js";

export function define(command: Command): void {
  command.argument("[folder]", "where to write them", "samples").action(async (folder: string) => {
    const samples = simulateSamples().map(({ name, about, shape }) =>
      "triangles" in shape
        ? { file: join(folder, `${name}.stl`), about, bytes: stlBytes(shape) }
        : { file: join(folder, `${name}.ply`), about, bytes: plyBytes(shape) },
    );
    for (const { file, bytes } of samples) await aboutFile(file, () => makeRoom(folder, file, bytes));
    for (const { file, bytes } of samples) await saveFile(file, bytes);
    const width = Math.max(...samples.map(({ file }) => visible(file).length));
    const lines = samples.map(({ file, about }) => `  ${visible(file).padEnd(width)}  ${about}`);
    const files = samples.map(({ file, about }) => ({ file, about }));
    printResult(command, { files }, ["Wrote these simulated stones and scans:", ...lines].join("\n"));
  });
  addExample(command, "samples", "check samples/stone.stl samples/scan.ply");
}

/** The names are plain ones, so a user's own file may well have one of them. */
function makeRoom(folder: string, file: string, bytes: Uint8Array): void {
  let isOther: boolean;
  try {
    mkdirSync(folder, { recursive: true });
    isOther = existsSync(file) && !readFileSync(file).equals(bytes);
  } catch (error) {
    throw diskFault(error);
  }
  if (isOther) throw new InputError("it is not a sample, and would be lost. Name another folder.");
}
