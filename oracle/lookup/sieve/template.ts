import { applied, transposed } from "../../geometry/matrix.js";
import { dot, dotRow, norm, rowAt, scale, subtract, type Vector } from "../../geometry/vector.js";
import { square } from "../../verdict/measure/statistics.js";
import { factorInPlace } from "../cholesky.js";
import { angleBetween, DEGREE, frameOf } from "../directions.js";
import { PROBE_DIRECTIONS, PROBES } from "../signature.js";
import { responsesAt, termSpreadsMm } from "../smooth-errors.js";
import { type Face, SAME_FACE } from "../specimen/faces.js";
import type { Form } from "../specimen.js";

// These standard deviations are about the most that the verdict accepts, so an accepted scan lies well within them.
const FACET_SHIFT_MM = 0.0015;
const FACET_TILT = 0.05 * DEGREE;
const PROBE_MM = 0.0007;
const INSTRUMENT = { shiftMm: 0.012, affine: 0.002, offsetMm: 0.005, warpMm: 0.0045 };
/** A probe nearer an edge than this, and than the frame's error, may lie on another facet in the reference. */
const CLEARANCE_MM = 0.015;
const MOST_PROBES = 64;
/** One face that was fitted wrongly counts for no more than this many errors. */
const MOST_ERRORS = 3.5;
/** The sum of k squared errors, whose mean is at most k for the same stone, may reach 2k and this. */
const ALLOWANCE = 20;

interface Probe {
  readonly index: number;
  readonly face: Face;
  readonly place: Vector;
  /** From the middle of its face. */
  readonly offset: Vector;
}

/** The standard deviation of the normal of a face, as against the same facet of its reference. */
export function tiltSpreadOf(face: Face): number {
  return Math.hypot(face.tiltError, FACET_TILT, (2 * FACET_SHIFT_MM) / Math.sqrt(face.areaMm2));
}

/**
 * The radii that a signature must have if two faces of the scan are its anchors. The errors of the frame and of the
 * instrument move neighbouring radii together, so each radius is judged against what those before it predict, and
 * another stone shows within a dozen or two.
 */
export class Template {
  private readonly indices: Uint8Array;
  /**
   * A row for each probe: what its radius and 1 are multiplied by to give its deviation, then what each earlier error
   * predicts of that. All are over the spread that is left, so the row gives the probe's error with no division.
   */
  private readonly rows: Float64Array;
  private readonly errors: Float64Array;

  constructor(form: Form, first: Face, second: Face) {
    const sine = Math.sin(angleBetween(first.normal, second.normal));
    const turn = Math.hypot(tiltSpreadOf(first), tiltSpreadOf(second), INSTRUMENT.affine) / sine;
    const directions = applied(transposed(frameOf(first.normal, second.normal), 3), PROBE_DIRECTIONS, 3);
    const probes = inOrder(probesOf(form, directions, CLEARANCE_MM + 1.5 * turn * form.radiusMm));
    this.indices = Uint8Array.from(probes, ({ index }) => index);
    const lower = factorInPlace(covarianceOf(probes, turn, form.radiusMm), probes.length);
    this.rows = new Float64Array((probes.length * (probes.length + 3)) / 2);
    let at = 0;
    for (const [row, { face, place }] of probes.entries()) {
      const diagonal = row * probes.length + row;
      this.rows[at++] = dot(face.normal, place) / norm(place) / lower[diagonal];
      this.rows[at++] = dot(face.normal, face.middle) / lower[diagonal];
      for (let before = diagonal - row; before < diagonal; before++) this.rows[at++] = lower[before] / lower[diagonal];
    }
    this.errors = new Float64Array(probes.length);
  }

  /** The mean squared error of the radii that begin at `start`, or Infinity once they cannot be this stone's. */
  misfitOf(radii: Uint16Array, start: number, unitMm: number, looseness: number): number {
    const { indices, rows, errors } = this;
    const count = indices.length;
    const strictness = 1 / looseness;
    let total = 0;
    for (let probe = 0, at = 0; probe < count; probe++) {
      let error = (radii[start + indices[probe]] * unitMm * rows[at] - rows[at + 1]) * strictness;
      at += 2;
      for (let before = 0; before < probe; before++) error -= rows[at++] * errors[before];
      // Half the difference of two distances clamps with no branch, and here a branch would be a toss of a coin.
      error = (Math.abs(error + MOST_ERRORS) - Math.abs(error - MOST_ERRORS)) / 2;
      errors[probe] = error;
      total += error * error;
      if (total > 2 * probe + ALLOWANCE) return Infinity;
    }
    return (total + 1) / (count + 1);
  }
}

function probesOf({ faces, solid }: Form, directions: Float64Array, clearanceMm: number): Probe[] {
  const rows = Float64Array.from(faces.flatMap(({ normal, middle }) => scale(normal, 1 / dot(normal, middle))));
  const probes: Probe[] = [];
  for (let index = 0; index < PROBES; index++) {
    const direction = rowAt(directions, index, 3);
    let face: Face | undefined;
    let nearest = 0;
    for (let at = 0; at < faces.length; at++) {
      const nearness = dotRow(rows, at, direction);
      if (nearness <= nearest) continue;
      face = faces[at];
      nearest = nearness;
    }
    if (face === undefined || face.spans.length === 0) continue;
    const place = scale(direction, 1 / nearest);
    if (isClear(solid.rows, face, place, clearanceMm)) {
      probes.push({ index, face, place, offset: subtract(place, face.middle) });
    }
  }
  return probes;
}

/** Whether every other plane of the solid, slivers included, meets the face further off than the clearance. */
function isClear(rows: Float64Array, { normal }: Face, place: Vector, clearanceMm: number): boolean {
  for (let at = 0; at < rows.length; at += 3) {
    const x = rows[at];
    const y = rows[at + 1];
    const z = rows[at + 2];
    const inverse = 1 / Math.sqrt(x * x + y * y + z * z);
    const bend = 2 - 2 * inverse * (x * normal[0] + y * normal[1] + z * normal[2]);
    const depthMm = (1 - x * place[0] - y * place[1] - z * place[2]) * inverse;
    if (bend > square(1.5 * SAME_FACE) && depthMm < clearanceMm * Math.sqrt(bend)) return false;
  }
  return true;
}

/** One probe on each face, outward from a large one, and then those that only see a face's tilt. */
function inOrder(probes: readonly Probe[]): Probe[] {
  const central = probes.toSorted((a, b) => norm(a.offset) - norm(b.offset));
  const firsts = central.filter((probe) => central.find(({ face }) => face === probe.face) === probe);
  const others = central.filter((probe) => !firsts.includes(probe)).reverse();
  const origin = firsts.toSorted((a, b) => b.face.areaMm2 - a.face.areaMm2)[0]?.place;
  firsts.sort((a, b) => norm(subtract(a.place, origin)) - norm(subtract(b.place, origin)));
  return [...firsts, ...others].slice(0, MOST_PROBES);
}

function covarianceOf(probes: readonly Probe[], turn: number, radiusMm: number): Float64Array {
  // A stone of a few carats is measured with a larger field, and so with a larger warp.
  const size = Math.max(1, radiusMm / 3);
  const errors = { ...INSTRUMENT, turn, shiftMm: size * INSTRUMENT.shiftMm, warpMm: size * INSTRUMENT.warpMm };
  const spreads = termSpreadsMm(errors, radiusMm);
  const responses = probes.map(({ place, face }) =>
    responsesAt(place, face.normal, radiusMm).map((response, term) => response * spreads[term]),
  );
  const covariance = new Float64Array(square(probes.length));
  for (const [row, { face, offset }] of probes.entries()) {
    for (let column = 0; column <= row; column++) {
      const shared = probes[column].face === face ? faceCovariance(face, offset, probes[column].offset) : 0;
      const own = row === column ? square(PROBE_MM) : 0;
      covariance[row * probes.length + column] = dot(responses[row], responses[column]) + shared + own;
    }
  }
  return covariance;
}

function faceCovariance({ spans, errorMm }: Face, here: Vector, there: Vector): number {
  const leverage = spans.reduce((sum, span) => sum + (dot(span, here) * dot(span, there)) / square(dot(span, span)), 1);
  return square(FACET_SHIFT_MM) + square(FACET_TILT) * dot(here, there) + square(errorMm) * leverage;
}
