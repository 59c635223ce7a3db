// A scanner's errors, from how its scans of one stone differ from one another. The reference only says which points
// lie on which facet: its own errors are the same in every scan, and drop out.
import { InputError } from "../errors.js";
import { Reason } from "../evidence/report.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { addScaled, dot, mean, subtract, zeros } from "../geometry/vector.js";
import type { Reading } from "../verdict/examine/readings.js";
import { type Examination, examine } from "../verdict/examine.js";
import { median, square, sum } from "../verdict/measure/statistics.js";
import { type PolicyOptions, policyFor } from "../verdict/policy-rule.js";
import { EVERYDAY } from "../verdict/rule.js";
import { PROFILE_FORMAT, type Profile } from "./profile.js";

const FEWEST_SCANS = 3;
/** Scans that differ by more than a scanner with these errors explains are not of one stone. */
const FIRST_GUESS = { noiseMm: 0.01, facetShiftMm: 0.005, facetTiltDegrees: 0.1, scaleError: 0.005 };
/** A scan that lies this many times further from the others than they do is of another stone. */
const ODD_ONE_OUT = 2.5;
/** No scanner is truer than this on a facet. Scans that agree more closely are copies of one measurement. */
const LEAST_SHIFT_MM = 0.0002;
const COPY_MM = 0.00002;
const NOISE_MARGIN = 1.1;
const FEWEST_FACETS = 12;

export interface NamedScan {
  readonly name: string;
  readonly points: PointSet;
}

export interface Calibration extends Profile {
  /** How one scan differs from the mean of all. The profile allows for two: the reference's and the later one. */
  readonly measured: {
    readonly scans: number;
    readonly facets: number;
    readonly noiseMm: number;
    readonly facetShiftMm: number;
    readonly facetTiltDegrees: number;
    /** From the smallest scan to the largest. */
    readonly scaleRange: number;
  };
}

/** One facet in one scan, with the pose, the size and the smooth distortion taken out. */
interface Seen {
  readonly shiftMm: number;
  readonly gradient: readonly number[];
  /** The mean square distance of the points from their middle, along one axis. */
  readonly spreadMm2: number;
  /** What the points' noise leaves in the shift, as a variance. */
  readonly noiseMm2: number;
  readonly shiftFreedom: number;
  readonly tiltFreedom: number;
}

export function calibrate(polytope: Polytope, dents: PolicyOptions, scans: readonly NamedScan[]): Calibration {
  if (scans.length < FEWEST_SCANS) {
    throw new InputError(`A calibration needs at least ${FEWEST_SCANS} scans of one stone, and better 5 or more.`);
  }
  const examineAll = (errors: PolicyOptions) => {
    const policy = policyFor(polytope, { ...errors, ...dents });
    return scans.map(({ points }) => examine(polytope, points, policy));
  };
  const rough = examineAll(FIRST_GUESS);
  for (const [at, examination] of rough.entries()) checkIsOfStone(examination, scans[at].name);
  // The fit weighs each facet by its errors, so it is made again with those that the first one showed.
  const { noiseMm, facetShiftMm, facetTiltDegrees } = calibrationOf(rough, scans);
  const again = { noiseMm, facetShiftMm: Math.max(facetShiftMm, EVERYDAY.facetShiftMm), facetTiltDegrees };
  return calibrationOf(examineAll({ ...FIRST_GUESS, ...again }), scans);
}

function checkIsOfStone({ outcome, reasons, isPlaced, comparison }: Examination, name: string): void {
  if (outcome === "rejected") throw notOneStone(name);
  if (isPlaced && comparison.facetTest.refit && (reasons & (Reason.coverage | Reason.instrument)) === 0) return;
  throw new InputError(`${name} does not show the whole stone clearly enough. Leave it out, or scan the stone again.`);
}

function notOneStone(name: string): InputError {
  return new InputError(`${name} is not of the same stone as the others. Give repeated scans of one stone.`);
}

function calibrationOf(examinations: readonly Examination[], scans: readonly NamedScan[]): Calibration {
  const seen = examinations.map(facetsSeen);
  const facets = [...seen[0].keys()].flatMap((facet) => {
    const each = seen.flatMap((scan) => scan.get(facet) ?? []);
    return each.length === scans.length ? [each] : [];
  });
  if (facets.length < FEWEST_FACETS) {
    throw new InputError(`The scans share only ${facets.length} well-measured facets. Calibrate with a brilliant.`);
  }
  checkAlike(facets, scans);
  const { shiftMm, tilt, freedom } = scatterOf(facets);
  const scales = examinations.map(({ survey }) => survey.placement.scale);
  const measured = {
    scans: scans.length,
    facets: facets.length,
    noiseMm: rounded(Math.max(...examinations.map(({ survey }) => survey.measuredNoiseMm))),
    facetShiftMm: rounded(shiftMm),
    facetTiltDegrees: rounded((tilt * 180) / Math.PI),
    scaleRange: rounded(Math.max(...scales) - Math.min(...scales)),
  };
  // Two scans differ by √2 times the error of one. The rest is two standard errors of the estimate.
  const factor = Math.SQRT2 * (1 + Math.sqrt(2 / freedom));
  const facetShiftMm = rounded(Math.max(factor * shiftMm, LEAST_SHIFT_MM));
  return {
    ...PROFILE_FORMAT,
    noiseMm: rounded(Math.max(NOISE_MARGIN * measured.noiseMm, facetShiftMm)),
    facetShiftMm,
    facetTiltDegrees: rounded(factor * measured.facetTiltDegrees),
    // An error that every scan shares does not show, so the everyday allowance stays.
    scaleError: rounded(Math.max(EVERYDAY.scaleError, 2 * measured.scaleRange)),
    measured,
  };
}

/** The true facets. The slivers of a girdle are cut up anew in every scan. */
function facetsSeen({ comparison: { facetTest, fits }, survey }: Examination): Map<number, Seen> {
  const readings = facetTest.refit?.residuals.filter(({ share }) => share === 1) ?? [];
  const seen = new Map<number, Seen>();
  for (const shift of readings.filter(({ kind }) => kind === "shift")) {
    const { slopes, count } = fits[shift.facet];
    const tilts = readings.filter(({ kind, facet }) => kind === "tilt" && facet === shift.facet);
    if (tilts.length < 2) continue;
    const average = (of: (tilt: Reading) => number) => sum(tilts.map(of)) / tilts.length;
    seen.set(shift.facet, {
      shiftMm: shift.valueMm,
      gradient: tilts.reduce(
        (total, { valueMm, spreadMm }, axis) => addScaled(total, valueMm / spreadMm, slopes[axis].direction),
        zeros(3),
      ),
      spreadMm2: 1 / average(({ spreadMm }) => 1 / square(spreadMm)),
      noiseMm2: square(survey.measuredNoiseMm) / count,
      shiftFreedom: shift.freedom,
      tiltFreedom: average(({ freedom }) => freedom),
    });
  }
  return seen;
}

/** The standard deviations of a facet's shift and tilt from scan to scan, less what noise accounts for. */
function scatterOf(facets: readonly (readonly Seen[])[]) {
  const kept = 1 - 1 / facets[0].length;
  const totals = { shifts: 0, shiftFreedom: 0, rises: 0, riseFreedomMm2: 0 };
  for (const scans of facets) {
    const shiftMm = sum(scans.map((seen) => seen.shiftMm)) / scans.length;
    const gradient = mean(scans.map((seen) => seen.gradient));
    for (const seen of scans) {
      const slope = subtract(seen.gradient, gradient);
      totals.shifts += square(seen.shiftMm - shiftMm) - kept * seen.shiftFreedom * seen.noiseMm2;
      totals.shiftFreedom += kept * seen.shiftFreedom;
      totals.rises += (seen.spreadMm2 * dot(slope, slope)) / 2 - kept * seen.tiltFreedom * seen.noiseMm2;
      totals.riseFreedomMm2 += kept * seen.tiltFreedom * seen.spreadMm2;
    }
  }
  return {
    shiftMm: Math.sqrt(Math.max(0, totals.shifts) / totals.shiftFreedom),
    tilt: Math.sqrt(Math.max(0, totals.rises) / totals.riseFreedomMm2),
    freedom: totals.shiftFreedom,
  };
}

/** A copy among the scans would make the scanner seem truer than it is, and a twin poorer. */
function checkAlike(facets: readonly (readonly Seen[])[], scans: readonly NamedScan[]): void {
  const apartMm = (a: number, b: number) =>
    Math.sqrt(sum(facets.map((seen) => square(seen[a].shiftMm - seen[b].shiftMm))) / facets.length);
  const pairs = scans.flatMap((_, a) => scans.slice(0, a).map((_, b) => ({ a, b, mm: apartMm(a, b) })));
  const copy = pairs.find(({ mm }) => mm < COPY_MM);
  if (copy) {
    const names = `${scans[copy.b].name} and ${scans[copy.a].name}`;
    throw new InputError(`${names} are one measurement. Lift the stone and set it down again for each scan.`);
  }
  for (const [at, { name }] of scans.entries()) {
    const others = pairs.filter(({ a, b }) => a !== at && b !== at).map(({ mm }) => mm);
    const own = pairs.filter(({ a, b }) => a === at || b === at).map(({ mm }) => mm);
    if (Math.min(...own) > ODD_ONE_OUT * Math.max(median(others), LEAST_SHIFT_MM)) throw notOneStone(name);
  }
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}
