import { expect, test } from "vitest";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { PointSet } from "../../oracle/geometry/types.js";
import { repolished, scaled } from "../../oracle/simulation/alter.js";
import { measureWith } from "../../oracle/simulation/instrument.js";
import { box } from "../../oracle/simulation/shapes.js";
import { assessInDetail } from "../../oracle/wording/details.js";
import { explain } from "../../oracle/wording/explain.js";
import { reasonsInWords } from "../../oracle/wording/reasons.js";
import { cutStone, edited, evidenceOf, facetsByArea, rescan, STONE } from "../verdict/cases.js";

const [TABLE] = facetsByArea(STONE);
const CARATS = (STONE.volume * 3.515) / 200;

function explained(points: PointSet) {
  const assessment = assessInDetail(...evidenceOf(STONE, points));
  const { headline, sentences } = explain(assessment);
  return { ...assessment, text: [headline, ...sentences].join(" ") };
}

function figure(text: string, pattern: RegExp): number {
  return Number(pattern.exec(text)?.[1]);
}

test("a repolished table is named, alone, with its depth and the weight lost", () => {
  const lighter = repolished(STONE, TABLE, 0.02);
  const { text, details } = explained(rescan(lighter));
  expect(details.facets.filter(({ moved }) => moved).map(({ name }) => name)).toEqual(["table"]);
  expect(Math.abs(figure(text, /the table is ([\d.]+) µm in/) - 20)).toBeLessThan(3);
  expect(Math.abs(details.scanCarats - (CARATS * lighter.volume) / STONE.volume)).toBeLessThan(0.001);
  expect(text).toContain(`against ${CARATS.toFixed(4)} ct registered`);
});

test("a smaller copy is told in per cent, micrometres and carats", () => {
  const { text } = explained(rescan(scaled(STONE, 0.99), { scaleError: 0 }));
  expect(figure(text, /is ([\d.]+)% smaller/)).toBeCloseTo(1, 1);
  expect(Math.abs(figure(text, /which is ([\d.]+) µm/) - 65)).toBeLessThan(2);
  expect(figure(text, /weighs ([\d.]+) ct/)).toBeCloseTo(CARATS * 0.99 ** 3, 3);
});

test("a scan that misses the culet says where, and what to do", () => {
  const { text } = explained(edited(rescan(STONE), (point) => (point[2] > -1.2 ? point : undefined)));
  expect(text).toMatch(/^Inconclusive.*most of all on the pavilion.*Scan the stone again/);
});

test("an accept names the face that it did not see, what it fitted, and what it resolves", () => {
  const instrument = { noiseMm: 0.001, scaleError: 0.0015, stands: true };
  const { text, details } = explained(measureWith(STONE, seededRandom(1), instrument, 10_000));
  expect(text).toMatch(/^Accepted.*does not show the table/);
  expect(figure(text, /this scanner reads ([\d.]+)% large/)).toBeCloseTo(0.15, 1);
  expect(figure(text, /A twin cut ([\d.]+) µm off/)).toBeCloseTo(details.resolutionUm, 1);
  expect(text).not.toContain("can see little");
});

test.each([
  ["the scan shows only 6 facets", box(2, 2.5, 3), {}],
  ["the policy is loose", STONE, { facetShiftMm: 0.004 }],
  ["the reference is coarse", STONE, { dentMm: 0.03, dentRmsMm: 0.003 }],
])("an accept says first that it can see little when %s", (cause, stone, options) => {
  const { caution, sentences } = explain(assessInDetail(...evidenceOf(stone, rescan(stone, { count: 4000 }), options)));
  expect(caution).toContain(cause);
  expect(sentences[0]).toBe(caution);
});

test("a close twin is told what would decide it", () => {
  expect(explained(rescan(cutStone(2))).text).toMatch(/^Inconclusive.*an accept allows.*facetproof calibrate/);
});

test("a left-handed export gets that hint first", () => {
  const { text } = explained(edited(rescan(STONE), ([x, y, z]) => [x, y, -z]));
  expect(text).toMatch(/^Rejected[^.]*\. Its mirror image fits/);
});

test("a noisy scan gives the measured noise beside the stated", () => {
  const { text } = explained(rescan(STONE, { noiseMm: 0.01 }));
  expect(Math.abs(figure(text, /scatter by ([\d.]+) µm/) - 10)).toBeLessThan(1);
  expect(text).toContain("at most 2.0 µm");
});

test("a report's reasons have words without its evidence", () => {
  expect(reasonsInWords(Reason.size | Reason.facets)).toEqual(["the size differs", "facets have moved"]);
  expect(reasonsInWords(unreadableFinding(Reason.scanMissing).reasons)).toEqual(["the scan could not be fetched"]);
});
