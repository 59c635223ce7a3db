import { InputError, messageOf } from "../errors.js";
import { largestMagnitude } from "../geometry/vector.js";
import { boundsInSpace } from "../kernel/bounds.js";
import { grouped } from "../text.js";
import { narrowed, plainText } from "./encoding.js";
import { cutShort, damaged } from "./faults.js";
import { refusalByExtension } from "./foreign.js";
import { checkLimit, MAX_BYTES, MAX_COORDINATE } from "./limits.js";
import { isBinaryStl, recognise } from "./recognise.js";
import type { FormatName, Listing, MeshShape, ParseOptions, Parser, PointsShape, Shape } from "./shape.js";

/** A command pays only for the parser that its file needs. */
const PARSERS: Readonly<Record<FormatName, () => Promise<{ parse: Parser }>>> = {
  PLY: () => import("./ply/ply.js"),
  STL: () => import("./stl.js"),
  OBJ: () => import("./obj.js"),
  OFF: () => import("./off.js"),
  PCD: () => import("./pcd/pcd.js"),
  DXF: () => import("./dxf/dxf.js"),
  GemCad: () => import("./gemcad.js"),
  JSON: () => import("./json.js"),
  glTF: () => import("./gltf/gltf.js"),
  "3MF": () => import("./3mf/3mf.js"),
  "shadow model": () => import("./shadow/model.js"),
  "shadow outlines": () => import("./shadow/outlines.js"),
  "point list": () => import("./point-list/point-list.js"),
};

/** Past this, starting the kernel costs less than looking at each value. */
const MANY_VALUES = 30_000;

/** These may hold binary data, which must reach their parsers untouched. */
const MAY_BE_BINARY: readonly FormatName[] = ["PLY", "STL", "PCD", "glTF", "3MF"];

/** Reads the bytes of any supported file, and may overwrite them. `extension` is in lower case, with its dot. */
export async function parseShape(file: Buffer, extension: string, options: ParseOptions = {}): Promise<Shape> {
  const unpacked = await gunzipped(file);
  const bytes = isBinaryStl(unpacked) ? unpacked : narrowed(unpacked);
  const format = recognise(bytes, extension);
  const { parse } = await PARSERS[format]();
  try {
    const content = parse(MAY_BE_BINARY.includes(format) ? bytes : plainText(bytes), options);
    return { ...(content.kind === "listing" ? await finish(content) : content), format };
  } catch (error) {
    // Any text that announces no format is tried as a list.
    throw (format === "point list" && error instanceof InputError && refusalByExtension(extension)) || error;
  }
}

async function gunzipped(bytes: Buffer): Promise<Buffer> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b || isBinaryStl(bytes)) return bytes;
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") checkLimit("bytes", Number.POSITIVE_INFINITY);
    if (code === "Z_BUF_ERROR") throw cutShort("inside its gzip data");
    throw damaged(`its gzip data is damaged (${messageOf(error)})`);
  }
}

async function finish({ points, polygons, units }: Listing): Promise<PointsShape | MeshShape> {
  const { dimension, coordinates } = points;
  if (coordinates.length === 0) throw new InputError("it holds no points. Check what was selected for export.");
  const missing = missingRows(coordinates, dimension);
  const skipped = missing.length;
  if (skipped * dimension === coordinates.length) throw damaged(`all of its ${grouped(skipped)} points are NaN`);
  if (!polygons?.sizes.length) {
    const kept = { dimension, coordinates: withoutRows(coordinates, dimension, missing) };
    return { kind: "points", points: kept, skipped, units };
  }
  const { renumber, triangulate } = await import("./polygons.js");
  if (skipped > 0) renumber(polygons, coordinates.length / 3, missing);
  const vertices = withoutRows(coordinates, 3, missing);
  const mesh = { vertices, triangles: triangulate(vertices, polygons) };
  return { kind: "mesh", mesh, faces: polygons.sizes.length, skipped, units };
}

/** Scanners write NaN, or infinity, where a pixel saw nothing. */
function missingRows(coordinates: Float64Array, dimension: number): number[] {
  const rows: number[] = [];
  if (dimension === 3 && coordinates.length > MANY_VALUES) {
    const { min, max } = boundsInSpace(coordinates);
    if (largestMagnitude([...min, ...max]) <= MAX_COORDINATE) return rows;
  }
  for (let at = 0; at < coordinates.length; at++) {
    const value = coordinates[at];
    if (value <= MAX_COORDINATE && value >= -MAX_COORDINATE) continue;
    const row = Math.floor(at / dimension);
    if (Number.isFinite(value)) {
      throw damaged(`point ${grouped(row + 1)} has the coordinate ${value}, past the limit of ${MAX_COORDINATE}`);
    }
    if (rows.at(-1) !== row) rows.push(row);
  }
  return rows;
}

/** Closes the gaps in place. */
function withoutRows(coordinates: Float64Array, dimension: number, rows: readonly number[]): Float64Array {
  rows.forEach((row, removed) => {
    const end = removed + 1 < rows.length ? rows[removed + 1] * dimension : coordinates.length;
    coordinates.copyWithin((row - removed) * dimension, (row + 1) * dimension, end);
  });
  return coordinates.subarray(0, coordinates.length - rows.length * dimension);
}
