import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { readReference } from "../../oracle/formats/read.js";
import { fileWith } from "../support/stone-files.js";
import { CORNERS, MESH_3MF, model3mf, read, VOLUME, verticesIn, zip } from "./samples.js";

const PYRAMID = `<object id="1">${MESH_3MF}</object>`;

function packaged(model: Parameters<typeof model3mf>[0], others: Record<string, string> = {}): Buffer {
  const relationship = '<Relationship Target="/3D/Stone.model" Type="urn:3dmanufacturing/2013/01/3dmodel"/>';
  const relationships = `<Relationships>${relationship}</Relationships>`;
  return zip({ "_rels/.rels": relationships, "3D/stone.model": model3mf(model), ...others });
}

function assembly(component: string): string {
  return `<object id="2"><components><component ${component}/></components></object>`;
}

describe("a 3MF model", () => {
  it.each([
    ["micron", 0.001],
    ["millimeter", 1],
    ["centimeter", 10],
    ["inch", 25.4],
    ["foot", 304.8],
    ["meter", 1000],
    ["", 1],
  ])("is turned from the unit %j into millimetres", async (unit, mm) => {
    const { volume } = await readReference(fileWith(packaged({ unit }), "3mf"));
    expect(volume / mm ** 3).toBeCloseTo(VOLUME, 9);
  });

  it("states its units only if it names them", async () => {
    expect(await read(packaged({ unit: "inch" }))).toMatchObject({ format: "3MF", faces: 6, units: "in" });
    expect((await read(packaged({}))).units).toBeUndefined();
  });

  it("is placed by its component, and then by its build item", async () => {
    const objects = PYRAMID + assembly('objectid="1" transform="0 1 0 -1 0 0 0 0 1 1 0 0"');
    const file = packaged({ objects, build: '<item objectid="2" transform="2 0 0 0 3 0 0 0 4 10 20 30"/>' });
    expect(await verticesIn(file)).toEqual(CORNERS.flatMap(([x, y, z]) => [2 * (1 - y) + 10, 3 * x + 20, 4 * z + 30]));
  });

  it("finds an object in another part", async () => {
    const root = { objects: assembly('objectid="1" p:path="/3D/Objects/a%20b.model"'), build: '<item objectid="2"/>' };
    expect(await verticesIn(packaged(root, { "3D/Objects/a b.model": model3mf({ build: "" }) }))).toEqual(
      CORNERS.flat(),
    );
  });

  it("leaves out supports, and objects that are not built", async () => {
    const objects = `${PYRAMID}<object id="2" type="support">${MESH_3MF}</object><object id="3">${MESH_3MF}</object>`;
    expect(await read(packaged({ objects, build: '<item objectid="1"/><item objectid="2"/>' }))).toMatchObject({
      faces: 6,
    });
  });

  it.each([
    [{ build: "" }, "build is empty"],
    [{ build: '<item objectid="9"/>' }, 'places object "9"'],
    [{ build: '<item objectid="1" transform="1 0 0"/>' }, "3 numbers in place of 12"],
    [{ build: '<item objectid="1" p:path="/lost.model"/>' }, 'lacks its part "lost.model"'],
    [{ objects: assembly('objectid="2"'), build: '<item objectid="2"/>' }, "placed inside itself"],
    [{ objects: PYRAMID.replace('v1="3"', 'v1="5"') }, "names vertex 5"],
    [{ objects: PYRAMID.replace('x="1.5"', "") }, "expected a number"],
    [{ objects: PYRAMID.replace("</mesh>", "<b:beamlattice/></mesh>") }, "beam lattice"],
    [{ objects: PYRAMID.replace("</mesh>", "") }, "XML is not valid"],
    [{ unit: "furlong" }, 'its unit is "furlong"'],
  ])("is refused with the cause (%#)", async (model, cause) => {
    await expect(read(packaged(model))).rejects.toThrow(cause);
  });

  it("is refused before it is unpacked, when it would pass the limit", async () => {
    // Deflate packs at most 1,032 to 1, so only a part of over a megabyte can claim this size.
    const noise = createHash("shake256", { outputLength: 1_200_000 }).digest("base64");
    const file = zip({ "3D/3dmodel.model": `${model3mf()}<!-- ${noise} -->` });
    file.writeUInt32LE(2 ** 30 + 1, file.lastIndexOf("PK\x01\x02") + 24);
    await expect(read(file)).rejects.toThrow("limit of 1,073,741,824 bytes");
  });
});
