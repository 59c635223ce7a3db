import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { plyBytes } from "../../oracle/formats/write.js";
import { annulusAt } from "../../oracle/geometry/gauge.js";
import { pointAt } from "../../oracle/geometry/points.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { PointSet } from "../../oracle/geometry/types.js";
import { scale } from "../../oracle/geometry/vector.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { pointsWithout } from "../../oracle/verdict/measure/sample.js";
import { runInProcess } from "../support/in-process.js";
import { spawnCommand } from "../support/spawn.js";
import { fileWith, referenceFile } from "../support/stone-files.js";
import { cutStone, edited, rescan, STONE } from "../verdict/cases.js";

const stone = { ...STONE, centroid: Float64Array.of(100, -50, 7) };
const reference = referenceFile(stone);
const withPhantom = edited(rescan(STONE, { count: 3000 }), (point, index) => scale(point, index === 0 ? 3 : 1));
const points = applyPose(randomPose(seededRandom(1), 3), withPhantom);
const plyFile = (cloud: PointSet) => fileWith(plyBytes(cloud), "ply");
const scan = plyFile(points);

describe("facetproof check", () => {
  it("gives the pose and the dropped points in the files' own coordinates", async () => {
    const answer = await runInProcess("check", reference, scan);
    const pose = {
      rotation: Float64Array.from(answer.rotation.flat()),
      translation: stone.centroid.map((mm, axis) => answer.translation[axis] - mm),
    };
    const { inner, outer } = annulusAt(stone, pointsWithout(points, [0]), pose);
    expect(answer).toMatchObject({ status: 0, outcome: "accepted", reasons: [], certified: true });
    expect([answer.inner, answer.outer]).toEqual([expect.closeTo(inner, 5), expect.closeTo(outer, 5)]);
    expect(answer.dropped).toEqual([Array.from(pointAt(points, 0), (mm) => expect.closeTo(mm, 5))]);
  });

  it("exits 3 for a close twin, and 1 once the scanner's errors are stated", async () => {
    const twin = plyFile(rescan(cutStone(2), { count: 3000 }));
    expect(await runInProcess("check", reference, twin)).toMatchObject({ status: 3, reasons: ["instrument"] });
    const { status, stdout } = await spawnCommand(["check", reference, twin, "--facet-shift", "0.001"]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/^Rejected.*facets lie [\d.]+ µm RMS.*ct registered.*is certified/s);
  });

  it("exits 3 for a scan noisier than --noise", async () => {
    const answer = await runInProcess("check", reference, scan, "--noise", 0.0005);
    expect(answer).toMatchObject({ status: 3, reasons: ["noise"], policy: { noiseNm: 500 } });
  });

  it("asks for the units of a scan in micrometres, and accepts it once they are given", async () => {
    const inMicrometres = plyFile(edited(points, (point) => scale(point, 1000)));
    const refused = await runInProcess("check", reference, inMicrometres);
    expect(refused).toMatchObject({ status: 2, error: expect.stringContaining("--units um") });
    expect(await runInProcess("check", reference, inMicrometres, "--units", "um")).toMatchObject({ status: 0 });
  });

  it.each([
    ["--noise", "fine"],
    ["--noise", ""],
    ["--noise", "-1"],
    ["--max-dropped", "0.5"],
  ])("names the flag in %s '%s'", async (flag, value) => {
    const answer = await runInProcess("check", reference, scan, flag, value);
    expect(answer).toMatchObject({ status: 2, error: expect.stringContaining(`${flag}:`) });
  });

  it("writes the verdict as a page", async () => {
    const page = fileWith("", "html");
    expect((await spawnCommand(["check", reference, scan, "--html", page])).status).toBe(0);
    expect(readFileSync(page, "utf8")).toContain("The facets agree to");
  });

  it.each(["reference", "scan"])("does not write the page over its %s", async (name) => {
    const files = { reference: referenceFile(stone), scan: plyFile(points) };
    const before = readFileSync(files[name]);
    const answer = await runInProcess("check", files.reference, files.scan, "--html", files[name]);
    expect(answer).toMatchObject({ status: 2, error: expect.stringContaining("would be lost") });
    expect(readFileSync(files[name]).equals(before)).toBe(true);
  });
});
