import { describe, expect, it } from "vitest";
import { boundsOfShape } from "../../oracle/formats/solid.js";
import { GEMCAD, read, text, verticesIn } from "./samples.js";

function closeTo(values: readonly number[]) {
  return values.map((value) => expect.closeTo(value, 12));
}

async function normalsIn(...lines: string[]): Promise<number[]> {
  const shape = await read(text("GemCad 5.0", ...lines));
  return shape.kind === "planes" ? [...shape.halfspaces.normals] : [];
}

describe("a GemCad design", () => {
  it("gives its solid, with the culet under the table", async () => {
    expect(boundsOfShape(await read(GEMCAD))).toEqual({ min: closeTo([-1, -2, -0.75]), max: closeTo([1, 2, 0.25]) });
  });

  it("turns an index by the gear's offset and the sign of its teeth", async () => {
    const down = -Math.sqrt(3) / 2;
    expect(await normalsIn("g 96 0", "a -30 1 24")).toEqual(closeTo([0.5, 0, down]));
    expect(await normalsIn("g -96 0", "a -30 1 24")).toEqual(closeTo([-0.5, 0, down]));
    expect(await normalsIn("g -96 48", "a 30 1 -96")).toEqual(closeTo([0, -0.5, -down]));
    expect(await normalsIn("g 90 0", "a 90 1 22.5")).toEqual(closeTo([1, 0, 0]));
  });

  it("carries indices, names and free text on to the next line", async () => {
    const carried = await normalsIn(
      "g 96 0",
      "a 40 1 12 n",
      " a 24",
      "36 n 48",
      " G Meet 1",
      " 2 and a girdle",
      "F 60",
    );
    expect(carried).toEqual(await normalsIn("g 96 0", "a 40 1 12 24 36"));
    expect(carried).toHaveLength(9);
  });

  it.each([
    [["a 40 1 12"], /line 2: a tier stands before the gear/],
    [["g 0 0"], /line 2: the gear has no teeth/],
    [["g 96 0", "a 40 1 n A"], /line 3: the tier has no index/],
    [["g 96 0", "a 40 1 12 x 24"], /line 3: expected a number, but found "x"/],
    [["g 96 0", `a 40 1${" 1".repeat(10_001)}`], /limit of 10,000 facets/],
  ])("names the place and the cause of fault %#", async (lines, cause) => {
    await expect(normalsIn(...lines)).rejects.toThrow(cause);
  });
});

describe("JSON", () => {
  it("holds points or planes in any dimension", async () => {
    expect(await read('{"points": [[1, 2, 3, 4]]}')).toMatchObject({ points: { dimension: 4 } });
    expect(await read('{"normals": [[1], [-2]], "offsets": [3, 4]}')).toMatchObject({
      halfspaces: { dimension: 1, normals: Float64Array.of(1, -2), offsets: Float64Array.of(3, 4) },
    });
  });

  it("may be a bare list, with NaN as Python or JavaScript writes it", async () => {
    expect(await verticesIn("[[NaN, 1], [2, 3], [null, -Infinity]]")).toEqual([2, 3]);
  });

  it.each([
    ['{"points": [[1, 2], [3]]}', /points\[1\]: expected a list of 2 numbers/],
    ['{"points": [[1, "2"]]}', /points\[0\]\[1\]: expected a number/],
    ['{"points": []}', /no points/],
    ['{"points": [[1, 2],\n[3', /truncated/],
    ['{"points":\n[[1 2]]}', /line 2: it is not valid JSON/],
    ['// remark\n{"points": [[1, 2, 3], [4, 5, 6]]}', /not valid JSON/],
    ['{"normals": [[1]]}', /offsets: .*expected array/],
    ['{"normals": [[1]], "offsets": [1, 2]}', /1 normals but 2 offsets/],
    ['{"normals": [[null]], "offsets": [1]}', /normals\[0\]: expected finite numbers/],
    ['{"name": "stone"}', /JSON of another kind/],
    ['{"format": "facetproof-planes", "version": 3}', /version "3".*Upgrade/],
    ['{"format": "facetproof-planes", "version": 2, "normals": [[1, 0, 0]], "offsets": [1]}', /surface/],
    [
      '{"format": "facetproof-planes", "version": 2, "normals": [[1, 0, 0]], "offsets": [1], "surface": {"vertices": [[0, 0, 0]], "triangles": [[0, 0, 1]]}}',
      /there is no vertex 1/,
    ],
  ])("names the place and the cause of the fault in %j", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});
