import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readShape } from "../formats/read.js";
import { inMillimetres, statedUnits } from "../formats/rescale.js";
import type { Shape } from "../formats/shape.js";
import { cornersOf } from "../formats/solid.js";
import { MILLIMETRES_IN, type Units } from "../formats/units.js";
import type { PointSet } from "../geometry/types.js";
import { findStone } from "./find-stone.js";
import { referenceFrom } from "./load-reference.js";
import { checkSize, scanOf, stoneIn } from "./load-scan.js";
import { isOwnFile, isOwnHollowFile, OWN_FILE } from "./own-file.js";
import type { Reference } from "./reference-of.js";
import { type Removal, removalsText } from "./removals.js";
import { checkSeesHollows } from "./sees-hollows.js";
import { isStoneLength, lengthOf } from "./stone-size.js";
import { checkUnits } from "./units-hint.js";

/** How much a box around a stone can grow as the stone turns, and some more. Units differ by at least 2.54 times. */
const SAME_UNITS = 2;

interface PairOptions {
  readonly reference: ReadOptions;
  readonly scan: ReadOptions;
  readonly noiseMm?: number;
}

/** What loading found out about two files, for the verdict to tell. */
export interface FileFindings {
  readonly removed: { readonly reference: readonly Removal[]; readonly scan: readonly Removal[] };
  /** The scan is the measurement that the reference was made from, so a match proves nothing. */
  readonly ownFile: boolean;
}

/** A reference and a scan. The scan's units hold for the reference too where both files' numbers are of one size. */
export async function loadPair(
  referencePath: string,
  scanPath: string,
  options: PairOptions,
): Promise<Reference & { points: PointSet; files: FileFindings }> {
  const read = await readShape(referencePath, options.reference);
  const scan = await stoneIn(scanPath, await readShape(scanPath, options.scan), options.scan);
  const points = await aboutFile(scanPath, () => scanOf(scan.shape));
  const found = await aboutFile(referencePath, () => findStone(read));
  const units =
    options.reference.units ??
    statedUnits(read) ??
    (await aboutFile(referencePath, () => sharedUnits(found.shape, points, options.scan.units)));
  const scale = { ...options.reference, units };
  const shape = await aboutFile(referencePath, () => inMillimetres(found.shape, scale));
  const reference = await referenceFrom(referencePath, shape, { ...scale, noiseMm: options.noiseMm });
  if (reference.surface) await aboutFile(scanPath, () => checkSeesHollows(scan.shape));
  const { polytope, surface, dentRmsMm } = reference;
  const corners = { dimension: polytope.dimension, coordinates: polytope.vertices };
  const checkReference = () => checkSize(referencePath, shape, scale, "--reference-units", corners);
  const checkScan = () => checkSize(scanPath, scan.shape, options.scan);
  // The hint from the two sizes takes a file's numbers for millimetres, which those of glTF no longer are.
  if (shape.format === "glTF") await checkReference();
  if (scan.shape.format === "glTF") await checkScan();
  checkUnits(polytope, points);
  // Where either file's units are known, the other's size has just been held against it.
  if (units === undefined && scale.sizeMm === undefined) await checkScan();
  if (statedUnits(scan.shape) === undefined) await checkReference();
  // A surface with no error of its own came from a mesh, and so not from any cloud.
  const ownFile = surface
    ? (scan.shape.kind === "mesh" || dentRmsMm > 0) && isOwnHollowFile({ ...scan, points }, surface)
    : isOwnFile({ ...scan, points }, polytope, polytope.centroid);
  return { ...reference, points, files: { removed: { reference: found.removed, scan: scan.removed }, ownFile } };
}

/** The warning comes first, since it outweighs the verdict. */
export function withFindings(sentences: readonly string[], { removed, ownFile }: FileFindings): string[] {
  const removals = (["scan", "reference"] as const)
    .filter((file) => removed[file].length > 0)
    .map((file) => `Removed from the ${file}'s file: ${removalsText(removed[file])}.`);
  return [...(ownFile ? [OWN_FILE] : []), ...sentences, ...removals];
}

function sharedUnits(reference: Shape, scanMm: PointSet, units: Units | undefined): Units | undefined {
  if (units === undefined || scanMm.dimension !== 3) return undefined;
  const corners = cornersOf(reference);
  if (corners.dimension !== 3) return undefined;
  const lengthMm = lengthOf(scanMm);
  const ratio = (lengthOf(corners) * MILLIMETRES_IN[units]) / lengthMm;
  return isStoneLength(lengthMm) && ratio < SAME_UNITS && ratio > 1 / SAME_UNITS ? units : undefined;
}
