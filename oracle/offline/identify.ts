import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { FacetproofError, InputError, messageOf } from "../errors.js";
import { canonicalReference } from "../evidence/reference.js";
import { aboutFile } from "../formats/faults.js";
import type { ReadOptions } from "../formats/read.js";
import type { PointSet } from "../geometry/types.js";
import { findStoneInPoints } from "../loading/find-stone.js";
import { loadReference } from "../loading/load-reference.js";
import { loadScan } from "../loading/load-scan.js";
import type { Reference } from "../loading/reference-of.js";
import type { Known } from "../lookup/known.js";
import { collectionOf, type SearchOptions, searchAmong } from "../lookup/search.js";
import { type Specimen, specimenOfScan } from "../lookup/specimen.js";
import { visible } from "../text.js";
import { type PolicyOptions, policyFor } from "../verdict/policy-rule.js";
import { caveatsOf, type MatchSummary, matchSummaryOf, type Reach } from "../wording/matches.js";

export interface IdentifyOptions extends SearchOptions {
  /** The policy that every reference gets. */
  readonly policy?: PolicyOptions;
}

export interface IdentifyFilesOptions extends IdentifyOptions {
  readonly reference?: ReadOptions;
  readonly scan?: ReadOptions;
}

export interface Identification<Name> extends Reach {
  /** Best first. */
  readonly matches: readonly (Name & MatchSummary)[];
  /** Why a stone may have been missed. */
  readonly caveats: readonly string[];
}

/** A loaded reference, or a bare convex solid. */
type Solid = Reference | (Pick<Reference, "polytope"> & Partial<Record<"surface" | "dentMm" | "dentRmsMm", undefined>>);

interface Unread {
  readonly file: string;
  readonly error: string;
}

/** Which of the references in a folder and its subfolders, or in a list of files, a scan is or was recut from. */
export async function identifyFiles(
  scanPath: string,
  among: string | readonly string[],
  options: IdentifyFilesOptions = {},
): Promise<Identification<{ file: string }> & { unread: readonly Unread[] }> {
  const specimen = await specimenOf(scanPath, options.scan);
  const stones: (Known & { name: { file: string } })[] = [];
  const unread: Unread[] = [];
  for (const file of typeof among === "string" ? await filesIn(among, scanPath) : among) {
    try {
      const reference = await loadReference(file, { ...options.reference, onNotice: undefined });
      stones.push({ ...(await aboutFile(file, () => knownOf(reference, options))), name: { file } });
    } catch (error) {
      if (!(error instanceof FacetproofError)) throw error;
      unread.push({ file, error: error.message });
    }
  }
  if (stones.length === 0) {
    const cause = unread.length > 0 ? `None of the references can be read. ${unread[0].error}` : "";
    throw new InputError(cause || "There are no references to search among. Give a folder that holds some.");
  }
  return { ...(await identifyAmong(specimen, stones, options, unread.length)), unread };
}

/** The same for points and solids in millimetres. A match's `index` is its reference's place in the list. */
export async function identifyPoints(
  points: PointSet,
  references: readonly Solid[],
  options: IdentifyOptions = {},
): Promise<Identification<{ index: number }>> {
  const stones = references.map((reference, index) => ({ ...knownOf(reference, options), name: { index } }));
  return identifyAmong(await specimenOf(points), stones, options, 0);
}

/** The stone in a file, or among points in millimetres. */
export async function specimenOf(scan: string | PointSet, options?: ReadOptions): Promise<Specimen> {
  if (typeof scan !== "string") return specimenOfScan(findStoneInPoints(scan).points);
  const { points } = await loadScan(scan, options);
  return aboutFile(scan, () => specimenOfScan(points));
}

function knownOf({ polytope, surface, dentMm, dentRmsMm }: Solid, { policy }: IdentifyOptions): Known {
  const reference = canonicalReference(polytope, surface);
  return { reference, policy: policyFor(reference.polytope, { ...policy, dentMm, dentRmsMm }) };
}

async function identifyAmong<Name>(
  specimen: Specimen,
  stones: readonly (Known & { name: Name })[],
  options: SearchOptions,
  unavailable: number,
): Promise<Identification<Name>> {
  const { matches, shortListed, unexamined } = await searchAmong(specimen, collectionOf(stones), options);
  const counts = { searched: stones.length, searchedForRecuts: stones.length, shortListed, unexamined, unavailable };
  const caveats = caveatsOf(counts, specimen.shortfall);
  return {
    matches: matches.map((match) => ({ ...stones[match.key].name, ...matchSummaryOf(match) })),
    ...counts,
    complete: caveats.length === 0,
    caveats,
  };
}

/** Hidden files are left out, and so is the scan, which may well lie among its references. */
async function filesIn(folder: string, scanPath: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((cause: NodeJS.ErrnoException) => {
    const faults: Record<string, string> = { ENOENT: "there is no such folder", ENOTDIR: "it is not a folder" };
    const fault = faults[cause.code ?? ""] ?? messageOf(cause);
    throw new InputError(`${visible(folder)}: ${fault}. Give a folder of references.`, { cause });
  });
  const scan = await realpath(scanPath).catch(() => scanPath);
  const files: string[] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".")) continue;
    if (entry.isDirectory()) files.push(...(await filesIn(path, scanPath)));
    else if (await isOtherFile(path, scan)) files.push(path);
  }
  return files;
}

/** A broken link counts as a file, so that it is told as one that cannot be read. */
async function isOtherFile(path: string, scan: string): Promise<boolean> {
  const target = await realpath(path).catch(() => undefined);
  return target === undefined || (target !== scan && (await stat(target)).isFile());
}
