import { ENOUGH_POINTS_TO_ENROL } from "../enrolment/enrol.js";
import { UM_PER_MM } from "../evidence/units.js";
import { aboutFile } from "../formats/faults.js";
import { type ReadOptions, readScan, readShape } from "../formats/read.js";
import { inMillimetres, statedUnits } from "../formats/rescale.js";
import type { Shape } from "../formats/shape.js";
import { cornersOf } from "../formats/solid.js";
import { MILLIMETRES_IN, type Units } from "../formats/units.js";
import { boundsOf, cubeAround } from "../geometry/points.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { grouped, visible } from "../text.js";
import { sampleOf, withoutFarPoints } from "../verdict/measure/sample.js";
import { type Reference, referenceOf } from "./reference-of.js";

/** The length of any real stone, from melee to the largest rough. */
const STONE_MM = { least: 0.5, most: 200 };
/** How much a box around a stone can grow as the stone turns, and some more. Units differ by at least 2.54 times. */
const SAME_UNITS = 2;
const NOISE_MARGIN = 1.1;
/** As much as a scanner's own systematic error under the default policy. */
const COARSE_FIT_MM = 0.001;

interface LoadOptions extends ReadOptions {
  /** The noise that the stone's policy will allow. A noisier cloud is still enrolled, with a notice. */
  readonly noiseMm?: number;
}

interface PairOptions {
  readonly reference: ReadOptions;
  readonly scan: ReadOptions;
  readonly noiseMm?: number;
}

/** A stone's reference in millimetres: planes as given, the hull of a mesh, or facets fitted to a cloud. */
export async function loadReference(path: string, options: LoadOptions = {}): Promise<Reference> {
  return referenceFrom(path, await readShape(path, options), options);
}

/** A reference and a scan. The scan's units hold for the reference too where both files' numbers are of one size. */
export async function loadPair(
  referencePath: string,
  scanPath: string,
  { reference, scan, noiseMm }: PairOptions,
): Promise<Reference & { points: PointSet }> {
  const shape = await readShape(referencePath, reference);
  const points = await readScan(scanPath, scan);
  const units =
    reference.units ??
    statedUnits(shape) ??
    (await aboutFile(referencePath, () => sharedUnits(shape, points, scan.units)));
  return { ...(await referenceFrom(referencePath, shape, { ...reference, units, noiseMm })), points };
}

async function referenceFrom(path: string, shape: Shape, options: LoadOptions): Promise<Reference> {
  const reference = await aboutFile(path, () => referenceOf(inMillimetres(shape, options)));
  const notices = [...noticesOnSize(reference.polytope), ...noticesOn(shape, reference, options)];
  for (const notice of notices) options.onNotice?.(`${visible(path)}: ${notice}`);
  return reference;
}

/** A file in inches reads as a valid solid, and a registration cannot be undone. */
function noticesOnSize({ dimension, vertices }: Polytope): string[] {
  const lengthMm = 2 * cubeAround(boundsOf({ dimension, coordinates: vertices })).radius;
  if (dimension !== 3 || isStoneLength(lengthMm)) return [];
  const length = Number(lengthMm.toPrecision(3));
  return [`it is ${length} mm long, which is not the size of a stone. Check the file's units.`];
}

function noticesOn({ format, kind }: Shape, { fit, dentRmsMm }: Reference, options: LoadOptions): string[] {
  const notices: string[] = [];
  if (format === "GemCad" && options.sizeMm === undefined && options.units === undefined) {
    notices.push("a design has no size of its own, and its numbers were taken as mm. Give the real width with --size.");
  }
  if (kind === "points" && !fit) notices.push("it has no faces, so its points were taken as the stone's corners.");
  if (fit && options.noiseMm !== undefined && fit.noiseMm > NOISE_MARGIN * options.noiseMm) {
    const measured = fit.noiseMm.toPrecision(2);
    notices.push(`its points have ${measured} mm of noise. For more scans like it, give --noise ${measured} or more.`);
  }
  if (fit && fit.pointsUsed < ENOUGH_POINTS_TO_ENROL) {
    notices.push(
      `with fewer than ${grouped(ENOUGH_POINTS_TO_ENROL)} points, small facets may be missed, ` +
        "and later scans of this stone rejected. Scan it more densely if you can.",
    );
  }
  if (fit && dentRmsMm > COARSE_FIT_MM) {
    notices.push(
      `the reference fits the stone only to ${(UM_PER_MM * dentRmsMm).toFixed(1)} µm RMS, so another stone cut to the ` +
        "same design may pass for it. A cloud with more points gives a closer fit.",
    );
  }
  return notices;
}

function sharedUnits(reference: Shape, scanMm: PointSet, units: Units | undefined): Units | undefined {
  if (units === undefined || scanMm.dimension !== 3) return undefined;
  const corners = cornersOf(reference);
  if (corners.dimension !== 3) return undefined;
  const lengthMm = lengthOf(scanMm);
  const ratio = (lengthOf(corners) * MILLIMETRES_IN[units]) / lengthMm;
  return isStoneLength(lengthMm) && ratio < SAME_UNITS && ratio > 1 / SAME_UNITS ? units : undefined;
}

function isStoneLength(lengthMm: number): boolean {
  return lengthMm >= STONE_MM.least && lengthMm <= STONE_MM.most;
}

function lengthOf(points: PointSet): number {
  return 2 * cubeAround(boundsOf(withoutFarPoints(sampleOf(points, 2000)))).radius;
}
