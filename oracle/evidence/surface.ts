import { InputError } from "../errors.js";
import { meshVolume, orderedMesh, unpairedEdges } from "../geometry/closed-mesh.js";
import type { Mesh } from "../geometry/types.js";
import type { Vector } from "../geometry/vector.js";
import { allocate, bufferOf, checkCount, type Format, HEADER_BYTES, readCount } from "./bytes.js";
import { NM_PER_MM } from "./units.js";

export const SURFACE_FORMAT: Format = {
  name: "surface",
  magic: "FPSF",
  version: 1,
  records: "triangles",
  // Each triangle holds its own corners, so that one leaf shows the contract all of it.
  recordBytes: 36,
  minRecords: 4,
  maxRecords: 1_000_000,
};

/** The true skin of a hollow stone, in millimetres: closed, wound outward, and with triangle `i` as record `i`. */
export interface CanonicalSurface extends Mesh {
  readonly bytes: Uint8Array;
  /** The vertices again, as the whole numbers that are committed to. */
  readonly nanometres: Int32Array;
  readonly volume: number;
}

/** The one form of a closed mesh in millimetres, whatever its numbering, about the given origin. */
export function canonicalSurface({ vertices, triangles }: Mesh, originMm: Vector): CanonicalSurface {
  const rounded = vertices.map((mm, at) => Math.round((mm - originMm[at % 3]) * NM_PER_MM));
  return surfaceOf({ vertices: rounded, triangles });
}

/** Accepts exactly the bytes that `canonicalSurface` can give. */
export function decodeSurface(bytes: Uint8Array): CanonicalSurface {
  const count = readCount(SURFACE_FORMAT, bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  const vertices = new Float64Array(9 * count);
  for (let at = 0; at < vertices.length; at++) vertices[at] = view.getInt32(4 * at);
  const surface = surfaceOf({ vertices, triangles: new Uint32Array(3 * count).map((_, corner) => corner) });
  if (!bufferOf(surface.bytes).equals(bytes)) {
    throw new InputError("The surface is not canonical: a triangle is repeated, out of order or has a corner twice.");
  }
  return { ...surface, bytes };
}

function surfaceOf(inNanometres: Mesh): CanonicalSurface {
  const ordered = orderedMesh(inNanometres);
  const { triangles } = ordered;
  checkCount(SURFACE_FORMAT, triangles.length / 3);
  if (unpairedEdges(ordered) > 0) throw new InputError("The surface is not closed: an edge has no triangle beyond it.");
  const nanometres = new Int32Array(ordered.vertices);
  const vertices = new Float64Array(nanometres).map((nm) => nm / NM_PER_MM);
  const volume = meshVolume({ vertices, triangles });
  if (!(volume > 0)) throw new InputError("The surface encloses nothing: it is flat, or wound inward.");
  const bytes = allocate(SURFACE_FORMAT, triangles.length / 3);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  for (let corner = 0; corner < triangles.length; corner++) {
    for (let axis = 0; axis < 3; axis++)
      view.setInt32(12 * corner + 4 * axis, nanometres[3 * triangles[corner] + axis]);
  }
  return { bytes, nanometres, vertices, triangles, volume };
}
