import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { planesText } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { loadPair } from "../../oracle/loading/load-pair.js";
import { loadReference } from "../../oracle/loading/load-reference.js";
import { box } from "../../oracle/simulation/shapes.js";
import { CORNERS, GEMCAD, OBJ, OFF, text } from "../formats/samples.js";
import { fileWith, scanFile } from "../support/stone-files.js";

const STONES = "../shared/data/stones";

/** A cube of side 4 whose top is pressed in at its middle. */
function dentedCube(depthMm: number): string {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => ["v", 4 * (bits & 1), 2 * (bits & 2), bits & 4]);
  const faces = ["1 3 4 2", "1 2 6 5", "2 4 8 6", "4 3 7 8", "3 1 5 7", "5 6 9", "6 8 9", "8 7 9", "7 5 9"];
  return fileWith(text(...corners, ["v", 2, 2, 4 - depthMm], ...faces.map((face) => `f ${face}`)), "obj");
}

/** A cube of side 4 as a scanner would mesh it: a grid on each side, and 2 µm of noise on each vertex. */
function denseCube(cells: number): string {
  const random = seededRandom(1);
  const lines: (string | number)[][] = [];
  for (let side = 0; side < 6; side++) {
    for (let row = 0; row <= cells; row++) {
      for (let column = 0; column <= cells; column++) {
        const height = 4 * (side % 2) + 0.002 * random.normal();
        lines.push(["v", ...[(4 * row) / cells, (4 * column) / cells].toSpliced(side >> 1, 0, height)]);
        if (row > 0 && column > 0) lines.push(["f", -1, -2, -cells - 3], ["f", -1, -cells - 3, -cells - 2]);
      }
    }
  }
  return fileWith(lines.map((line) => line.join(" ")).join("\n"), "obj");
}

async function noticesOn(path: string, options: Parameters<typeof loadReference>[1] = {}): Promise<string> {
  const notices: string[] = [];
  await loadReference(path, { ...options, onNotice: (notice) => notices.push(notice) });
  return notices.join("\n");
}

describe("a reference from a mesh", () => {
  it("has no dents where the mesh is convex", async () => {
    expect(await loadReference(fileWith(OFF, "off"))).toMatchObject({ dentMm: 0, dentRmsMm: 0 });
  });

  it("is the hull of a dented mesh, with the dent's depth and RMS", async () => {
    const { polytope, dentMm, dentRmsMm } = await loadReference(dentedCube(0.05));
    expect(polytope.volume).toBeCloseTo(64, 9);
    expect(dentMm).toBeCloseTo(0.05, 3);
    // A pyramid's mean square height is a sixth of its peak's square, and it covers one side in six.
    expect(dentRmsMm).toBeCloseTo(0.05 / 6, 3);
  });

  it("keeps the surface only where the mesh is too hollow for its hull, and is refused when open", async () => {
    expect((await loadReference(dentedCube(0.05))).surface).toBeUndefined();
    expect((await loadReference(dentedCube(0.5))).surface?.triangles).toHaveLength(3 * 14);
    await expect(loadReference(fileWith(OBJ.replace(/f 4 3 2 1\n/, ""), "obj"))).rejects.toThrow(/mesh is open/);
  });

  it("is fitted to a dense mesh, whose hull would ride on the noise", async () => {
    const { polytope } = await loadReference(denseCube(60));
    expect(polytope.volume).toBeCloseTo(64, 1);
    expect(polytope.facets.length).toBeLessThan(20);
  });
});

describe("a reference from other files", () => {
  it("keeps the dents that were written with its planes", async () => {
    const dents = { dentMm: 0.02, dentRmsMm: 0.001 };
    expect(await loadReference(fileWith(planesText(box(1, 2, 3), dents), "json"))).toMatchObject(dents);
  });

  it("is the hull of a list of corners, but not of a small cloud", async () => {
    expect(await noticesOn(fileWith(text(...CORNERS), "xyz"))).toMatch(/taken as the stone's corners/);
    await expect(loadReference(scanFile(box(1, 2, 3), 1000))).rejects.toThrow(/1,000 points are too few/);
  });

  it("warns of a solid that is too small or too large for a stone", async () => {
    expect(await noticesOn(dentedCube(0))).toBe("");
    expect(await noticesOn(dentedCube(0), { units: "um" })).toMatch(/0\.004 mm long.*units/);
    expect(await noticesOn(dentedCube(0), { units: "m" })).toMatch(/4000 mm long.*units/);
  });

  it("warns of a design without a size, and of a cloud that is sparse or noisier than the policy", async () => {
    expect(await noticesOn(fileWith(GEMCAD, "asc"))).toMatch(/--size/);
    expect(await noticesOn(fileWith(GEMCAD, "asc"), { sizeMm: 5 })).toBe("");
    const cloud = scanFile(box(1, 2, 3), 5000);
    expect(await noticesOn(cloud, { noiseMm: 0.0005 })).toMatch(/give --noise 0\.00\d+ or more/);
    expect(await noticesOn(cloud, { noiseMm: 0.002 })).toMatch(/^[^\n]*fewer than 20,000 points[^\n]*$/);
  });
});

describe("a scan's units", () => {
  const inMm = fileWith(text(...CORNERS), "xyz");
  const inUm = fileWith(text(...CORNERS.map((corner) => corner.map((mm) => 1000 * mm))), "xyz");
  const volumeWith = async (reference: string, scan: string) =>
    (await loadPair(reference, scan, { reference: {}, scan: { units: "um" } })).polytope.volume;

  it("hold for the reference too only where its numbers are as large, and make a stone", async () => {
    expect(await volumeWith(inUm, inUm)).toBeCloseTo(6, 6);
    expect(await volumeWith(inMm, inUm)).toBeCloseTo(6, 6);
    expect(await volumeWith(inMm, inMm)).toBeCloseTo(6, 6);
  });
});

describe.skipIf(!existsSync(STONES))("a real rough stone", () => {
  it("is taken by its hull when slightly dented, and with its surface when hollow", async () => {
    expect((await loadReference(`${STONES}/rough_048ct.off`)).dentMm).toBeGreaterThan(0.04);
    expect((await loadReference(`${STONES}/rough_1290ct.off`)).surface?.triangles).toHaveLength(3 * 17_186);
  });
});
