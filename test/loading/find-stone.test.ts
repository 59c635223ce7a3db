import { existsSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readShape } from "../../oracle/formats/read.js";
import { convexDistance } from "../../oracle/geometry/gauge.js";
import { meshArea } from "../../oracle/geometry/mesh.js";
import { boundsOf, pointSetOf } from "../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../oracle/geometry/polytope.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { addScaled, scale } from "../../oracle/geometry/vector.js";
import { findStone, findStoneInPoints } from "../../oracle/loading/find-stone.js";
import { hollowRough, scanMesh } from "../../oracle/simulation/rough.js";
import { simulateScan } from "../../oracle/simulation/scan.js";
import { box } from "../../oracle/simulation/shapes.js";
import { STONE } from "../verdict/cases.js";
import { ball, isAway, joined, listOf, ring, rod, solidAt, sorted } from "./scenes.js";

const { min, max } = boundsOf({ dimension: 3, coordinates: STONE.vertices });
const [TABLE, CULET, GIRDLE] = [max[2], min[2], max[0]];
const scanOf = (seed, options = {}) =>
  listOf(simulateScan(STONE, seededRandom(seed), { count: 10_000, noiseMm: 0.0015, ...options }));
const WHOLE = scanOf(1);
const NO_TABLE = WHOLE.filter(([, , z]) => z < TABLE - 0.008);
const outside = (points) => points.filter((point) => convexDistance(STONE, point) > 1.004);
const onTable = (height) => [0, 0, TABLE + height];
const claw = ([x, y]) => rod([x * (GIRDLE + 0.15), y * (GIRDLE + 0.15), TABLE], [x * GIRDLE, y * GIRDLE, -5], 0.3, 900);

describe("the stone in a cloud", () => {
  it.each([
    ["a plate in the plane of its table", WHOLE, outside(ring(0, 6, TABLE, 10_000)), ["stage"]],
    ["a plate that is nine points in ten", NO_TABLE, outside(ring(0, 25, TABLE, 90_000)), ["stage"]],
    ["a thin ring around its unseen table", NO_TABLE, ring(GIRDLE, 1.2 * GIRDLE, TABLE, 200), ["stage"]],
    ["a pedestal", WHOLE, outside([...ring(0, 5, TABLE, 6000), ...rod(onTable(0), onTable(6), 5, 9000)]), ["stage"]],
    ["a pin on its table", WHOLE.filter(isAway(onTable(0), 0.5)), rod(onTable(0), onTable(4), 0.5, 1300), ["holder"]],
    ["a nozzle over its unseen table", NO_TABLE, rod(onTable(0), onTable(6), 1.2, 6000, 2), ["holder"]],
    [
      "a dop",
      WHOLE.filter(([, , z]) => z > CULET + 0.8),
      outside(rod([0, 0, CULET + 0.8], [0, 0, -6], 1.2, 2500, 0.5)),
      ["holder"],
    ],
    [
      "claws",
      WHOLE,
      outside(
        [
          [1, 0],
          [0, 1],
          [-1, 0],
          [0, -1],
        ].flatMap(claw),
      ),
      ["holder"],
    ],
    ["specks", WHOLE, [...ball([GIRDLE + 1.5, 0, 0], 0.1, 60), ...ball([0, 90, 0], 0.1, 30)], ["specks"]],
    ["an inclusion", WHOLE, ball([0.3, 0, 0], 0.4, 800), ["innerShells"]],
    ["a smaller copy inside it", WHOLE, scanOf(2).map((point) => scale(point, 0.6)), ["innerShells"]],
  ])("is freed from %s", (_, stone, others, kinds) => {
    const { lost, kept, told } = sorted(stone, others);
    expect(lost).toBeLessThan(0.01);
    expect(kept.filter((point) => Math.abs(convexDistance(STONE, point) - 1) > 0.006).length).toBeLessThanOrEqual(10);
    expect(told).toEqual(expect.arrayContaining(kinds));
  });

  it("is freed from a pin, though it is a hollow rough", () => {
    const rough = listOf(scanMesh(hollowRough(seededRandom(2)), seededRandom(1), { count: 15_000, noiseMm: 0.002 }));
    const foot = rough.filter(([x, y]) => Math.hypot(x - 1, y) < 0.9).reduce((a, b) => (b[2] > a[2] ? b : a));
    const { lost, kept, told } = sorted(rough, rod([1, 0, foot[2] - 0.3], [1, 0, 12], 0.9, 2500));
    expect(lost).toBeLessThan(0.002);
    expect(kept.length).toBeLessThan(5);
    expect(told).toEqual(["holder"]);
  });

  it("keeps a table that was seen in the plane of the stage", () => {
    const table = WHOLE.filter((point) => !NO_TABLE.includes(point));
    const { kept } = sorted([...NO_TABLE], [...table, ...outside(ring(0, 6, TABLE, 10_000))]);
    expect(kept.filter((point) => table.includes(point)).length).toBeGreaterThan(0.95 * table.length);
  });

  it.each([
    ["alone", WHOLE],
    ["without its table", NO_TABLE],
    ["half scanned", WHOLE.filter(([x]) => x > 0)],
    ["with a little dust, which the verdict lists", scanOf(3, { strayPoints: 9 })],
    ["with a swelling", [...WHOLE.filter(isAway(onTable(0), 0.6)), ...outside(ball(onTable(0), 0.6, 500))]],
    [
      "hollow and bent",
      listOf(scanMesh(hollowRough(seededRandom(1), { bend: 1 }), seededRandom(1), { count: 15_000, noiseMm: 0.002 })),
    ],
  ])("is left as it is, %s", (_, stone) => {
    expect(sorted(stone, []).isUntouched).toBe(true);
  });

  it.each([
    ["apart", [9, 0, 0], []],
    ["on one stage", [9, 0, 0], ring(0, 15, TABLE, 20_000)],
    ["touching", [2 * GIRDLE, 0, 0], []],
  ])("is not picked from two stones %s", (_, shift, stage) => {
    const second = scanOf(2).map((point) => addScaled(shift, 1, point));
    expect(() => sorted(WHOLE, [...second, ...stage])).toThrow(/several separate stones/);
  });

  it("keeps a corner at the origin in a list that repeats its corners", () => {
    const corners = pointSetOf(
      [0, 1, 2].flatMap(() => [
        [0, 0, 0],
        [2, 0, 0],
        [0, 3, 0],
        [0, 0, 4],
      ]),
    );
    expect(findStoneInPoints(corners).points).toBe(corners);
  });
});

describe("the stone in a mesh", () => {
  const stone = solidAt(STONE, [9, 0, 0]);
  const found = (mesh) => findStone({ kind: "mesh", format: "OBJ", mesh, faces: 0, skipped: 0 });
  const sheet = (...corners) => ({
    vertices: Float64Array.from(corners.flat()),
    triangles: Uint32Array.from(corners.slice(2).flatMap((_, at) => [0, at + 1, at + 2])),
  });

  it.each([
    ["innerShells", solidAt(box(0.05, 0.05, 0.05), [9.3, 0.3, 0.3])],
    ["specks", solidAt(box(0.01, 0.01, 0.01), [9, 0, TABLE + 0.05])],
    ["stage", sheet([-30, -30, TABLE], [30, -30, TABLE], [30, 30, TABLE], [-30, 30, TABLE])],
    ["stage", solidAt(box(15, 15, 2), [9, 0, TABLE + 2])],
    ["holder", solidAt(box(0.5, 0.5, 3), [9, 0, TABLE + 3])],
    ["unusedVertices", { vertices: Float64Array.of(40, 0, 0), triangles: new Uint32Array() }],
  ])("is freed from %s", (what, other) => {
    const { shape, removed } = found(joined(other, stone));
    expect(shape.mesh).toEqual(stone);
    expect(removed).toMatchObject([{ what }]);
  });

  it("is freed from a stage that shares the corners of its table", () => {
    const rim = listOf({ dimension: 3, coordinates: stone.vertices })
      .filter(([, , z]) => z > TABLE - 0.01)
      .sort((a, b) => Math.atan2(a[1], a[0] - 9) - Math.atan2(b[1], b[0] - 9));
    const far = ([x, y]) => [9 + 4 * (x - 9), 4 * y, TABLE];
    const stage = rim.map((corner, at) => sheet(corner, far(corner), far(rim.at(at - 1)), rim.at(at - 1)));
    const { shape, removed } = found(joined(stone, ...stage));
    expect(polytopeFromPoints({ dimension: 3, coordinates: shape.mesh.vertices }).volume).toBeCloseTo(STONE.volume, 6);
    expect(meshArea(shape.mesh)).toBeCloseTo(meshArea(stone), 0.5);
    expect(removed).toMatchObject([{ what: "stage", of: "triangles" }]);
  });

  it("is freed from spikes to the origin", () => {
    const rough = hollowRough(seededRandom(1), { triangles: 2000 });
    const vertices = rough.vertices.map((value, at) => (at < 3 ? 0 : value + 40));
    const { shape, removed } = found({ ...rough, vertices });
    expect(removed).toMatchObject([{ what: "zeros" }]);
    expect(Math.min(...shape.mesh.vertices)).toBeGreaterThan(30);
  });

  it("is not picked from two stones", () => {
    expect(() => found(joined(stone, solidAt(STONE)))).toThrow(/several separate stones/);
  });

  it.skipIf(!existsSync("../shared/data"))("is left as it is in every real model", async () => {
    for (const name of readdirSync("../shared/data/stones")) {
      const shape = await readShape(`../shared/data/stones/${name}`);
      expect(findStone(shape).shape.mesh, name).toBe(shape.mesh);
    }
  });
});
