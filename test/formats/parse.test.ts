import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../oracle/errors.js";
import type { Shape } from "../../oracle/formats/shape.js";
import { verticesOf } from "../../oracle/formats/solid.js";
import { meshVolume } from "../support/geometry.js";
import {
  binaryStl,
  CLOUDS,
  CORNERS,
  DXF_FACES,
  dxf,
  GEMCAD,
  glb,
  gltfText,
  MESHES,
  meshIn,
  model3mf,
  OFF,
  read,
  text,
  VOLUME,
  verticesIn,
  zip,
} from "./samples.js";

const SAMPLES = Object.entries({
  ...MESHES,
  ...CLOUDS,
  GemCad: GEMCAD,
  "JSON planes": JSON.stringify({ normals: CORNERS, offsets: [1, 2, 3, 4, 5] }),
  "DXF block": dxf([0, "INSERT", 2, "A", 41, 2], [0, "BLOCK", 2, "A", ...DXF_FACES, 0, "ENDBLK"]),
  GLB: glb(),
  glTF: gltfText(),
  "3MF": zip({ "3D/3dmodel.model": model3mf() }),
  "gzipped OFF": gzipSync(OFF),
}).map(([name, content]) => [name, Buffer.from(content)] as const);

const TEXTS = SAMPLES.filter(([, bytes]) => !bytes.includes(0));
/** These state no count and have no closing word, so a file cut at a line's end is another valid file. */
const OPEN_ENDED = ["OBJ", "CSV", "GemCad"];

/** Undefined for a clear refusal. Any other failure, and any shape that would trip later code, fails the test. */
async function shapeOrRefusal(bytes: Buffer): Promise<Shape | undefined> {
  const shape = await read(bytes).catch((error: Error) => {
    expect(error, error.stack).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^\P{Cc}{20,500}\.$/u);
    return undefined;
  });
  if (shape?.kind === "planes") {
    const { dimension, normals, offsets } = shape.halfspaces;
    expect(normals.length).toBe(dimension * offsets.length);
    expect([...normals, ...offsets].every(Number.isFinite)).toBe(true);
  } else if (shape) expect(verticesOf(shape).coordinates.every(Number.isFinite)).toBe(true);
  if (shape?.kind === "mesh")
    expect(shape.mesh.triangles.every((at) => 3 * at < shape.mesh.vertices.length)).toBe(true);
  return shape;
}

describe("a file, known by its content alone", () => {
  it.each(Object.entries(MESHES))("gives the pyramid, wound as it was, from %s", async (_, content) => {
    expect(meshVolume(await meshIn(content))).toBeCloseTo(VOLUME, 12);
  });

  it.each(Object.entries(CLOUDS))("gives the points from %s", async (_, content) => {
    expect(await verticesIn(content)).toEqual(CORNERS.flat());
  });

  it("is read as what it is, whatever its extension says", async () => {
    expect((await read(OFF, {}, ".stl")).format).toBe("OFF");
    expect((await read(GEMCAD, {}, ".asc")).format).toBe("GemCad");
    expect((await read(text(...CORNERS), {}, ".asc")).format).toBe("point list");
    expect((await read(binaryStl("ply"), {}, ".ply")).format).toBe("STL");
  });

  it.each(TEXTS)("reads the same from %s however an editor saved it", async (_, bytes) => {
    const plain = bytes.toString();
    const saved = [
      `\ufeff${plain}`,
      plain.replaceAll("\n", "\r\n"),
      plain.replaceAll("\n", "\r"),
      plain.trimEnd(),
      `\n${plain}\n\n\x1a`,
      plain.replaceAll("-", "\u2212"),
      Buffer.from(`\ufeff${plain}`, "utf16le"),
      Buffer.from(plain, "utf16le").swap16(),
      gzipSync(plain),
    ];
    for (const content of saved) expect(await read(content)).toEqual(await read(plain));
  });

  it.each([
    ["", /empty/],
    [" \n# only a remark\n", /empty/],
    ["PK\x03\x04rest", /truncated.*ZIP archive/],
    ["version https://git-lfs.github.com/spec/v1\n", /Git LFS/],
    ["<html>Not found</html>", /HTML/],
    ["\x01\x02\0\x03\x04", /binary data of no known format/],
    ["Dear \x1b[31mcustomer", /no rows of x, y and z.*"Dear \\u001b\[31mcustomer"/],
    ["1e31 0 0\n", /point 1 .* past the limit/],
  ])("is refused with the cause when it holds %j", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});

describe("JSON", () => {
  it.each(["MM", "In", " uM "])("may give its units as %j", async (units) => {
    expect(await read(JSON.stringify({ points: CORNERS, units }))).toMatchObject({ units: units.trim().toLowerCase() });
  });
});

describe("a file past the limits", () => {
  it.each([
    ["JSON", '{"note":"]\\"[","points":[', "0,", 10_000_000, "10,000,000 points"],
    ["a bare JSON list", "[[1],", "0,", 10_000_000, "10,000,000 points"],
    ["JSON planes", '{"offsets":[', "0.1234567,", 500_000, "10,000 facets"],
    ["OBJ", "v 0 0 0\n?\n", `f${" 1".repeat(1002)}\n`, 20_001, "20,000,000 triangles"],
  ])("is refused for its count before %s is parsed, which would fail", async (_, head, row, count, limit) => {
    await expect(read(head + row.repeat(count))).rejects.toThrow(limit);
  });

  it("is not one whose other lists are long", async () => {
    const padded = { offsetsNote: Array(20_000).fill(0), meta: { offsets: Array(20_000).fill(0) }, points: CORNERS };
    expect(await verticesIn(JSON.stringify(padded) + " ".repeat(5_000_000))).toEqual(CORNERS.flat());
  });
});

describe("a file that would make a careless pattern backtrack", () => {
  it.each(["VERSION 1\n", "solid ", "1", "ply\n", "title\n"])("is refused when it starts with %j", async (start) => {
    for (const filler of ["# ", " ", "\n", '"', "1"]) {
      await expect(read(`${start}${filler.repeat(50_000)}?`)).rejects.toThrow(InputError);
    }
  });
});

describe.each(SAMPLES)("%s", (name, whole) => {
  it("is refused wherever it is cut, unless the cut cannot be seen", async () => {
    // All that a cut of a closing word or of the last digits can take away.
    const unseen = whole.includes(0)
      ? 0
      : ({ "text STL": 9, "text PCD": 4, PTS: 3 }[name] ?? (name.startsWith("DXF") ? 7 : 1));
    for (let length = 0; length < whole.length; length++) {
      const shape = await shapeOrRefusal(whole.subarray(0, length));
      if (!OPEN_ENDED.includes(name) && length < whole.length - unseen - 2)
        expect(shape, `cut at ${length}`).toBeUndefined();
    }
  });

  it("gives a sound shape or a clear error however it is altered", async () => {
    const inserted = fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc
        .constantFrom(
          "-1",
          "0",
          "4294967295",
          "99999999999999999999",
          "1e999",
          "nan",
          "\n",
          " ",
          ",",
          '"',
          "#",
          "\\",
          "\xff\xff\xff\x7f",
        )
        .map((word) => Buffer.from(word, "latin1")),
    );
    const edit = fc.record({ at: fc.noBias(fc.nat(whole.length)), removed: fc.nat(4), inserted });
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      let bytes = whole;
      for (const { at, removed, inserted } of edits) {
        bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
      }
      await shapeOrRefusal(bytes);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
