import { type Calibration, calibrate } from "../calibration/calibrate.js";
import { InputError } from "../errors.js";
import { canonicalReference } from "../evidence/reference.js";
import type { ReadOptions } from "../formats/read.js";
import { loadReference } from "../loading/load-reference.js";
import { loadScan } from "../loading/load-scan.js";
import { visible } from "../text.js";

interface CalibrateOptions extends ReadOptions {
  /** A model of the stone, where none can be made from the first scan. */
  readonly reference?: string;
}

/** A scanner's profile from its repeated scans of one polished stone. */
export async function calibrateFiles(paths: readonly string[], options: CalibrateOptions = {}): Promise<Calibration> {
  const scans = [];
  for (const path of paths) scans.push({ name: visible(path), points: (await loadScan(path, options)).points });
  const { polytope, dentMm, surface } = await modelOf(paths[0], options);
  if (surface) throw new InputError("A hollow stone has no facets to measure. Calibrate with a polished one.");
  // The model's own roughness is the same in every scan, so only the depth of its dents is allowed for.
  return calibrate(canonicalReference(polytope).polytope, { dentMm, dentRmsMm: 0 }, scans);
}

function modelOf(firstScan: string, { reference, ...options }: CalibrateOptions) {
  if (reference !== undefined) return loadReference(reference, options);
  return loadReference(firstScan, { ...options, onNotice: undefined }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.message} Or give a model of the stone with --reference.`, { cause: error });
  });
}
