import { seededRandom } from "../../../oracle/geometry/random.js";
import { chanceOf, MOST_CHANCE } from "../../../oracle/lookup/compare.js";
import { RecutTest } from "../../../oracle/lookup/recut.js";
import { specimenOfScan } from "../../../oracle/lookup/specimen.js";
import { EVERYDAY_INSTRUMENT } from "../../../oracle/simulation/instrument.js";
import { recut } from "../../../oracle/simulation/recut.js";
import { markdownTable } from "../table.js";
import { cpuSeconds, scanOf, stoneNumbered } from "./parcel.js";

const SHARES = [0.2, 0.4, 0.6, 0.7, 0.8];
const INSTRUMENTS = [{ noiseMm: 0.0015 }, EVERYDAY_INSTRUMENT];
/** The chance allows for this many stolen stones. */
const STOLEN = 1000;
/** Each recut is also tested against this many other stones, all of its own design. */
const OTHERS = 20;

/** Recall against the share of facets touched, and how often another stone is reported. */
export async function recutTable(trials: number): Promise<string> {
  const random = seededRandom(2);
  const others = Array.from({ length: OTHERS }, (_, other) => stoneNumbered(20 * (other + 1)));
  let [id, strongest, seconds] = [1000, 0, 0];
  const rows: (string | number)[][] = [];
  for (const share of SHARES) {
    const found = INSTRUMENTS.map(() => 0);
    for (let trial = 0; trial < trials * INSTRUMENTS.length; trial++) {
      id += 20;
      const stone = stoneNumbered(id);
      const instrument = trial % INSTRUMENTS.length;
      const disguised = recut(stone, random, () => random.uniform() < share);
      const test = new RecutTest(specimenOfScan(scanOf(disguised, random, INSTRUMENTS[instrument])));
      const agreement = test.agreementWith(stone);
      if (agreement && chanceOf(agreement, STOLEN) <= MOST_CHANCE) found[instrument]++;
      seconds += await cpuSeconds(() => {
        strongest = Math.max(strongest, ...others.map((other) => test.agreementWith(other)?.logOdds ?? 0));
      });
    }
    rows.push([`${100 * share}%`, ...found.map((count) => `${count} of ${trials}`)]);
  }
  const pairs = SHARES.length * INSTRUMENTS.length * trials * OTHERS;
  const least = strongest === 0 ? "none agreed notably" : `the least chance was ${Math.exp(-strongest).toPrecision(1)}`;
  return [
    markdownTable(["Facets touched", "Found, noise alone", "Found, everyday instrument"], rows),
    `Of ${pairs} tests against other stones of the design, ${least}. Each took ${((1000 * seconds) / pairs).toFixed(1)} ms.`,
  ].join("\n\n");
}
