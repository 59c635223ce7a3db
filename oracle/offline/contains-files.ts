import { basename } from "node:path";
import { mendMesh } from "../enrolment/hollow/mend.js";
import { InputError } from "../errors.js";
import { UM_PER_MM } from "../evidence/units.js";
import type { ReadOptions } from "../formats/read.js";
import { loadReference, referenceFrom } from "../loading/load-reference.js";
import { loadShape } from "../loading/load-scan.js";
import { quoted, visible } from "../text.js";
import {
  type ContainsOptions,
  type ContainsResult,
  type Nesting,
  nest,
  type StoneShape,
  summaryOfNesting,
} from "./contains.js";

export interface ContainsFilesOptions extends ContainsOptions {
  /** How to read every file. */
  readonly read?: ReadOptions;
  /** The parent's units, where they are not the children's. */
  readonly parentUnits?: ReadOptions["units"];
}

/** Whether the stones in these files can lie inside the parent at once: what `contains --json` prints. */
export async function containsFiles(
  parentPath: string,
  childPaths: readonly string[],
  options: ContainsFilesOptions = {},
): Promise<ContainsResult> {
  return summaryOfNesting(await nestFiles(parentPath, childPaths, options));
}

export async function nestFiles(
  parentPath: string,
  childPaths: readonly string[],
  options: ContainsFilesOptions,
): Promise<Nesting> {
  const { read = {}, parentUnits = read.units } = options;
  const parent = await loadParent(parentPath, { ...read, units: parentUnits, sizeMm: undefined });
  const names = namesOfFiles(childPaths);
  const children: StoneShape[] = [];
  for (const path of childPaths) children.push({ ...(await loadReference(path, read)), name: names[children.length] });
  return nest(parent, children, options);
}

/** Files of one name are told apart by their places in the list. */
export function namesOfFiles(paths: readonly string[]): string[] {
  const names = paths.map((path) => quoted(basename(path)));
  return names.map((name, at) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${at + 1})`));
}

/** Dents that are too shallow to make a reference hollow may still be deeper than a child's allowance. */
async function loadParent(path: string, options: ReadOptions): Promise<StoneShape> {
  const { shape } = await loadShape(path, options);
  const reference = await referenceFrom(path, shape, options);
  const parent = { ...reference, name: quoted(basename(path)) };
  if (reference.surface || reference.dentMm === 0) return parent;
  try {
    if (shape.kind === "mesh") return { ...parent, surface: mendMesh(shape.mesh).mesh };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const depthUm = Math.ceil(UM_PER_MM * reference.dentMm);
  options.onNotice?.(
    `${visible(path)}: it has no closed surface, so dents up to ${depthUm} µm deep are taken for stone.`,
  );
  return parent;
}
