import { existsSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readReference, readScan, readShape } from "../../oracle/formats/read.js";
import { boundsOfShape, verticesOf } from "../../oracle/formats/solid.js";
import { planesText, plyBytes } from "../../oracle/formats/write.js";
import { pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { temporaryFolder } from "../support/folder.js";
import { fileWith } from "../support/stone-files.js";
import { CORNERS, GEMCAD, MESHES, OFF, text, VOLUME } from "./samples.js";

const DATA = "../shared/data";

function listFile(...lines: Parameters<typeof text>): string {
  return fileWith(text(...lines), "xyz");
}

describe("a scan", () => {
  it.each([
    ["mm", 1],
    ["um", 0.001],
    ["cm", 10],
    ["m", 1000],
    ["in", 25.4],
  ] as const)("is turned from %s into millimetres", async (units, factor) => {
    const { coordinates } = await readScan(listFile(...CORNERS), { units });
    expect([...coordinates]).toEqual(CORNERS.flat().map((value) => value * factor));
  });

  it("is in the units that its header states, unless others are given", async () => {
    const path = listFile("x_cm y_cm z_cm", ...CORNERS);
    expect((await readScan(path)).coordinates[0]).toBe(-15);
    expect((await readScan(path, { units: "mm" })).coordinates[0]).toBe(-1.5);
  });

  it("has the same points from a mesh in any format that keeps its polygons", async () => {
    const expected = await readScan(fileWith(OFF, "off"));
    expect(pointCount(expected)).toBe(20_000);
    for (const content of [MESHES.OBJ, MESHES["little-endian PLY"], MESHES["DXF faces"]]) {
      const { coordinates } = await readScan(fileWith(content, "dat"));
      expect(coordinates.every((value, at) => value === expected.coordinates[at])).toBe(true);
    }
  });

  it("tells how many rows were skipped", async () => {
    const notices: string[] = [];
    const path = listFile(...CORNERS, "nan nan nan");
    await readScan(path, { onNotice: (notice) => notices.push(notice) });
    expect(notices).toEqual([`${path}: skipped 1 row without coordinates (NaN).`]);
  });

  it("is refused when it is flat, but not when a single point lifts it", async () => {
    const tilted = Array.from({ length: 5000 }, (_, at) => [at % 71, at % 53, 0.3 * (at % 71) - (at % 53)]);
    await expect(readScan(listFile(...tilted))).rejects.toThrow(/\.xyz: it is flat/);
    expect(pointCount(await readScan(listFile(...tilted.with(4001, [0, 0, 9]))))).toBe(5000);
  });

  it("cannot be planes", async () => {
    await expect(readScan(fileWith(GEMCAD, "asc"))).rejects.toThrow(/a reference but not a scan/);
  });

  it("comes back bit for bit from the PLY that it is written as", async () => {
    const points = pointSetOf(CORNERS.map((corner) => corner.map((value) => 1e7 + value / 3)));
    expect(await readScan(fileWith(plyBytes(points), "ply"))).toEqual(points);
  });
});

describe("a reference", () => {
  it("is a mesh's hull with coplanar triangles merged, and survives being written as planes", async () => {
    const hull = await readReference(fileWith(MESHES["binary STL"], "stl"));
    for (const { facets, volume, centroid } of [hull, await readReference(fileWith(planesText(hull), "json"))]) {
      expect([facets.length, volume, centroid[2]]).toEqual([5, expect.closeTo(VOLUME, 9), expect.closeTo(0.75, 9)]);
    }
  });

  it("is scaled to the width that is given for a design", async () => {
    expect((await readReference(fileWith(GEMCAD, "asc"), { sizeMm: 6 })).volume).toBeCloseTo(6 * 12 * 3, 9);
  });

  it("is refused, by its file's name, when it is unbounded", async () => {
    const open = fileWith(GEMCAD.replace(/.*culet\n/, ""), "asc");
    await expect(readReference(open)).rejects.toThrow(/\.asc: .*unbounded/);
  });
});

describe("a path", () => {
  it("is refused when it is missing or a folder", async () => {
    const folder = temporaryFolder();
    await expect(readShape(join(folder, "lost.ply"))).rejects.toThrow(/lost\.ply: there is no such file/);
    await expect(readShape(folder)).rejects.toThrow(/it is a folder/);
  });

  it("is refused by its size alone when it is past the limit", async () => {
    const sparse = fileWith("", "ply");
    truncateSync(sparse, 1024 * 1024 * 1024 + 1);
    await expect(readShape(sparse)).rejects.toThrow(/limit of 1,073,741,824 bytes/);
  });
});

describe.skipIf(!existsSync(DATA))("other people's files", () => {
  const expected = (folder: string) =>
    readFileSync(`${DATA}/${folder}/EXPECTED.tsv`, "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split("\t"));

  it("have the vertices and bounds that other readers find", async () => {
    for (const [name, vertices, , bounds] of expected("formats")) {
      const shape = await readShape(`${DATA}/formats/${name}`);
      const { min, max } = boundsOfShape(shape);
      expect(shape.kind !== "planes" && pointCount(verticesOf(shape)), name).toBe(Number(vertices));
      expect([...min, ...max], name).toEqual(bounds.split(" ").map((value) => expect.closeTo(Number(value), 4)));
    }
  });

  it("have the facets and volume that other programs find", async () => {
    for (const [name, facets, volume] of expected("designs").filter((row) => row[2] !== "-")) {
      const polytope = await readReference(`${DATA}/designs/${name}`);
      expect([polytope.facets.length, polytope.volume], name).toEqual([
        Number(facets),
        expect.closeTo(Number(volume), 5),
      ]);
    }
  });
});
