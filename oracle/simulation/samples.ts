/** A small simulated parcel that goes from rough to shop, for trying the commands. The same on every machine. */

import { meshOf } from "../geometry/mesh.js";
import { applyPose } from "../geometry/pose.js";
import { seededRandom } from "../geometry/random.js";
import type { Mesh, PointSet, Polytope } from "../geometry/types.js";
import { centred, perturb } from "./alter.js";
import { marquise, roundBrilliant } from "./cuts.js";
import { EVERYDAY_INSTRUMENT, type Instrument, measureWith } from "./instrument.js";
import { withNewCrown } from "./recut.js";
import { hollowRough, scanMesh } from "./rough.js";
import { randomPose } from "./scan.js";

const CUTTING_ERROR = { degrees: 0.15, shiftMm: 0.008 };
const FINE = { noiseMm: 0.001, facetDegrees: 0.01, facetShiftMm: 0.0004 };
const REPEATS = 5;

export interface Sample {
  /** With no extension. */
  readonly name: string;
  readonly about: string;
  readonly shape: Mesh | PointSet;
}

export function simulateSamples(): Sample[] {
  const random = seededRandom(114);
  const posed = (points: PointSet) => applyPose(randomPose(random, 3), points);
  const scanOf = (stone: Polytope, instrument: Instrument = EVERYDAY_INSTRUMENT) =>
    posed(measureWith(stone, random, instrument));
  const rough = hollowRough(random);
  const designs = [roundBrilliant(), roundBrilliant(), marquise({ lengthMm: 16, widthMm: 6 })];
  const [stone, twin, long] = designs.map((design) => centred(perturb(design, random, CUTTING_ERROR)));
  const roughScan = posed(scanMesh(rough, random, { count: 40_000, noiseMm: 0.0015 }));
  return [
    { name: "rough", about: "a hollow rough", shape: rough },
    { name: "rough-scan", about: "a later scan of it", shape: roughScan },
    { name: "stone", about: "a brilliant that was cut from it", shape: meshOf(stone) },
    { name: "scan", about: "that brilliant, standing on its table in another scanner", shape: scanOf(stone) },
    { name: "arrival", about: "and again, when it reaches the shop", shape: scanOf(stone) },
    { name: "twin", about: "another stone cut to the same design", shape: scanOf(twin) },
    {
      name: "recut",
      about: "the brilliant with a new crown and girdle",
      shape: scanOf(withNewCrown(stone, random), FINE),
    },
    { name: "too-long", about: "a marquise that cannot have come from the rough", shape: meshOf(long) },
    ...Array.from({ length: REPEATS }, (_, run) => ({
      name: `repeat-${run + 1}`,
      about: "the brilliant on a fine scanner, for calibrate",
      shape: scanOf(stone, FINE),
    })),
  ];
}
