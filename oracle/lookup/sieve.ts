import { dot } from "../geometry/vector.js";
import { angleBetween } from "./directions.js";
import { Template, tiltSpreadOf } from "./sieve/template.js";
import { FIELDS, Field, LEAST_ANCHOR_SINE, SIGNATURE_BYTES } from "./signature.js";
import type { Form, Specimen } from "./specimen.js";

/** A face may come out this much smaller than its facet, where a scan rounds or misses the facet's tips. */
const LEAST_AREA_SHARE = 0.4;
/** What the instrument's affine error and warp do to an angle, in radians, and to a height, in the stone's radii. */
const ANGLE_ERROR = 0.006;
const HEIGHT_SHARE = 0.012;
const HEIGHT_MM = 0.02;
const SPREADS = 4;
/** A stone that passed on its girths alone comes after all that passed on their radii. */
const GIRTHS_ONLY = 100;

/** Signatures laid end to end, from a multiple of four bytes, and whose each is. */
export interface Page<Key> {
  readonly keys: readonly Key[];
  readonly signatures: Uint8Array;
}

/** The stones that the verdict might accept the specimen as, likeliest first. */
export function shortList<Key>(specimen: Specimen, pages: Iterable<Page<Key>>): Key[] {
  const listed: { key: Key; misfit: number }[] = [];
  let anchors: Anchors | undefined;
  for (const { keys, signatures } of pages) {
    const { buffer, byteOffset, byteLength } = signatures;
    const fields = new Float32Array(buffer, byteOffset, byteLength / 4);
    const radii = new Uint16Array(buffer, byteOffset, byteLength / 2);
    for (let place = 0; place < keys.length; place++) {
      const at = (place * SIGNATURE_BYTES) / 4;
      let misfit = GIRTHS_ONLY + girthMisfit(specimen.girths(), fields, at);
      if (misfit < Infinity && fields[at + Field.angle] > 0) {
        anchors ??= new Anchors(specimen.form());
        misfit = anchors.misfitOf(fields, radii, at);
      }
      if (misfit < Infinity) listed.push({ key: keys[place], misfit });
    }
  }
  return listed.sort((a, b) => a.misfit - b.misfit).map(({ key }) => key);
}

function girthMisfit({ least, most, mayHaveGaps }: ReturnType<Specimen["girths"]>, fields: Float32Array, at: number) {
  const underMm = fields[at + Field.underMm] + (mayHaveGaps ? fields[at + Field.gapMm] : 0);
  let misfit = 0;
  for (let axis = 0; axis < 3; axis++) {
    const girthMm = fields[at + Field.girths + axis];
    if (least[axis] > girthMm + fields[at + Field.overMm] || most[axis] < girthMm - underMm) return Infinity;
    misfit += Math.abs((least[axis] + most[axis]) / 2 - girthMm);
  }
  return misfit;
}

/** Tries each pair of the specimen's faces that could be a signature's anchors. Like stones need the same few pairs. */
class Anchors {
  private readonly areasMm2: Float64Array;
  private readonly heightsMm: Float64Array;
  private readonly heightErrorsMm: Float64Array;
  private readonly angles: Float64Array;
  private readonly angleErrors: Float64Array;
  private readonly templates: (Template | undefined)[];

  constructor(private readonly form: Form) {
    const { faces, radiusMm } = form;
    const pairs = faces.flatMap((first) => faces.map((second) => [first, second]));
    this.templates = pairs.map(() => undefined);
    this.areasMm2 = Float64Array.from(faces, ({ areaMm2 }) => areaMm2);
    this.heightsMm = Float64Array.from(faces, ({ normal, middle }) => dot(normal, middle));
    this.heightErrorsMm = Float64Array.from(
      faces,
      (face) => HEIGHT_MM + HEIGHT_SHARE * radiusMm + SPREADS * (face.errorMm + face.tiltError * radiusMm),
    );
    this.angles = Float64Array.from(pairs, ([first, second]) => {
      const angle = angleBetween(first.normal, second.normal);
      return Math.sin(angle) > LEAST_ANCHOR_SINE / 2 ? angle : Infinity;
    });
    this.angleErrors = Float64Array.from(
      pairs,
      ([first, second]) => ANGLE_ERROR + SPREADS * Math.hypot(tiltSpreadOf(first), tiltSpreadOf(second)),
    );
  }

  misfitOf(fields: Float32Array, radii: Uint16Array, at: number): number {
    const { areasMm2, heightsMm, heightErrorsMm, angles, angleErrors } = this;
    const count = areasMm2.length;
    const looseness = fields[at + Field.looseness];
    const leastFirstMm2 = LEAST_AREA_SHARE * fields[at + Field.areasMm2];
    const leastSecondMm2 = LEAST_AREA_SHARE * fields[at + Field.areasMm2 + 1];
    const angle = fields[at + Field.angle];
    const secondMm = fields[at + Field.heightsMm + 1];
    const unitMm = fields[at + Field.radiusUnitMm];
    let least = Infinity;
    for (let first = 0; first < count && areasMm2[first] >= leastFirstMm2; first++) {
      if (Math.abs(heightsMm[first] - fields[at + Field.heightsMm]) > looseness * heightErrorsMm[first]) continue;
      for (let second = 0; second < count && areasMm2[second] >= leastSecondMm2; second++) {
        const pair = first * count + second;
        if (Math.abs(angles[pair] - angle) > looseness * angleErrors[pair]) continue;
        if (Math.abs(heightsMm[second] - secondMm) > looseness * heightErrorsMm[second]) continue;
        const template = this.templates[pair] ?? this.newTemplate(pair);
        const misfit = template.misfitOf(radii, 2 * (at + FIELDS), unitMm, looseness);
        if (misfit < least) least = misfit;
      }
    }
    return least;
  }

  private newTemplate(pair: number): Template {
    const { faces } = this.form;
    const template = new Template(this.form, faces[Math.floor(pair / faces.length)], faces[pair % faces.length]);
    this.templates[pair] = template;
    return template;
  }
}
