import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { sampleSurface } from "../../oracle/geometry/mesh.js";
import { pointCount, pointsAt } from "../../oracle/geometry/points.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { loadReference } from "../../oracle/loading/load-reference.js";
import { referenceOf } from "../../oracle/loading/reference-of.js";
import { shortList } from "../../oracle/lookup/sieve.js";
import { signatureOf } from "../../oracle/lookup/signature.js";
import { specimenOfScan } from "../../oracle/lookup/specimen.js";
import { identifyPoints, specimenOf } from "../../oracle/offline/identify.js";
import { scaled } from "../../oracle/simulation/alter.js";
import {
  emerald,
  manyFacetedBrilliant,
  marquise,
  ovalBrilliant,
  princess,
  roundBrilliant,
} from "../../oracle/simulation/cuts.js";
import { measureWith } from "../../oracle/simulation/instrument.js";
import { hollowRough } from "../../oracle/simulation/rough.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { box, randomDirection, roughStone } from "../../oracle/simulation/shapes.js";
import { examine } from "../../oracle/verdict/examine.js";
import { cutTo, knownOf, scanOf } from "../support/parcel.js";
import { forRandomCases } from "../support/seeded.js";

const SCANNER = "../shared/data/scanner";
const RUNS = 24;
const DESIGNS = [
  roundBrilliant(),
  manyFacetedBrilliant(),
  marquise(),
  ovalBrilliant(),
  princess(),
  emerald(),
  box(2, 2, 2),
];

const pagesOf = (stones) => stones.map((known, key) => ({ keys: [key], signatures: signatureOf(known) }));

/** Faults of any size up to what a policy `loose` times the default allows, and a little past it. */
function randomInstrument(random, loose) {
  const upTo = (most) => random.uniform(0, most);
  const within = (most) => random.uniform(-most, most);
  return {
    ...{ noiseMm: upTo(0.002 * loose), facetShiftMm: upTo(0.0012 * loose), facetDegrees: upTo(0.035 * loose) },
    ...{ scaleError: within(0.003), stretch: within(0.002), lean: upTo(0.003), offsetMm: within(0.007) },
    ...{ warpMm: upTo(0.005), rippleMm: upTo(0.001), roundingMm: upTo(0.03), passesMm: upTo(0.002) },
    ...{ gridMm: upTo(0.004), stands: random.uniform() < 0.5 },
  };
}

/** Thinner on one side, with specks of dust, and in any pose. */
function handled(points, random) {
  const [x, y, z] = randomDirection(random, 3);
  const { coordinates } = points;
  const share = random.uniform(0.3, 1);
  const isKept = (at) =>
    x * coordinates[3 * at] + y * coordinates[3 * at + 1] + z * coordinates[3 * at + 2] > 0 || random.uniform() < share;
  const kept = pointsAt(points, [...new Array(pointCount(points)).keys()].filter(isKept));
  for (let at = 0; at < 3 * Math.floor(pointCount(kept) / 1500); at++) kept.coordinates[at] *= 1.2;
  return applyPose(randomPose(random, 3), kept);
}

describe("the short list", () => {
  it("never drops a stone that the verdict accepts, whatever the cut, size, policy and instrument", () => {
    let accepted = 0;
    forRandomCases(RUNS, (random) => {
      const design = DESIGNS[random.integer(DESIGNS.length + 1)] ?? roughStone(random);
      const stone = scaled(cutTo(design, random), [0.4, 1, 1, 2.5][random.integer(4)]);
      const loose = [1, 1, 3, 10][random.integer(4)];
      const stated = { noiseMm: 0.002 * loose, facetShiftMm: 0.001 * loose, facetTiltDegrees: 0.03 * loose };
      const known = knownOf(stone, loose === 1 ? {} : stated);
      const count = [3000, 8000][random.integer(2)];
      const points = handled(measureWith(stone, random, randomInstrument(random, loose), count), random);
      if (examine(known.reference.polytope, points, known.policy).outcome !== "accepted") return;
      accepted++;
      expect(shortList(specimenOfScan(points), pagesOf([known]))).toEqual([0]);
    });
    expect(accepted).toBeGreaterThan(RUNS / 3);
  });

  it("keeps one of 300 stones cut to one design", () => {
    const random = seededRandom(4);
    const stones = Array.from({ length: 300 }, () => cutTo(DESIGNS[0], random));
    const { policy } = knownOf(DESIGNS[0]);
    const pages = pagesOf(stones.map((polytope) => ({ reference: { polytope }, policy })));
    expect(shortList(specimenOfScan(scanOf(stones[123], random)), pages)).toEqual([123]);
  });

  it("keeps a hollow rough, which the verdict then accepts", async () => {
    const random = seededRandom(6);
    const roughs = [5, 5, 8].map((radiusMm) => hollowRough(random, { radiusMm, triangles: 500 }));
    const points = applyPose(randomPose(random, 3), sampleSurface(roughs[1], 20_000));
    const found = await identifyPoints(
      points,
      roughs.map((mesh) => referenceOf({ kind: "mesh", format: "OFF", mesh })),
    );
    expect(found.matches).toMatchObject([{ index: 1, relation: "same" }]);
    expect(found.shortListed).toBeLessThan(3);
  });

  it.skipIf(!existsSync(SCANNER)).each([
    ["marquiseA_model", "marquiseB_shadows"],
    ["round_model", "round_shadows"],
  ])("keeps the real %s for %s, which show no table", async (model, outlines) => {
    const known = knownOf((await loadReference(`${SCANNER}/${model}.dat`)).polytope);
    expect(shortList(await specimenOf(`${SCANNER}/${outlines}.dat`), pagesOf([known]))).toEqual([0]);
  });
});
