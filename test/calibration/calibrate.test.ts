import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { calibrate } from "../../oracle/calibration/calibrate.js";
import { planesText, plyBytes } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { marquise } from "../../oracle/simulation/cuts.js";
import { measureWith } from "../../oracle/simulation/instrument.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { STONE } from "../verdict/cases.js";

const FINE = { noiseMm: 0.0005, facetShiftMm: 0.0003, facetDegrees: 0.01 };
const COARSE = { noiseMm: 0.002, facetShiftMm: 0.002, facetDegrees: 0.06, stands: true };

function scansOf(instrument, stones = [STONE, STONE, STONE, STONE]) {
  const random = seededRandom(1);
  return stones.map((stone, at) => ({ name: `scan ${at + 1}`, points: measureWith(stone, random, instrument, 8000) }));
}

test.each([FINE, COARSE])(
  "a scanner that moves facets by $facetShiftMm mm is measured to within a quarter",
  (instrument) => {
    const { measured, facetShiftMm } = calibrate(STONE, {}, scansOf(instrument));
    expect(Math.abs(measured.facetShiftMm / instrument.facetShiftMm - 1)).toBeLessThan(0.25);
    expect(Math.abs(measured.noiseMm / instrument.noiseMm - 1)).toBeLessThan(0.25);
    expect(facetShiftMm).toBeGreaterThan(Math.SQRT2 * measured.facetShiftMm);
  },
);

describe("a calibration is refused", () => {
  const twin = perturb(STONE, seededRandom(2), { degrees: 0.05, shiftMm: 0.002 });
  const [first, second] = scansOf(FINE, [STONE, STONE]);

  test.each([
    ["with two scans", [first, second], /at least 3 scans/],
    ["with one scan twice", [first, second, { ...first, name: "copy" }], /scan 1 and copy are one measurement/],
    ["with another cut among them", scansOf(FINE, [STONE, STONE, marquise()]), /scan 3 is not of the same stone/],
    ["with a twin among them", scansOf(FINE, [STONE, twin, STONE, STONE]), /scan 2 is not of the same stone/],
  ])("%s", (_, scans, cause) => {
    expect(() => calibrate(STONE, {}, scans)).toThrow(cause);
  });
});

test("a profile lets check reject a twin that it would otherwise accept, and a flag outranks it", async () => {
  const folder = temporaryFolder();
  const saved = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const reference = saved("stone.json", planesText(STONE));
  const twin = perturb(STONE, seededRandom(2), { degrees: 0.03, shiftMm: 0.0012 });
  const scans = scansOf(FINE, [STONE, STONE, STONE, STONE, twin]).map(({ name, points }) =>
    saved(`${name}.ply`, plyBytes(points)),
  );
  const profile = join(folder, "scanner.json");
  const made = await runInProcess("calibrate", ...scans.slice(0, 3), "--reference", reference, "--out", profile);
  expect(made).toMatchObject({ status: 0, measured: { scans: 3 } });
  const check = (scan, ...flags) => runInProcess("check", reference, scan, ...flags);
  expect(await check(scans[4])).toMatchObject({ outcome: "accepted" });
  expect(await check(scans[4], "--profile", profile)).toMatchObject({ outcome: "rejected" });
  expect(await check(scans[3], "--profile", profile, "--noise", 0.003)).toMatchObject({
    outcome: "accepted",
    policy: { noiseNm: 3000, facetShiftNm: Math.round(1e6 * made.facetShiftMm) },
  });
  expect((await check(scans[3], "--profile", reference)).error).toMatch(/stone\.json: format: expected a profile/);
});
