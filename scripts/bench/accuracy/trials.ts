import type { Outcome } from "../../../oracle/evidence/report.js";
import { applyPose } from "../../../oracle/geometry/pose.js";
import type { Random } from "../../../oracle/geometry/random.js";
import type { Polytope } from "../../../oracle/geometry/types.js";
import { centred, perturb, scaled } from "../../../oracle/simulation/alter.js";
import {
  baguette,
  emerald,
  marquise,
  ovalBrilliant,
  princess,
  roundBrilliant,
} from "../../../oracle/simulation/cuts.js";
import { EVERYDAY_INSTRUMENT, type Instrument, measureWith } from "../../../oracle/simulation/instrument.js";
import { randomPose } from "../../../oracle/simulation/scan.js";
import { type Examination, examine } from "../../../oracle/verdict/examine.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";

export const POINTS = 4000;
const NOISE = { noiseMm: 0.0015 };

export const CUTS: Readonly<Record<string, Polytope>> = {
  "Round brilliant": roundBrilliant(),
  Oval: ovalBrilliant(),
  Marquise: marquise(),
  Emerald: emerald(),
  Princess: princess(),
  Baguette: baguette(),
};

export const EVERYDAY = "Everyday: ten small faults, table unseen";
export const FINE = "Noise alone";
export const FACET_MODEL = "A facet model good to 2 µm";

export const INSTRUMENTS: Readonly<Record<string, Instrument>> = {
  [EVERYDAY]: EVERYDAY_INSTRUMENT,
  [FINE]: NOISE,
  "0.2% out of scale": { ...NOISE, scaleError: 0.002 },
  "A coating of 3 µm": { ...NOISE, offsetMm: 0.003 },
  "Edges read 3 µm in": { ...NOISE, offsetMm: -0.003 },
  "A spindle 0.2% long that leans": { ...NOISE, stretch: 0.002, lean: 0.002 },
  "A warp of 3 µm": { ...NOISE, warpMm: 0.003 },
  "Edges rounded for 0.1 mm": { ...NOISE, roundingMm: 0.1 },
  "A ripple of 2 µm": { ...NOISE, rippleMm: 0.002 },
  "Passes 5 µm apart": { ...NOISE, passesMm: 0.005 },
  "A grid of 20 µm": { ...NOISE, gridMm: 0.02 },
  [FACET_MODEL]: { facetDegrees: 0.04, facetShiftMm: 0.002 },
};

export type Tally = Record<Outcome, number>;

/** A stone cut to a design as well as a good cutter can, at from 0.8 to 1.25 times its size. */
export function cutTo(design: Polytope, random: Random): Polytope {
  return centred(perturb(scaled(design, random.uniform(0.8, 1.25)), random, { degrees: 0.1, shiftMm: 0.005 }));
}

export function twinOf(stone: Polytope, random: Random, shiftUm: number, degreesPerUm: number): Polytope {
  return perturb(stone, random, { degrees: degreesPerUm * shiftUm, shiftMm: shiftUm / 1000 });
}

/** With nothing stated. Only the outcome is wanted, so the search for the least width is left out. */
export function examined(stone: Polytope, inHand: Polytope, random: Random, instrument: Instrument): Examination {
  const points = applyPose(randomPose(random, 3), measureWith(inHand, random, instrument, POINTS));
  return examine(stone, points, policyFor(stone));
}

export function tallyOf(outcomes: readonly Outcome[]): Tally {
  const count = (outcome: Outcome) => outcomes.filter((each) => each === outcome).length;
  return { accepted: count("accepted"), inconclusive: count("inconclusive"), rejected: count("rejected") };
}
