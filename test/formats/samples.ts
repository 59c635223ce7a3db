import { zipSync } from "fflate";
import { parseShape } from "../../oracle/formats/parse.js";
import type { ParseOptions, Shape } from "../../oracle/formats/shape.js";
import { verticesOf } from "../../oracle/formats/solid.js";

/** A pyramid on a square base. Every coordinate is exact in single precision. */
export const CORNERS = [
  [-1.5, -1.5, 0.25],
  [1.5, -1.5, 0.25],
  [1.5, 1.5, 0.25],
  [-1.5, 1.5, 0.25],
  [0.125, 0.5, 2.25],
];
export const FACES = [
  [3, 2, 1, 0],
  [0, 1, 4],
  [1, 2, 4],
  [2, 3, 4],
  [3, 0, 4],
];
export const VOLUME = 6;
const TRIANGLES = [[3, 2, 1], [3, 1, 0], ...FACES.slice(1)];

export function read(content: string | Buffer, options: ParseOptions = {}, extension = ""): Promise<Shape> {
  return parseShape(Buffer.from(content), extension, options);
}

export async function verticesIn(content: string | Buffer, options: ParseOptions = {}): Promise<number[]> {
  const shape = await read(content, options);
  if (shape.kind === "planes") throw new Error("expected vertices, and read planes");
  return [...verticesOf(shape).coordinates];
}

export async function meshIn(content: string | Buffer) {
  const shape = await read(content);
  if (shape.kind !== "mesh") throw new Error(`expected a mesh, and read ${shape.kind}`);
  return shape.mesh;
}

export function text(...lines: (string | readonly (string | number)[])[]): string {
  return lines.map((line) => `${typeof line === "string" ? line : line.join(" ")}\n`).join("");
}

export function packed(
  type: "Float" | "Double" | "Int32",
  values: readonly number[],
  order: "LE" | "BE" = "LE",
): Buffer {
  const size = type === "Double" ? 8 : 4;
  const bytes = Buffer.alloc(size * values.length);
  for (const [at, value] of values.entries()) bytes[`write${type}${order}`](value, size * at);
  return bytes;
}

function joined(...parts: (string | Buffer)[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

export function ply(encoding: "ascii" | "LE" | "BE", { facesFirst = false } = {}): Buffer {
  const format = { ascii: "ascii", LE: "binary_little_endian", BE: "binary_big_endian" }[encoding];
  const properties = ["uchar grey", "float z", "double x", "float32 y"].map((property) => `property ${property}`);
  const vertices = {
    header: text("element vertex 5", ...properties),
    rows: CORNERS.map(([x, y, z]) =>
      encoding === "ascii"
        ? text([7, z, x, y])
        : joined(
            "\x07",
            packed("Float", [z], encoding),
            packed("Double", [x], encoding),
            packed("Float", [y], encoding),
          ),
    ),
  };
  const faces = {
    header: text("element face 5", "property list uchar int vertex_indices"),
    rows: FACES.map((face) =>
      encoding === "ascii"
        ? text([face.length, ...face])
        : joined(Buffer.of(face.length), packed("Int32", face, encoding)),
    ),
  };
  const elements = facesFirst ? [faces, vertices] : [vertices, faces];
  const header = [
    text("ply", `format ${format} 1.0`, "comment a pyramid"),
    ...elements.map((element) => element.header),
  ];
  return joined(...header, "end_header\n", ...elements.flatMap((element) => element.rows));
}

export function binaryStl(title = "solid, though binary"): Buffer {
  const records = TRIANGLES.map((face) =>
    joined(packed("Float", [0, 0, 0, ...face.flatMap((corner) => CORNERS[corner])]), "\0\0"),
  );
  return joined(title.padEnd(80), packed("Int32", [TRIANGLES.length]), ...records);
}

export const TEXT_STL = text(
  "solid pyramid",
  ...TRIANGLES.flatMap((face) => [
    "facet normal 0 0 0",
    " outer loop",
    ...face.map((corner) => ["  vertex", ...CORNERS[corner]]),
    " endloop",
    "endfacet",
  ]),
  "endsolid pyramid",
);

export const OFF = text("OFF", "5 5 0", ...CORNERS, ...FACES.map((face) => [face.length, ...face]));

export const OBJ = text(
  "# a pyramid",
  ...CORNERS.map((corner) => ["v", ...corner]),
  ...FACES.map((face) => ["f", ...face.map((corner) => corner + 1)]),
);

export function pcd(encoding: "ascii" | "binary" | "binary_compressed", points = CORNERS): Buffer {
  const header = text(
    "# .PCD v0.7",
    "VERSION 0.7",
    "FIELDS shade x y z",
    "SIZE 4 4 4 4",
    "TYPE F F F F",
    "COUNT 2 1 1 1",
    `WIDTH ${points.length}`,
    "HEIGHT 1",
    `POINTS ${points.length}`,
    `DATA ${encoding}`,
  );
  const rows = points.map((point) => [9, 9, ...point]);
  if (encoding === "ascii") return joined(header, text(...rows));
  if (encoding === "binary") return joined(header, packed("Float", rows.flat()));
  // One literal 9, a long match that repeats it, and then each coordinate as a literal run.
  const shades = joined("\x03", packed("Float", [9]), Buffer.of(0xe0, 8 * points.length - 4 - 9, 3));
  const runs = [0, 1, 2].flatMap((axis) => points.map((point) => joined("\x03", packed("Float", [point[axis]]))));
  const data = joined(shades, ...runs);
  return joined(header, packed("Int32", [data.length, 20 * points.length]), data);
}

type Groups = readonly (string | number)[];

export function dxf(entities: Groups, blocks: Groups = []): string {
  const section = (name: string, groups: Groups) => [0, "SECTION", 2, name, ...groups, 0, "ENDSEC"];
  return text(...[...section("BLOCKS", blocks), ...section("ENTITIES", entities), 0, "EOF"].map(String));
}

export function dxfPoint([x, y, z]: readonly number[], corner = 0): Groups {
  return [10 + corner, x, 20 + corner, y, 30 + corner, z];
}

export const DXF_FACES = FACES.flatMap((face) => [
  ...[0, "3DFACE", 8, ""],
  ...[0, 1, 2, 3].flatMap((corner) => dxfPoint(CORNERS[face[corner] ?? face[2]], corner)),
  ...[62, 0],
]);

const DXF_POLYFACE = [
  ...[0, "POLYLINE", 66, 1, 70, 64],
  ...CORNERS.flatMap((corner) => [0, "VERTEX", ...dxfPoint(corner), 70, 192]),
  ...FACES.flatMap((face) => [
    ...[0, "VERTEX", ...dxfPoint([0, 0, 0]), 70, 128],
    ...face.flatMap((corner, at) => [71 + at, at === 1 ? -corner - 1 : corner + 1]),
  ]),
  ...[0, "SEQEND"],
];

const DXF_MESH = [
  ...[0, "MESH", 71, 2, 91, 0, 92, 5, ...CORNERS.flatMap((corner) => dxfPoint(corner))],
  ...[93, 21, ...FACES.flatMap((face) => [face.length, ...face].flatMap((value) => [90, value])), 94, 0, 90, 0],
];

/** A box of 2 by 4 by 1. */
export const GEMCAD = text(
  "GemCad 5.0",
  "g 96 0.0",
  "y 2 y",
  "I 2.417",
  "H A box",
  "a -90.000000 1.000000 24 n G 72 G Set the width",
  "a -90.000000 2.000000 96 48",
  "a 0.000000 -0.750000 96 n culet",
  "a 0.000000 0.250000 96 n T",
  "F 12 is no index here",
);

export const MESHES = {
  "text PLY": ply("ascii"),
  "text PLY with faces first": ply("ascii", { facesFirst: true }),
  "little-endian PLY": ply("LE"),
  "big-endian PLY with faces first": ply("BE", { facesFirst: true }),
  "binary STL": binaryStl(),
  "text STL": TEXT_STL,
  OFF,
  OBJ,
  "DXF faces": dxf(DXF_FACES),
  "DXF polyface": dxf(DXF_POLYFACE),
  "DXF mesh": dxf(DXF_MESH),
};

export const CLOUDS = {
  "text PCD": pcd("ascii"),
  "binary PCD": pcd("binary"),
  "compressed PCD": pcd("binary_compressed"),
  PTS: text("5", ...CORNERS.map((corner) => [...corner, 255])),
  CSV: text("name,x,y,z", ...CORNERS.map((corner, at) => [`"corner, ${at}"`, ...corner].join())),
  JSON: JSON.stringify({ points: CORNERS }),
};

/** The pyramid as a glTF document, and the buffer that it needs. */
export function gltf(changes: object = {}): { document: object; buffer: Buffer } {
  const buffer = joined(packed("Float", CORNERS.flat()), Buffer.from(TRIANGLES.flat()), Buffer.alloc(2));
  const document = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 5, type: "VEC3" },
      { bufferView: 0, byteOffset: 60, componentType: 5121, count: 18, type: "SCALAR" },
    ],
    bufferViews: [{ buffer: 0, byteLength: buffer.length }],
    buffers: [{ byteLength: buffer.length }],
    ...changes,
  };
  return { document, buffer };
}

export function glb(changes: object = {}, buffer = gltf().buffer): Buffer {
  const chunk = (type: string, bytes: Buffer) => joined(packed("Int32", [bytes.length]), type, bytes);
  const chunks = joined(chunk("JSON", Buffer.from(JSON.stringify(gltf(changes).document))), chunk("BIN\0", buffer));
  return joined("glTF", packed("Int32", [2, 12 + chunks.length]), chunks);
}

export function gltfText(uri = `data:application/octet-stream;base64,${gltf().buffer.toString("base64")}`): string {
  return JSON.stringify(gltf({ buffers: [{ byteLength: 80, uri }] }).document);
}

export const MESH_3MF = [
  "<mesh><vertices>",
  ...CORNERS.map(([x, y, z]) => `<vertex z="${z}" x="${x}" y='${y}'/>`),
  "</vertices><triangles>",
  ...TRIANGLES.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"></triangle>`),
  "</triangles></mesh>",
].join("\n");

export function model3mf({
  unit = "",
  objects = `<object id="1">${MESH_3MF}</object>`,
  build = '<item objectid="1"/>',
} = {}): string {
  return `<?xml version="1.0"?><model ${unit && `unit="${unit}"`}><resources>${objects}</resources><build>${build}</build></model>`;
}

export function zip(files: Record<string, string>): Buffer {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: "2020-01-02" }));
}
