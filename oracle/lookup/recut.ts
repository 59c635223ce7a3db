import { applied, transposed } from "../geometry/matrix.js";
import { relativeTo } from "../geometry/points.js";
import type { Polytope } from "../geometry/types.js";
import { addScaled, dot, norm, rowAt, subtract, unit, type Vector } from "../geometry/vector.js";
import { sampleOf } from "../verdict/measure/sample.js";
import { square, sum } from "../verdict/measure/statistics.js";
import { DEGREE } from "./directions.js";
import { type Instrument, type Odds, oddsOf, type Pair } from "./recut/odds.js";
import { seatOf } from "./recut/seat.js";
import { FEWEST_PAIRS, type OldFacet, type Turn, TurnFinder } from "./recut/turns.js";
import { MAIN_TERMS, responsesAt } from "./smooth-errors.js";
import type { Face } from "./specimen/faces.js";
import type { Form, Specimen } from "./specimen.js";

/** Smaller facets are mostly a girdle's, which are ground together and so are no independent witnesses. */
const LEAST_FACET_SHARE = 0.003;
const FREE_POSE = { shiftMm: 0.05, turn: 0.01 };
/** The scanner is not known, so the ratio is the mean over a fine one, an everyday one and a coarse one. */
const INSTRUMENTS: readonly Instrument[] = [
  { ...FREE_POSE, facetShiftMm: 0.0004, facetTilt: 0.01 * DEGREE, affine: 0.001, offsetMm: 0.002, warpMm: 0.0005 },
  { ...FREE_POSE, facetShiftMm: 0.0007, facetTilt: 0.02 * DEGREE, affine: 0.0015, offsetMm: 0.003, warpMm: 0.002 },
  { ...FREE_POSE, facetShiftMm: 0.0015, facetTilt: 0.04 * DEGREE, affine: 0.0015, offsetMm: 0.003, warpMm: 0.001 },
];
/** A quick fit of the main terms must give this logarithm of the ratio for the whole fit to be worth its time. */
const PROMISING = 2;
/** Short of this, no number of stones searched would let an agreement be reported. */
const NOTABLE = 6;
/** What an instrument can add to a stone, before it is fitted out: a share of the radius, and a length. */
const PROUD_SHARE = 0.004;
const PROUD_MM = 0.012;
const MOST_GROWTH = 0.03;
/** The share of the points that may lie outside the old stone, as dust. */
const MOST_OUTSIDE = 0.01;
/** A face has been polished down when it lies this far inside, and is larger than the bevel of a rounded edge. */
const POLISHED_MM = 0.006;
const LEAST_POLISHED_SHARE = 0.001;

/** Facets of a registered stone that the specimen, which lies within that stone, still has. */
export interface Agreement {
  /** The natural logarithm of how many times likelier they are on that stone than on another of its design. */
  readonly logOdds: number;
  /** Their places in the reference. */
  readonly untouched: readonly number[];
  /** How many of the specimen's faces lie inside the old surface, and the depth of the deepest. */
  readonly polished: number;
  readonly deepestMm: number;
  /** The specimen's volume, as the reference's instrument would have measured it. */
  readonly volumeMm3: number;
}

interface Placing extends Odds {
  readonly turn: Turn;
  /** Where the old centroid lies in the specimen's frame. */
  readonly centre: Vector;
  readonly facets: readonly OldFacet[];
}

/** Tests one specimen against many stones that it may have been cut from. */
export class RecutTest {
  private readonly form: Form;
  private readonly faces: readonly Face[];
  private readonly responses: readonly Float64Array[][];
  private readonly finder: TurnFinder;
  private readonly proudMm: number;

  constructor(private readonly specimen: Specimen) {
    this.form = specimen.form();
    const { faces, areaMm2, radiusMm } = this.form;
    this.faces = faces.filter((face) => face.spans.length > 0 && face.areaMm2 > (LEAST_FACET_SHARE / 2) * areaMm2);
    this.responses = this.faces.map(({ middle, normal, spans }) => {
      const at = (span: Vector, side: number) => responsesAt(addScaled(middle, side, span), normal, radiusMm);
      const rises = spans.map((span) => Float64Array.from(subtract(at(span, 1), at(span, -1)), (rise) => rise / 2));
      return [responsesAt(middle, normal, radiusMm), ...rises];
    });
    this.finder = new TurnFinder(this.faces);
    this.proudMm = PROUD_MM + PROUD_SHARE * radiusMm;
  }

  /** `dentMm` is how far the old stone's true surface lay inside its reference. */
  agreementWith(old: Polytope, dentMm = 0): Agreement | undefined {
    if (this.faces.length < FEWEST_PAIRS || this.form.solid.volume > (1 + MOST_GROWTH) * old.volume) return undefined;
    const facets = largeFacetsOf(old);
    const turns = this.finder.turnsFrom(facets);
    const [best, ...others] = this.placings(facets, turns);
    if (best === undefined || best.logRatio < NOTABLE) return undefined;
    // A stone that agrees as well when turned or mirrored agrees by its design, so only the excess counts.
    const image = facets.map((facet) => ({ ...facet, normal: [-facet.normal[0], facet.normal[1], facet.normal[2]] }));
    const rivals = [
      ...others.filter(({ turn }) => dot(turn.rotation, best.turn.rotation) < 1 + 2 * Math.cos(2 * DEGREE)),
      ...this.placings(image, this.finder.turnsFrom(image)),
    ];
    const logOdds = best.logRatio - Math.max(0, ...rivals.map(({ logRatio }) => logRatio)) - Math.log(turns.length);
    if (logOdds < NOTABLE || !this.liesWithin(old, best)) return undefined;
    const untouched = best.facets.filter((_, at) => best.untouched[at] > 0.5).map(({ index }) => index);
    return { logOdds, untouched: untouched.sort((a, b) => a - b), ...this.lossesOf(old, best, dentMm) };
  }

  /** Best first. */
  private placings(old: readonly OldFacet[], turns: readonly Turn[]): Placing[] {
    return turns.flatMap((turn) => this.placing(old, turn) ?? []).sort((a, b) => b.logRatio - a.logRatio);
  }

  private placing(old: readonly OldFacet[], turn: Turn): Placing | undefined {
    // Two old facets can have nearly one normal, and a face is a witness only once.
    const paired = [...old.keys()].filter((at) => turn.faces[at] >= 0 && turn.faces.indexOf(turn.faces[at]) === at);
    const axes = [0, 3, 6].map((start) => turn.rotation.slice(start, start + 3));
    const planes = new Float64Array(4 * paired.length);
    const normals = paired.map((at) => axes.map((axis) => dot(axis, old[at].normal)));
    for (const [row, at] of paired.entries()) {
      const normal = normals[row];
      planes.set(normal, 4 * row);
      planes[4 * row + 3] = dot(normal, this.faces[turn.faces[at]].middle) - old[at].heightMm;
    }
    const centre = seatOf(planes, this.proudMm);
    if (centre === undefined) return undefined;
    const pairs = paired.map((at, row): Pair => {
      const { spans, errorMm } = this.faces[turn.faces[at]];
      const normal = normals[row];
      const readingsMm = [planes[4 * row + 3] - dot(normal, centre), dot(normal, spans[0]), dot(normal, spans[1])];
      return { readingsMm, responses: this.responses[turn.faces[at]], spansMm: spans.map(norm), errorMm };
    });
    const { radiusMm } = this.form;
    if (!(oddsOf(pairs, INSTRUMENTS[2], radiusMm, MAIN_TERMS).logRatio > PROMISING)) return undefined;
    const [odds] = INSTRUMENTS.map((each) => oddsOf(pairs, each, radiusMm)).sort((a, b) => b.logRatio - a.logRatio);
    const logRatio = odds.logRatio - Math.log(INSTRUMENTS.length);
    return { ...odds, logRatio, turn, centre, facets: paired.map((at) => old[at]) };
  }

  private liesWithin(old: Polytope, placing: Placing): boolean {
    const { coordinates } = relativeTo(sampleOf(this.specimen.points(), 2000), this.form.solid.centroid);
    const outside = this.heightsOver(old, placing, coordinates).filter((mm) => mm > this.proudMm);
    return outside.length <= (MOST_OUTSIDE * coordinates.length) / 3;
  }

  private lossesOf(old: Polytope, placing: Placing, dentMm: number) {
    const { faces, solid, areaMm2, radiusMm } = this.form;
    const heightsMm = this.heightsOver(
      old,
      placing,
      Float64Array.from(faces.flatMap(({ middle }) => Array.from(middle))),
    );
    const smoothMm = faces.map(({ middle, normal }) => dot(responsesAt(middle, normal, radiusMm), placing.terms));
    const depthsMm = faces.flatMap((face, at) => {
      const depthMm = smoothMm[at] - heightsMm[at];
      const isSure = depthMm > dentMm + Math.sqrt(square(POLISHED_MM) + square(4 * face.errorMm));
      return isSure && face.spans.length > 0 && face.areaMm2 > LEAST_POLISHED_SHARE * areaMm2 ? [depthMm] : [];
    });
    return {
      polished: depthsMm.length,
      deepestMm: Math.max(0, ...depthsMm),
      volumeMm3: solid.volume - sum(faces.map((face, at) => face.areaMm2 * smoothMm[at])),
    };
  }

  /** How far each of the specimen's places stands out of the old stone. */
  private heightsOver({ rows }: Polytope, { turn, centre }: Placing, places: Float64Array): number[] {
    const shifted = places.map((mm, at) => mm - centre[at % 3]);
    const inOld = applied(transposed(turn.rotation, 3), shifted, 3);
    const heightsMm = new Array<number>(places.length / 3).fill(-Infinity);
    for (let row = 0; row < rows.length; row += 3) {
      const [x, y, z] = rows.subarray(row, row + 3);
      const heightMm = 1 / Math.hypot(x, y, z);
      for (let at = 0; at < inOld.length; at += 3) {
        const mm = (x * inOld[at] + y * inOld[at + 1] + z * inOld[at + 2] - 1) * heightMm;
        if (mm > heightsMm[at / 3]) heightsMm[at / 3] = mm;
      }
    }
    return heightsMm;
  }
}

/** Largest first. */
function largeFacetsOf({ facets, rows }: Polytope): OldFacet[] {
  const wholeMm2 = sum(facets.map(({ area }) => area));
  return [...facets.keys()]
    .filter((index) => facets[index].area >= LEAST_FACET_SHARE * wholeMm2)
    .sort((a, b) => facets[b].area - facets[a].area)
    .map((index) => {
      const row = rowAt(rows, index, 3);
      return { index, normal: unit(row), heightMm: 1 / norm(row), areaMm2: facets[index].area };
    });
}
