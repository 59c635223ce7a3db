// What the index keeps of a reference: a few hundred bytes that are the same in whatever pose it was measured.
import { PPM } from "../evidence/units.js";
import { convexDistance } from "../geometry/gauge.js";
import { applied, transposed } from "../geometry/matrix.js";
import type { Polytope } from "../geometry/types.js";
import { norm, rowAt, unit } from "../geometry/vector.js";
import { errorModelOf } from "../verdict/measure/error-model.js";
import { angleBetween, evenDirections, frameOf } from "./directions.js";
import { type Known, loosenessOf } from "./known.js";
import { girthsOfCorners } from "./sieve/girths.js";
import { SAME_FACE } from "./specimen/faces.js";

/** Raise it with any change to what a signature or a comparison holds. An index of another version is built again. */
export const LOOKUP_VERSION = 1;

/** The places of a signature's single-precision numbers. The radii follow them, in 16 bits each. */
export const Field = {
  girths: 0,
  /** How far the girths of an accepted scan's stone can lie above and below these. */
  overMm: 3,
  underMm: 4,
  /** How much further below, if the scan missed a corner. */
  gapMm: 5,
  looseness: 6,
  /** Between the two anchors. It is 0 for a stone that has none, whose radii are then 0 too. */
  angle: 7,
  heightsMm: 8,
  areasMm2: 10,
  radiusUnitMm: 12,
} as const;
export const FIELDS = 13;
export const PROBES = 166;
export const SIGNATURE_BYTES = 4 * FIELDS + 2 * PROBES;
/** In the frame of the anchors' normals. */
export const PROBE_DIRECTIONS = evenDirections(PROBES);

/** An anchor is a facet that any accepted scan shows: large, and not to be confused with a neighbour. */
const LEAST_ANCHOR_SHARE = 0.01;
const LEAST_ANCHOR_BEND = 1.5 * SAME_FACE;
export const LEAST_ANCHOR_SINE = 0.5;
/** Under a looser policy than this, a scan need not show flat facets at all. */
const MOST_LOOSENESS = 8;
/** The instrument's affine error, with the error of summing over so few directions. */
const GIRTH_SHARE = 0.008;
const GIRTH_MM = 0.025;
/** A scan's girths see through no more dust than this. */
const MOST_DUST_PPM = 1500;

export function signatureOf({ reference: { polytope, surface }, policy }: Known): Uint8Array {
  const bytes = new Uint8Array(SIGNATURE_BYTES);
  const fields = new Float32Array(bytes.buffer, 0, FIELDS);
  const { noiseMm, shiftMm, tilt, scale, dentMm } = errorModelOf(policy);
  const girths = girthsOfCorners(polytope.vertices);
  const areaMm2 = polytope.facets.reduce((total, { area }) => total + area, 0);
  const errorMm = (GIRTH_SHARE + scale + tilt) * girths[2] + GIRTH_MM + 4 * (noiseMm + shiftMm);
  const looseness = loosenessOf(policy);
  fields.set(girths, Field.girths);
  fields[Field.overMm] = policy.maxDroppedPpm > MOST_DUST_PPM ? Infinity : errorMm;
  fields[Field.underMm] = errorMm + (surface ? 0 : 2 * dentMm);
  fields[Field.gapMm] = Math.sqrt(((policy.maxGapPpm / PPM) * areaMm2) / Math.PI);
  fields[Field.looseness] = looseness;
  const anchors = surface || looseness > MOST_LOOSENESS ? undefined : anchorsOf(polytope, areaMm2);
  if (anchors === undefined) return bytes;

  const [first, second] = anchors;
  const directions = applied(transposed(frameOf(first.normal, second.normal), 3), PROBE_DIRECTIONS, 3);
  const radiiMm = Array.from({ length: PROBES }, (_, at) => 1 / convexDistance(polytope, rowAt(directions, at, 3)));
  fields[Field.angle] = angleBetween(first.normal, second.normal);
  fields.set([first.heightMm, second.heightMm], Field.heightsMm);
  fields.set([first.areaMm2, second.areaMm2], Field.areasMm2);
  fields[Field.radiusUnitMm] = Math.max(...radiiMm) / 65_000;
  new Uint16Array(bytes.buffer, 4 * FIELDS).set(radiiMm.map((mm) => Math.round(mm / fields[Field.radiusUnitMm])));
  return bytes;
}

/** The largest facet, and the one that best fixes the turn about it. */
function anchorsOf({ facets, rows }: Polytope, wholeMm2: number) {
  const all = facets.map(({ area }, facet) => {
    const row = rowAt(rows, facet, 3);
    return { normal: unit(row), heightMm: 1 / norm(row), areaMm2: area };
  });
  const isDistinct = (own: (typeof all)[number]) =>
    all.every((other) => other === own || angleBetween(own.normal, other.normal) > LEAST_ANCHOR_BEND);
  const large = all.filter(({ areaMm2 }) => areaMm2 >= LEAST_ANCHOR_SHARE * wholeMm2);
  const first = large.sort((a, b) => b.areaMm2 - a.areaMm2).find(isDistinct);
  if (first === undefined) return undefined;
  const second = large
    .map((facet) => ({ facet, sine: Math.sin(angleBetween(first.normal, facet.normal)) }))
    .sort((a, b) => b.sine * b.facet.areaMm2 - a.sine * a.facet.areaMm2)
    .find(({ facet, sine }) => sine >= LEAST_ANCHOR_SINE && isDistinct(facet));
  return second && [first, second.facet];
}
