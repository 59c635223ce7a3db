import { ENOUGH_POINTS_TO_ENROL } from "../enrolment/enrol.js";
import { UM_PER_MM } from "../evidence/units.js";
import { aboutFile } from "../formats/faults.js";
import type { ReadOptions } from "../formats/read.js";
import type { Shape } from "../formats/shape.js";
import { boundsOf, cubeAround } from "../geometry/points.js";
import type { Polytope } from "../geometry/types.js";
import { counted, grouped, visible } from "../text.js";
import { loadShape } from "./load-scan.js";
import { type Reference, referenceOf } from "./reference-of.js";
import { checkNotRounded } from "./rounding.js";
import { isStoneLength } from "./stone-size.js";

const NOISE_MARGIN = 1.1;
/** Half of what the default policy lets a later scan drop. */
const LOST_SHARE = 0.0005;
/** As much as a scanner's own systematic error under the default policy. */
const COARSE_FIT_MM = 0.001;

interface LoadOptions extends ReadOptions {
  /** The noise that the stone's policy will allow. A noisier cloud is still enrolled, with a notice. */
  readonly noiseMm?: number;
}

/** The reference of the stone in a file, in millimetres: planes as given, the hull of a model, or fitted facets. */
export async function loadReference(path: string, options: LoadOptions = {}): Promise<Reference> {
  return referenceFrom(path, (await loadShape(path, options)).shape, options);
}

export async function referenceFrom(path: string, shape: Shape, options: LoadOptions): Promise<Reference> {
  const reference = await aboutFile(path, () => {
    if (shape.kind === "mesh") checkNotRounded(shape.mesh);
    return referenceOf(shape);
  });
  const notices = [
    ...noticesOnSize(reference.polytope),
    ...(reference.surface ? noticesOnHollow(reference, options) : noticesOn(shape, reference, options)),
  ];
  for (const notice of notices) options.onNotice?.(`${visible(path)}: ${notice}`);
  return reference;
}

/** Units that were stated may still be the wrong ones. */
function noticesOnSize({ dimension, vertices }: Polytope): string[] {
  const lengthMm = 2 * cubeAround(boundsOf({ dimension, coordinates: vertices })).radius;
  if (dimension !== 3 || isStoneLength(lengthMm)) return [];
  const length = Number(lengthMm.toPrecision(3));
  return [`it is ${length} mm long, which is not the size of a stone. Check the file's units.`];
}

function noticesOnHollow({ mends, fit, dentRmsMm }: Reference, { noiseMm = Infinity }: LoadOptions): string[] {
  const notices: string[] = [];
  if (mends?.flipped) notices.push(`turned ${counted(mends.flipped, "flipped triangle")} to face outward.`);
  if (mends?.holes) notices.push(`closed ${counted(mends.holes, "small hole")} in the mesh.`);
  if (!fit) return notices;
  notices.push(
    `the stone is hollow, so a surface was drawn through its points, good to ${(UM_PER_MM * dentRmsMm).toFixed(1)} µm. ` +
      "Check that no holder was taken for part of it.",
  );
  if (fit.strays > LOST_SHARE * fit.pointsUsed) {
    notices.push(
      `about ${counted(fit.strays, "point")} lie off that surface. Unless they are dust, the stone has edges too thin ` +
        "for so few points, and later scans may be inconclusive. Scan it more densely, or give a mesh.",
    );
  }
  // The scatter about a drawn surface holds that surface's own error as well as the noise.
  if (fit.noiseMm > NOISE_MARGIN * noiseMm + dentRmsMm / 4) {
    const measured = fit.noiseMm.toPrecision(2);
    notices.push(`its points scatter by ${measured} mm. For more scans like it, give --noise ${measured} or more.`);
  }
  return notices;
}

function noticesOn({ format, kind }: Shape, { fit, dentRmsMm }: Reference, options: LoadOptions): string[] {
  const notices: string[] = [];
  if (format === "GemCad" && options.sizeMm === undefined && options.units === undefined) {
    notices.push("a design has no size of its own, and its numbers were taken as mm. Give the real width with --size.");
  }
  if (format === "shadow outlines") {
    notices.push("no outline shows the table, so it was inferred. The scanner's model file is the better reference.");
  }
  if (kind === "points" && !fit) notices.push("it has no faces, so its points were taken as the stone's corners.");
  if (fit && options.noiseMm !== undefined && fit.noiseMm > NOISE_MARGIN * options.noiseMm) {
    const measured = fit.noiseMm.toPrecision(2);
    notices.push(`its points have ${measured} mm of noise. For more scans like it, give --noise ${measured} or more.`);
  }
  if (kind === "points" && fit && fit.pointsUsed < ENOUGH_POINTS_TO_ENROL) {
    notices.push(
      `with fewer than ${grouped(ENOUGH_POINTS_TO_ENROL)} points, small facets may be missed, ` +
        "and later scans of this stone rejected. Scan it more densely if you can.",
    );
  }
  if (fit && dentRmsMm > COARSE_FIT_MM && format !== "shadow outlines") {
    const mend = `${kind === "mesh" ? "A finer mesh" : "A cloud with more points"} gives a closer fit.`;
    notices.push(
      `the reference fits the stone only to ${(UM_PER_MM * dentRmsMm).toFixed(1)} µm RMS, so another stone cut to the ` +
        `same design may pass for it. ${mend}`,
    );
  }
  return notices;
}
