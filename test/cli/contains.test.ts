import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { convexDistance } from "../../oracle/geometry/gauge.js";
import { addScaled, dot, rowAt, subtract } from "../../oracle/geometry/vector.js";
import { containsFiles } from "../../oracle/offline/contains-files.js";
import { marquise, roundBrilliant } from "../../oracle/simulation/cuts.js";
import { box } from "../../oracle/simulation/shapes.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { dimpledCube } from "../support/roughs.js";
import { fileWith, referenceFile } from "../support/stone-files.js";

const ROUGH = "../shared/data/stones/rough_1290ct.off";
const IDENTITY = [0, 1, 2].map((row) => [0, 1, 2].map((column) => Number(row === column)));

const slab = { ...box(4, 1.5, 3), centroid: Float64Array.of(100, -50, 7) };
const brick = { ...box(1, 2, 3), centroid: Float64Array.of(-9, 0, 30) };
const [parent, child] = [slab, brick].map((stone) => referenceFile(stone));
const planFile = (...children) => fileWith(JSON.stringify({ children }), "json");
const found = await runInProcess("contains", parent, child);

describe("facetproof contains", () => {
  it("gives a pose between the files' own coordinates, the yield and the tightness", () => {
    expect(found).toMatchObject({ status: 0, outcome: "accepted", yield: expect.closeTo(1 / 3), tightness: "loose" });
    expect(found.scale).toBeCloseTo(4 / 3, 2);
    const [{ rotation, translation }] = found.children;
    for (let corner = 0; corner < 8; corner++) {
      const inFile = addScaled(rowAt(brick.vertices, corner, 3), 1, brick.centroid);
      const placed = rotation.map((row, axis) => dot(row, inFile) + translation[axis]);
      expect(convexDistance(slab, subtract(placed, slab.centroid))).toBeLessThan(1);
    }
  });

  it("takes its own answer as a plan, and then does not search", async () => {
    const answer = await runInProcess("contains", parent, child, "--plan", fileWith(JSON.stringify(found), "json"));
    expect(answer).toMatchObject({ status: 0, work: 0, scale: expect.closeTo(found.scale, 6) });
  });

  it("does not reject children for a plan that fails", async () => {
    const answer = await runInProcess(
      "contains",
      parent,
      child,
      "--plan",
      planFile({ rotation: IDENTITY, translation: [109, -50, -23] }),
    );
    expect(answer).toMatchObject({ status: 3, outcome: "inconclusive", scale: expect.closeTo(0.75) });
    expect(answer.explanation[1]).toMatch(/crosses the parent's surface unless it shrinks by 25.00%/);
  });

  it("rejects with a proof in words, and marks the misfit on its page", async () => {
    const page = join(temporaryFolder(), "fit.html");
    const stones = [roundBrilliant({ diameterMm: 7 }), marquise({ lengthMm: 8.4, widthMm: 4 })].map((stone) =>
      referenceFile(stone),
    );
    const answer = await runInProcess(
      "contains",
      ...stones,
      "--plan",
      planFile({ rotation: IDENTITY, translation: [0, 0, 0] }),
      "--html",
      page,
    );
    expect(answer).toMatchObject({ status: 1, outcome: "rejected", children: [], proof: { kind: "length", child: 0 } });
    expect(answer.explanation[1]).toMatch(
      /are 8\.\d+ mm apart, and no two points of the parent are more than 7\.\d+ mm/,
    );
    const [, data] = /id="report">([^<]*)</.exec(readFileSync(page, "utf8"));
    expect(JSON.parse(data)).toMatchObject({ standing: "rejected", nest: { children: [{ isFaulty: true }] } });
  });

  it.each([
    ["is not JSON", fileWith("rotate 90", "json"), /not valid JSON/],
    ["lacks a field", planFile({ rotation: IDENTITY }), /children\.0\.translation/],
    ["has too few poses", planFile(), /the plan has 0 for 1/],
    ["mirrors", planFile({ rotation: IDENTITY.with(0, [-1, 0, 0]), translation: [0, 0, 0] }), /mirrors the stone/],
    ["shrinks", planFile({ rotation: IDENTITY.with(0, [0.9, 0, 0]), translation: [0, 0, 0] }), /stretches the stone/],
  ])("refuses a plan that %s", async (_, plan, message) => {
    expect(await runInProcess("contains", parent, child, "--plan", plan)).toEqual({
      status: 2,
      error: expect.stringMatching(message),
    });
  });

  it("does not write its page over a stone's file", async () => {
    expect(await runInProcess("contains", parent, child, "--html", child)).toMatchObject({ status: 2 });
  });

  it("minds a dent that is too shallow to make the parent hollow", async () => {
    const { vertices, triangles } = dimpledCube(3, 2.97);
    const lines = (values, word, first) =>
      Array.from(
        { length: values.length / 3 },
        (_, at) => `${word} ${[0, 1, 2].map((k) => values[3 * at + k] + first).join(" ")}`,
      );
    const dented = fileWith([...lines(vertices, "v", 0), ...lines(triangles, "f", 1)].join("\n"), "obj");
    const plan = [{ rotation: IDENTITY, translation: [0, 0, 0] }];
    const { scale } = await containsFiles(dented, [referenceFile(box(2, 2, 2))], { plan });
    expect(scale).toBeCloseTo(2.97 / 2, 4);
  });

  it.skipIf(!existsSync(ROUGH))("finds room for a real brilliant of twice the size in a real rough", async () => {
    const answer = await containsFiles(ROUGH, [ROUGH.replace("rough_1290ct", "round_052ct")]);
    expect(answer.scale).toBeGreaterThan(2.15);
  });
});
