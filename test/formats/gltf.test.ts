import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readReference, readShape } from "../../oracle/formats/read.js";
import { temporaryFolder } from "../support/folder.js";
import { meshVolume } from "../support/geometry.js";
import { CORNERS, glb, gltf, gltfText, meshIn, packed, read, VOLUME, verticesIn } from "./samples.js";

const folder = temporaryFolder();
const POSITIONS = { bufferView: 0, componentType: 5126, count: 5, type: "VEC3" };

function saved(name: string, content: string | Buffer): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function primitive(fields: object): object {
  return { meshes: [{ primitives: [{ attributes: { POSITION: 0 }, ...fields }] }] };
}

describe("a glTF model", () => {
  it.each([
    ["binary", glb()],
    ["text", gltfText()],
    ["without scenes", glb({ scenes: undefined })],
    ["without nodes", glb({ scenes: undefined, nodes: undefined })],
    ["with a required texture format", glb({ extensionsRequired: ["KHR_texture_basisu"] })],
  ])("is read in metres when it is %s", async (_, content) => {
    expect(await read(content)).toMatchObject({ format: "glTF", units: "m", faces: 6 });
    expect((await readReference(saved("stone", content))).volume / 1e9).toBeCloseTo(VOLUME, 9);
  });

  it("is scaled, turned and moved by each node, the innermost first", async () => {
    const nodes = [
      { children: [1], matrix: [0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 10, 20, 30, 1] },
      { mesh: 0, scale: [2, 3, 4], rotation: [0, 0, 0.7, 0.7], translation: [1, 0, 0] },
    ];
    const expected = CORNERS.flatMap(([x, y, z]) => [2 * x + 10, 4 * z + 20, 1 - 3 * y + 30]);
    expect(await verticesIn(glb({ nodes }))).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  });

  it("stays wound outwards in a mirror", async () => {
    expect(meshVolume(await meshIn(glb({ nodes: [{ mesh: 0, scale: [-1, 1, 1] }] })))).toBeCloseTo(VOLUME, 12);
  });

  it("holds only what its chosen scene shows", async () => {
    const nodes = [{ mesh: 0 }, { mesh: 0 }, { mesh: 0 }];
    expect(await read(glb({ nodes, scene: 1, scenes: [{ nodes: [0] }, { nodes: [1, 2] }] }))).toMatchObject({
      faces: 12,
    });
  });

  it.each([
    ["a strip", 5, [0, 1, 2, 1, 3, 2, 2, 3, 4]],
    ["a fan", 6, [0, 1, 2, 0, 2, 3, 0, 3, 4]],
  ])("may hold %s", async (_, mode, triangles) => {
    expect([...(await meshIn(glb(primitive({ mode })))).triangles]).toEqual(triangles);
  });

  it("may hold a cloud of interleaved, normalised whole numbers", async () => {
    const accessors = [{ ...POSITIONS, componentType: 5120, normalized: true, count: 2 }];
    const layout = {
      accessors,
      bufferViews: [{ buffer: 0, byteLength: 8, byteStride: 4 }],
      buffers: [{ byteLength: 8 }],
    };
    const file = glb({ ...layout, ...primitive({ mode: 0 }) }, Buffer.from([127, 0, 128, 9, 0, 127, 0, 9]));
    expect(await verticesIn(file)).toEqual([1, 0, -1, 0, 1, 0]);
  });

  it("takes the replacements of a sparse accessor", async () => {
    const sparse = {
      count: 1,
      indices: { bufferView: 0, byteOffset: 60, componentType: 5121 },
      values: { bufferView: 0 },
    };
    const file = glb({ accessors: [{ ...POSITIONS, sparse }], ...primitive({ mode: 0 }) });
    expect(await verticesIn(file)).toEqual(CORNERS.with(3, CORNERS[0]).flat());
  });

  it("may keep its numbers in a file beside it", async () => {
    saved("my stone.bin", gltf().buffer);
    expect(await readShape(saved("stone.gltf", gltfText("./my%20stone.bin")))).toMatchObject({ faces: 6 });
    await expect(readShape(saved("stone.gltf", gltfText("lost.bin")))).rejects.toThrow('needs "lost.bin" beside it');
  });

  it("reads nothing outside its own folder", async () => {
    const outside = saved("outside.bin", gltf().buffer);
    mkdirSync(join(folder, "inner"));
    for (const uri of ["../outside.bin", "..%2Foutside.bin", outside, `file://${outside}`]) {
      await expect(readShape(saved("inner/a.gltf", gltfText(uri)))).rejects.toThrow(
        "only a file in the model's own folder",
      );
    }
    symlinkSync(outside, join(folder, "inner/link.bin"));
    await expect(readShape(saved("inner/a.gltf", gltfText("link.bin")))).rejects.toThrow(
      "no plain file of that folder",
    );
  });

  const doubling = Array.from({ length: 40 }, (_, node) =>
    node < 39 ? { children: [node + 1, node + 1] } : { mesh: 0 },
  );

  it.each([
    [glb({ extensionsRequired: ["KHR_draco_mesh_compression"] }), "Draco compression"],
    [glb({ extensionsRequired: ["EXT_meshopt_compression"] }), "meshopt compression"],
    [glb({ nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: {} } }] }), "EXT_mesh_gpu_instancing"],
    [glb({ nodes: [{ mesh: 0, weights: [0.5] }] }), "morph targets"],
    [glb({ asset: { version: "1.0" } }), 'version "1.0" of glTF'],
    [glb({ nodes: [{ children: [0] }] }), "placed inside itself"],
    [glb({ nodes: doubling }), "limit of 100,000 parts"],
    [glb({ nodes: [{ mesh: 3 }] }), "names mesh 3"],
    [glb({ nodes: [{ mesh: 0, scale: [1] }] }), "nodes[0].scale"],
    [glb({ accessors: [{ ...POSITIONS, count: 1e9 }], ...primitive({ mode: 0 }) }), "limit of 10,000,000 points"],
    [glb({ accessors: [{ ...POSITIONS, count: 7 }], ...primitive({ mode: 0 }) }), "too short for its 7 elements"],
    [glb({}, Buffer.concat([packed("Float", CORNERS.flat()), Buffer.alloc(20, 5)])), "names vertex 5"],
  ])("is refused with the cause (%#)", async (content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });
});
