import { expect, test } from "vitest";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import type { PointSet } from "../../oracle/geometry/types.js";
import { repolished, scaled } from "../../oracle/simulation/alter.js";
import { assessInDetail } from "../../oracle/wording/details.js";
import { explain } from "../../oracle/wording/explain.js";
import { reasonsInWords } from "../../oracle/wording/reasons.js";
import { edited, evidenceOf, facetsByArea, rescan, STONE } from "../verdict/cases.js";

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
  expect(Math.abs(figure(text, /the table is ([\d.]+) µm in/) - 20)).toBeLessThan(1.5);
  expect(Math.abs(details.scanCarats - (CARATS * lighter.volume) / STONE.volume)).toBeLessThan(0.001);
  expect(text).toContain(`against ${CARATS.toFixed(4)} ct registered`);
});

test("a smaller copy is told in per cent, micrometres and carats", () => {
  const { text } = explained(rescan(scaled(STONE, 0.99), { scaleError: 0 }));
  expect(figure(text, /is ([\d.]+)% smaller/)).toBeCloseTo(1, 1);
  expect(Math.abs(figure(text, /which is ([\d.]+) µm/) - 65)).toBeLessThan(2);
  expect(figure(text, /weighs ([\d.]+) ct/)).toBeCloseTo(CARATS * 0.99 ** 3, 3);
});

test("a scan that misses the table says where, and what to do", () => {
  const top = STONE.facets[TABLE].middle[2];
  const { text } = explained(edited(rescan(STONE), (point) => (point[2] < top - 0.02 ? point : undefined)));
  expect(text).toMatch(/^Inconclusive.*most of all on the table.*Scan the stone again/);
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
