import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readReference, readScan, readShape } from "../../oracle/formats/read.js";
import { meshArea } from "../../oracle/geometry/mesh.js";
import { boundsOf, pointAt, pointCount } from "../../oracle/geometry/points.js";
import { halfspacesOf } from "../../oracle/geometry/polytope.js";
import type { PointSet, Polytope } from "../../oracle/geometry/types.js";
import { dotRow } from "../../oracle/geometry/vector.js";
import { fileWith } from "../support/stone-files.js";
import { CORNERS, FACES, read, text, VOLUME } from "./samples.js";

const SCANNER = "../shared/data/scanner";
const PLANE = [0, 0.6, 0.8, -1];

function model({ numbered = false, first = 0, bracket = false, oneLine = false } = {}): string {
  const label = (row: number) => (numbered ? [row + first] : []);
  const faces = FACES.flatMap((face, row) => {
    const head = [...label(row), face.length, ...PLANE];
    const corners = [...face.map((corner) => corner + first), ...(bracket ? [`(${face[0] + first})`] : [])];
    return oneLine ? [[...head, ...corners]] : [head, corners];
  });
  return text([5, 5], ...CORNERS.map((corner, row) => [...label(row), ...corner]), ...faces);
}

/** A solid of revolution, as radius and height. It stands on a table at height 0, and its chains end 35 µm above. */
const PROFILE = [
  [1.535, 0.035],
  [2.5, 1],
  [2.5, 1.2],
  [0.5, 3.2],
  [0, 3.4],
];

interface Views {
  count?: number;
  degrees?: number;
  profile?: (view: number) => number[][];
  /** The confidence and kind of each side, counted from the table. */
  mark?: (side: number) => number[];
}

function outlines({ count = 90, degrees = 180, profile = () => PROFILE, mark = () => [1, 0] }: Views = {}): string {
  const views = Array.from({ length: count }, (_, view) => {
    const turn = (view * degrees * Math.PI) / 180 / count;
    const half = profile(view);
    const chain = [
      ...half,
      ...half
        .toReversed()
        .map(([radius, z]) => [-radius, z])
        .slice(1),
    ];
    const corners = chain.map(([radius, z]) => [radius * Math.sin(turn), radius * Math.cos(turn), z]);
    const sides = corners.slice(1).flatMap((end, at) => [mark(Math.min(at, chain.length - 2 - at)), corners[at], end]);
    return text("", [chain.length - 1, Math.cos(turn), -Math.sin(turn), 0], ...sides);
  });
  return text([count]) + views.join("");
}

async function cast(views?: Views) {
  const shape = await read(outlines(views));
  if (shape.kind !== "points") throw new Error(`expected points, and read ${shape.kind}`);
  return shape;
}

function heightsOver(polytope: Polytope, points: PointSet): number[] {
  const { normals, offsets } = halfspacesOf(polytope);
  return Array.from({ length: Math.floor(pointCount(points) / 10) }, (_, at) =>
    Math.max(...offsets.map((offset, row) => dotRow(normals, row, pointAt(points, 10 * at)) - offset)),
  );
}

describe("a shadow scanner's model", () => {
  it.each([
    ["bare rows", model()],
    ["numbered rows and closing brackets", model({ numbered: true, bracket: true })],
    ["rows numbered from 1", model({ numbered: true, first: 1 })],
    ["each face on one line", model({ oneLine: true })],
    ["numbered faces on one line", model({ oneLine: true, numbered: true })],
    ["a heading, edges and mixed line ends", `\r\n# WPolyhedron\r\r\n${model().replaceAll("\n", "\r")}0 1 1 0\n`],
  ])("is read with %s, under any name", async (_, content) => {
    expect(await read(content)).toMatchObject({ format: "shadow model", kind: "mesh", faces: 5, units: "mm" });
    expect((await readReference(fileWith(content, "txt"))).volume).toBeCloseTo(VOLUME, 9);
  });

  it.each([
    [model().split("\n").slice(0, 4).join("\n"), "truncated: it ends after 3 of its 5 corners"],
    [model().slice(0, -4), "truncated: it ends after 4 of its 5 faces"],
    [model().replace("3 0 4", "3 0 9"), "face 5 names corner 9, but there are 5"],
    [model().replace("5 5", "5 4"), "more faces than the 4 announced"],
  ])("is refused when it is cut or at odds with its counts (%#)", async (content, message) => {
    await expect(read(content, {}, ".dat")).rejects.toThrow(message);
  });

  it("is not seen in a list that opens with whole numbers", async () => {
    const list = text([4, 5, 6], ...CORNERS, ...CORNERS);
    expect(await read(list, {}, ".dat")).toMatchObject({ format: "point list" });
  });
});

describe("a shadow scanner's outlines", () => {
  it("give points on the stone, and none on the table or below the chains' ends", async () => {
    const { format, units, points } = await cast();
    expect({ format, units }).toEqual({ format: "shadow outlines", units: "mm" });
    const { min, max } = boundsOf(points);
    expect(min[2]).toBeGreaterThanOrEqual(0.035 - 1e-9);
    expect(min[2]).toBeLessThan(0.04);
    expect(max[0]).toBeCloseTo(2.5, 2);
  });

  it("give a closed solid whose table lies under the chains' ends, with an allowance for it", async () => {
    const { solid } = await cast();
    if (!solid) throw new Error("expected a solid");
    const { vertices, triangles } = solid.mesh;
    expect(boundsOf({ dimension: 3, coordinates: vertices }).min[2]).toBeCloseTo(0, 9);
    expect(vertices.length / 3 - triangles.length / 6).toBe(2);
    const sides = Math.PI * (4 * Math.SQRT2 + 1 + 6 * Math.SQRT2 + 0.5 * Math.sqrt(0.29));
    expect(meshArea(solid.mesh)).toBeCloseTo(sides + Math.PI * 2.25, 1);
    expect(solid.dentRmsMm).toBeGreaterThan(0);
  });

  it.each([
    ["another kind", [1, 4]],
    ["little confidence", [0.5, 0]],
  ])("are neither cut by sides of %s, nor sampled there", async (_, doubt) => {
    const { points, solid } = await cast({ mark: (side) => (side === 3 ? doubt : [1, 0]) });
    expect(boundsOf(points).max[2]).toBeLessThanOrEqual(3.2 + 1e-9);
    expect(boundsOf({ dimension: 3, coordinates: solid?.mesh.vertices ?? points.coordinates }).max[2]).toBeCloseTo(3.7);
  });

  it("are not cut by a trusted side that runs into a hollow", async () => {
    const hollow = PROFILE.toSpliced(3, 0, [1.2, 2]);
    const { points } = await cast({ profile: (view) => (view === 7 ? hollow : PROFILE) });
    expect(boundsOf(points).max[2]).toBeGreaterThan(3.35);
  });

  it("give no solid when the chains end at no one level", async () => {
    const raised = (view: number) => PROFILE.with(0, [1.535 + (view % 9) / 10, 0.035 + (view % 9) / 10]);
    expect((await cast({ profile: raised })).solid).toBeUndefined();
  });

  it("may go round a whole turn", async () => {
    expect((await cast({ count: 91, degrees: 360 })).solid).toBeDefined();
  });

  it.each([
    [outlines({ degrees: 120 }), "leave a gap of more than"],
    [outlines({ count: 8 }), "leave a gap of more than"],
    [outlines({ mark: () => [0, 3] }), "trusted no side"],
    [outlines().slice(0, 30_000), "truncated"],
    [outlines().replace("90", "89"), "more views than the 89 announced"],
  ])("are refused when they cannot fix a stone (%#)", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe.skipIf(!existsSync(SCANNER))("a real shadow scanner's files", () => {
  it.each([
    ["princess", 26],
    ["rough", 213],
  ])("include the %s model", async (name, faces) => {
    expect(await readShape(`${SCANNER}/${name}_model.dat`)).toMatchObject({ format: "shadow model", faces });
  });

  it.each(["round", "marquiseA", "marquiseB"])("agree on the %s stone, and on its inferred table", async (name) => {
    const stone = await readReference(`${SCANNER}/${name}_model.dat`);
    const path = `${SCANNER}/${name}_shadows.dat`;
    expect(Math.max(...heightsOver(stone, await readScan(path)).map(Math.abs))).toBeLessThan(0.01);
    const shape = await readShape(path);
    if (shape.kind !== "points" || !shape.solid) throw new Error("expected a solid");
    const corners = { dimension: 3, coordinates: shape.solid.mesh.vertices };
    const level = boundsOf(corners).min[2];
    const table = corners.coordinates.filter((_, at, all) => all[at - (at % 3) + 2] < level + 1e-5);
    const { normals, offsets } = halfspacesOf(stone);
    const row = offsets.findIndex((_, facet) => normals[3 * facet + 2] < -0.9999);
    const errors = Array.from({ length: table.length / 3 }, (_, at) =>
      Math.abs(dotRow(normals, row, table.subarray(3 * at, 3 * at + 3)) - offsets[row]),
    );
    expect(Math.max(...errors)).toBeLessThan(shape.solid.dentMm);
  });
});
