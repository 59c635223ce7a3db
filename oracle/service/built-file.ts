import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { FacetproofError } from "../errors.js";

/** The path of a file under dist/, for a thread or a process, whether this code runs from there or from its source. */
export function builtFile(name: string): string {
  for (let folder = fileURLToPath(import.meta.url); folder !== dirname(folder); folder = dirname(folder)) {
    const path = join(dirname(folder), "dist", name);
    if (existsSync(path)) return path;
  }
  throw new FacetproofError(`dist/${name} is missing. Build it with "npm ci".`);
}
