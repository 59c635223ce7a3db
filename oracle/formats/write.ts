import { existsSync, statSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { InputError } from "../errors.js";
import { pointCount } from "../geometry/points.js";
import { halfspacesOf } from "../geometry/polytope.js";
import type { Mesh, PointSet, Polytope } from "../geometry/types.js";
import { rowAt } from "../geometry/vector.js";
import { visible } from "../text.js";
import { diskFault } from "./disk.js";
import { aboutFile } from "./faults.js";
import { type Dents, HOLLOW_PLANES_VERSION, PLANES_FORMAT } from "./shape.js";

/** Points in space as binary PLY, in double precision. */
export function plyBytes(points: PointSet): Uint8Array {
  const properties = ["x", "y", "z"].map((axis) => `property double ${axis}\n`).join("");
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex ${pointCount(points)}\n${properties}end_header\n`;
  const bytes = Buffer.alloc(header.length + points.coordinates.byteLength);
  bytes.write(header);
  for (const [at, value] of points.coordinates.entries()) bytes.writeDoubleLE(value, header.length + 8 * at);
  return bytes;
}

/** A mesh as binary STL. Readers work the normals out from the winding. */
export function stlBytes({ vertices, triangles }: Mesh): Uint8Array {
  const bytes = Buffer.alloc(84 + (50 * triangles.length) / 3);
  bytes.writeUInt32LE(triangles.length / 3, 80);
  for (const [corner, vertex] of triangles.entries()) {
    const at = 96 + 50 * Math.floor(corner / 3) + 12 * (corner % 3);
    for (let axis = 0; axis < 3; axis++) bytes.writeFloatLE(vertices[3 * vertex + axis], at + 4 * axis);
  }
  return bytes;
}

/** A polytope as the JSON of its planes, in the coordinates that it was given in. A hollow stone's surface goes with it. */
export function planesText(polytope: Polytope, dents?: Dents, surface?: Mesh): string {
  const { dimension, normals, offsets } = halfspacesOf(polytope);
  const rows = Array.from(offsets, (_, facet) => [...rowAt(normals, facet, dimension)]);
  const hollow = surface && {
    version: HOLLOW_PLANES_VERSION,
    surface: { vertices: triplesOf(surface.vertices), triangles: triplesOf(surface.triangles) },
  };
  return `${JSON.stringify({ ...PLANES_FORMAT, ...dents, normals: rows, offsets: [...offsets], ...hollow })}\n`;
}

function triplesOf(values: Float64Array | Uint32Array): number[][] {
  return Array.from({ length: values.length / 3 }, (_, row) => [...values.subarray(3 * row, 3 * row + 3)]);
}

/** Replaces the file whole or not at all. */
export function saveFile(path: string, content: Uint8Array | string): Promise<void> {
  return aboutFile(path, () =>
    writeFileAtomic(path, typeof content === "string" ? content : Buffer.from(content)).catch((error: unknown) => {
      throw diskFault(error);
    }),
  );
}

/** A result must not replace the file that it is made from, under any name or link. */
export function checkNotSameFile(source: string, target: string): void {
  if (!existsSync(source) || !existsSync(target)) return;
  const [from, to] = [statSync(source, { bigint: true }), statSync(target, { bigint: true })];
  if (from.dev === to.dev && from.ino === to.ino) {
    throw new InputError(`${visible(target)} is the file being read, and would be lost. Write to another file.`);
  }
}
