import { describe, expect, it } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";
import { unit } from "../../oracle/geometry/vector.js";
import { read, text, verticesIn } from "./samples.js";

const random = seededRandom(1);
const rounded = (values: number[]) => values.map((value) => Number(value.toFixed(4)) + 0);
const three = (draw: () => number) => [draw(), draw(), draw()];

/** An ellipsoid, listed from one end to the other as a scanner would, with what else a scanner writes. */
const SCAN = Array.from({ length: 900 }, () => unit(three(random.normal)))
  .sort((a, b) => a[0] - b[0])
  .map(([x, y, z], at) => ({
    mm: rounded([3 * x, 2.5 * y, 2 * z + 2]),
    um: [3000 * x, 2500 * y, 2000 * z].map((value) => Math.round(value) + 0),
    normal: at % 50 === 0 ? [0, 0, 0] : rounded([x, y, z]),
    pixel: [Math.floor(at / 30), at % 30],
    id: [at + 1],
    time: rounded([1e5 + at / 7]),
    rgb: three(() => random.integer(256)),
    shades: rounded(three(random.uniform)),
    shade: rounded([random.uniform()]),
    intensity: [random.integer(4096) - 2048],
    quality: rounded([random.uniform(0, 5)]),
    pass: [1],
  }));

type Field = keyof (typeof SCAN)[number];

function list(layout: string): string {
  return text(...SCAN.map((point) => layout.split(" ").flatMap((field) => point[field as Field])));
}

function coordinatesIn(layout: string): number[] {
  return SCAN.flatMap((point) => (layout.includes("mm") ? point.mm : point.um));
}

describe("a list without a header", () => {
  it.each([
    "mm normal rgb",
    "mm shade",
    "mm quality shades",
    "mm pixel",
    "mm time",
    "um normal",
    "um shades",
    "um rgb intensity",
    "um quality",
  ])("is read without a word when its columns are %s", async (layout) => {
    const notices: string[] = [];
    expect(await verticesIn(list(layout), { onNotice: (notice) => notices.push(notice) })).toEqual(
      coordinatesIn(layout),
    );
    expect(notices).toEqual([]);
  });

  it.each([
    "pixel mm",
    "pixel mm shade",
    "id pixel mm normal",
    "normal mm",
    "normal um",
    "id normal mm rgb",
    "rgb mm",
    "intensity mm",
    "pass id mm",
  ])("gives its coordinates, with a notice, when its columns are %s", async (layout) => {
    const notices: string[] = [];
    expect(await verticesIn(list(layout), { onNotice: (notice) => notices.push(notice) })).toEqual(
      coordinatesIn(layout),
    );
    expect(notices).toEqual([expect.stringContaining("are x, y, z")]);
  });

  it.each([
    ["shade mm", "2,3,4"],
    ["shade shade mm", "3,4,5"],
    ["id um", "2,3,4"],
    ["time mm", "2,3,4"],
    ["pixel um", "3,4,5"],
    ["shades mm", "4,5,6"],
  ])("asks for --columns when its columns are %s, and takes the answer", async (layout, columns) => {
    await expect(read(list(layout))).rejects.toThrow(`probably --columns ${columns}.`);
    expect(await verticesIn(list(layout), { columns: columns.split(",") })).toEqual(coordinatesIn(layout));
  });
});
