import { describe, expect, it } from "vitest";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { chanceOf, MOST_CHANCE } from "../../oracle/lookup/compare.js";
import { RecutTest } from "../../oracle/lookup/recut.js";
import { specimenOfReference, specimenOfScan } from "../../oracle/lookup/specimen.js";
import { mirrored, scaled } from "../../oracle/simulation/alter.js";
import { marquise, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { recut, withNewCrown } from "../../oracle/simulation/recut.js";
import { cutTo, scanOf } from "../support/parcel.js";

const random = seededRandom(7);
const design = roundBrilliant();
const stone = cutTo(design, random);
const disguised = withNewCrown(stone, random);
const test = new RecutTest(specimenOfScan(scanOf(disguised, random, 20_000)));
const testOf = (model) => new RecutTest(specimenOfReference(canonicalReference(model)));

describe("the recut test", () => {
  it("names the pavilion's facets, and the volume lost, under a new crown and girdle", () => {
    const agreement = test.agreementWith(stone);
    const pavilion = [...stone.facets.keys()].filter(
      (facet) => stone.rows[3 * facet + 2] < -0.2 * Math.hypot(...stone.rows.subarray(3 * facet, 3 * facet + 3)),
    );
    expect(agreement.untouched).toEqual(pavilion);
    expect(chanceOf(agreement, 1_000_000)).toBeLessThan(1e-9);
    expect((stone.volume - agreement.volumeMm3) / (stone.volume - disguised.volume)).toBeCloseTo(1, 1);
  });

  it("finds untouched facets that are scattered over a fancy cut", () => {
    const fancy = cutTo(marquise(), random);
    const agreement = testOf(recut(fancy, random, () => random.uniform() < 0.5)).agreementWith(fancy);
    expect(chanceOf(agreement, 1000)).toBeLessThan(MOST_CHANCE);
    expect(agreement.polished).toBeGreaterThan(10);
  });

  it("reports none of many other stones of the design, though the scan fits inside them", () => {
    const others = Array.from({ length: 30 }, () => test.agreementWith(cutTo(design, random)));
    expect(others.filter((agreement) => agreement !== undefined)).toEqual([]);
  });

  it("does not take a stone's mirror image for it", () => {
    expect(test.agreementWith(mirrored(stone))).toBeUndefined();
  });

  it("gives no weight to facets that agree because two stones are both perfect", () => {
    expect(testOf(scaled(design, 0.97)).agreementWith(design)).toBeUndefined();
    expect(testOf(withNewCrown(design, random)).agreementWith(design)).toBeUndefined();
  });

  it("does not call a stone a recut of what was cut from it", () => {
    expect(testOf(stone).agreementWith(disguised)).toBeUndefined();
  });

  it("allows for the number of stones searched", () => {
    const agreement = test.agreementWith(stone);
    expect(chanceOf(agreement, 5000) / chanceOf(agreement, 5)).toBeCloseTo(1000);
  });
});
