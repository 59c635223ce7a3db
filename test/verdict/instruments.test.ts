import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { pointsOf } from "../../oracle/evidence/scan.js";
import { meshOf, sampleSurface } from "../../oracle/geometry/mesh.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { addScaled, scale } from "../../oracle/geometry/vector.js";
import { checkFiles } from "../../oracle/offline/check-files.js";
import { centred, chipped, perturb, repolished, scaled } from "../../oracle/simulation/alter.js";
import { baguette, marquise, princess } from "../../oracle/simulation/cuts.js";
import { EVERYDAY_INSTRUMENT, measureWith } from "../../oracle/simulation/instrument.js";
import { box } from "../../oracle/simulation/shapes.js";
import { examine } from "../../oracle/verdict/examine.js";
import { cutStone, edited, evidenceOf, facetsByArea, rescan, STATED, STONE, verdictOn } from "./cases.js";

const NOISE = { noiseMm: 0.0015 };
const SCANNER = "../shared/data/scanner/";

function measured(stone, instrument, seed = 1) {
  return measureWith(stone, seededRandom(seed), instrument, 6000);
}

function twinOf(stone, um, seed = 1) {
  return perturb(stone, seededRandom(seed), { degrees: 0.025 * um, shiftMm: um / 1000 });
}

function examined(stone, points, options = {}) {
  const [reference, scan, policy] = evidenceOf(stone, points, options);
  return examine(reference.polytope, pointsOf(scan), policy);
}

describe("an honest stone, with nothing stated,", () => {
  test.each([
    ["reads 0.25% large", { scaleError: 0.0025 }],
    ["is coated with 4 µm", { offsetMm: 0.004 }],
    ["has its edges read 4 µm in", { offsetMm: -0.004 }],
    ["turns on a long spindle that leans", { stretch: 0.002, lean: 0.002 }],
    ["is warped by 3 µm", { warpMm: 0.003 }],
    ["stands on its table", { stands: true }],
    ["has ten small faults at once", EVERYDAY_INSTRUMENT],
  ])("is accepted when it %s", (_, faults) => {
    expect(verdictOn(STONE, measured(STONE, { ...NOISE, ...faults }))).toBe("accepted");
  });

  test("is inconclusive, and not rejected, on a facet model good to 2.5 µm", () => {
    const points = measured(STONE, { facetShiftMm: 0.0025, facetDegrees: 0.05 });
    expect(verdictOn(STONE, points)).toBe("inconclusive instrument");
  });

  test("is inconclusive between the size that an accept allows and the size that no scanner reads", () => {
    expect(verdictOn(STONE, measured(STONE, { ...NOISE, scaleError: 0.0038 }))).toBe("inconclusive instrument");
  });

  test("is not rejected for size when a coating reads as scale, as on a cube, whose faces lie at one height", () => {
    const cube = box(1, 1, 1);
    expect(verdictOn(cube, measured(cube, { ...NOISE, scaleError: 0.002, offsetMm: 0.005 }))).toMatch(/^inconclusive/);
    expect(verdictOn(cube, measured(scaled(cube, 1.03), NOISE))).toMatch(/^rejected.* size/);
  });
});

describe("processing is no ground for rejection, even with the errors stated:", () => {
  const joined = (moveMm) =>
    edited(measured(STONE, NOISE), (point) => (point[2] > 0.4 ? addScaled(point, moveMm, [0.6, 0, 0.8]) : point));
  const remeshed = () => {
    const corners = measureWith(STONE, seededRandom(1), {}, 2500);
    const hull = polytopeFromPoints(corners);
    return sampleSurface(meshOf(hull), 10_000);
  };

  test.each([
    ["a mesh that cuts the edges", remeshed],
    ["a wide spot of light", () => measured(STONE, { ...NOISE, roundingMm: 0.15 })],
    ["a grid of 20 µm that the table lies along", () => measured(STONE, { noiseMm: 0.0003, gridMm: 0.02 })],
    ["passes that overlap badly", () => measured(STONE, { ...NOISE, passesMm: 0.015 })],
    ["a crown joined 30 µm out of place", () => joined(0.03)],
  ])("%s", (_, points) => {
    expect(verdictOn(STONE, points(), STATED)).not.toMatch(/^rejected/);
  });

  test.each([1, 2, 3, 4])("two passes joined 80 µm apart along a seam through the facets, seed %i", (seed) => {
    const scanned = measured(STONE, { ...EVERYDAY_INSTRUMENT, joinMm: 0.08 }, seed);
    expect(verdictOn(STONE, scanned)).toMatch(/^inconclusive/);
  });

  test("passes that overlap everywhere but on one facet, which lies where its own pass does", () => {
    const scanned = edited(measured(repolished(STONE, facetsByArea(STONE)[20], 0.012), NOISE), (point, index) =>
      scale(point, 1 + (index % 2 === 0 ? 0.0012 : -0.0012)),
    );
    expect(verdictOn(STONE, scanned)).toMatch(/^inconclusive/);
  });

  test("but a bad join does not excuse a twin", () => {
    expect(verdictOn(STONE, measured(twinOf(STONE, 8), { ...NOISE, joinMm: 0.04 }))).toMatch(/^rejected/);
  });

  test("and two passes are named, with how far apart they lie", () => {
    const slipped = edited(measured(STONE, NOISE), ([x, y, z]) => [x, x > 0 ? y + 0.025 : y, z]);
    expect(Math.abs(examined(STONE, slipped, STATED).comparison.passesMm - 0.025)).toBeLessThan(0.01);
  });
});

describe("on an everyday instrument", () => {
  const cuts = [marquise, princess, baguette].map((cut) => [cut.name, centred(twinOf(cut(), 5, 9))] as const);

  test.each(cuts)("a %s is accepted, and its 5 µm twin is not", (_, stone) => {
    expect(verdictOn(stone, measured(stone, EVERYDAY_INSTRUMENT))).toBe("accepted");
    expect(verdictOn(stone, measured(twinOf(stone, 5), EVERYDAY_INSTRUMENT))).not.toBe("accepted");
  });

  test.each([
    ["a 10 µm twin", twinOf(STONE, 10)],
    ["another cut", marquise()],
  ])("%s is rejected, though its table is not seen", (_, other) => {
    expect(verdictOn(STONE, measured(other, EVERYDAY_INSTRUMENT))).toMatch(/^rejected/);
  });

  test.each([
    ["the girdle", [1, 0.2, 0], 0.08],
    ["the culet", [0, 0.1, -1], 0.2],
    ["a bezel", [1, 0, 0.5], 0.12],
    ["the pavilion, 0.4 mm deep", [0, 1, -0.4], 0.4],
  ])("a flake off %s is called a chip", (_, direction, depthMm) => {
    const points = measureWith(chipped(STONE, direction, depthMm), seededRandom(1), EVERYDAY_INSTRUMENT, 15_000);
    expect(verdictOn(STONE, points)).toBe("rejected chip");
  });
});

test.each([0, 1, 2, 3])("half a stone, cut along plane %i, stays inconclusive", (seed) => {
  const random = seededRandom(seed);
  const [a, b, c] = [random.normal(), random.normal(), random.normal()];
  const stone = centred(twinOf(marquise(), 5));
  const half = edited(rescan(stone), ([x, y, z]) => (a * x + b * y + c * z > 0 ? [x, y, z] : undefined));
  expect(verdictOn(stone, half)).toBe("inconclusive coverage");
});

test("twins at the stated resolution are not accepted, and twins at half of it are", () => {
  const um = 1000 * examined(STONE, measured(STONE, NOISE)).resolutionMm;
  const verdicts = (share) =>
    [1, 2, 3].map((seed) => verdictOn(STONE, measured(twinOf(STONE, share * um, seed), NOISE)));
  expect(verdicts(1)).not.toContain("accepted");
  expect(verdicts(0.5)).toEqual(["accepted", "accepted", "accepted"]);
});

test("a scan of another cut still states what the reference resolves", () => {
  const resolutionOf = (stone) => examined(STONE, measured(stone, NOISE)).resolutionMm;
  expect(resolutionOf(marquise()) / resolutionOf(STONE)).toBeCloseTo(1, 0);
});

test("no accept rests on tolerances that are large beside the stone", () => {
  const [small, other] = [STONE, cutStone(2)].map((stone) => scaled(stone, 1 / 25.4));
  expect(verdictOn(small, measured(other, {}))).toBe("inconclusive resolution");
});

test.skipIf(!existsSync(SCANNER))("a real scanner's model accepts the outlines of its second run", async () => {
  const options = { reference: {}, scan: {}, policy: {} };
  const { assessment } = await checkFiles(`${SCANNER}marquiseA_model.dat`, `${SCANNER}marquiseB_shadows.dat`, options);
  expect(assessment.finding.outcome).toBe("accepted");
  expect(assessment.details.unseen.name).toBe("table");
});
