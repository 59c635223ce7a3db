import fc from "fast-check";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";

/** Checks a property on `runs` random streams, the same ones every time. A failure names the stream's seed. */
export function forRandomCases(runs: number, check: (random: Random) => void): void {
  const property = fc.property(fc.noBias(fc.nat()), (seed) => check(seededRandom(seed)));
  fc.assert(property, { seed: 1, numRuns: runs, endOnFailure: true });
}
