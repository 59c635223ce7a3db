import { InputError } from "../errors.js";
import { polytopeFromHalfspaces } from "../geometry/polytope.js";
import { identityPose } from "../geometry/pose.js";
import type { Mesh, Polytope } from "../geometry/types.js";
import { dot } from "../geometry/vector.js";
import { locate } from "../matcher/locate.js";
import {
  allocate,
  bufferOf,
  byteLength,
  checkCount,
  type Format,
  HEADER_BYTES,
  hexOf,
  readCount,
  sha256,
} from "./bytes.js";
import { HASH_BYTES, surfaceCommitment } from "./commitment.js";
import { RADIUS_UNIT } from "./policy.js";
import { type CanonicalSurface, canonicalSurface, decodeSurface, SURFACE_FORMAT } from "./surface.js";
import { DIAMOND_UG_PER_MM3 } from "./weight.js";

const ENTRY_BYTES = 6;
/** The range of a facet's distance from the centroid in which a row fits its bytes and keeps six digits. */
const NEAREST_FACET_MM = 0.001;
const FURTHEST_FACET_MM = 1000;
/** Rounding the rows moves the centroid off the origin, by far less than this convex distance. */
const CENTROID_TOLERANCE = 1e-4;
/** Rounding the rows and the corners puts a corner outside the hull by far less than this convex distance. */
const HULL_TOLERANCE = 1e-4;

const REFERENCE_FORMAT: Format = {
  name: "reference",
  magic: "FPRF",
  version: 1,
  records: "facets",
  recordBytes: 3 * ENTRY_BYTES,
  minRecords: 4,
  // A refutation carries every facet, and must fit in one transaction.
  maxRecords: 4096,
};

/** For a stone too hollow for its hull to stand for it: the same rows, a commitment to its surface, then the surface. */
const HOLLOW_FORMAT: Format = { ...REFERENCE_FORMAT, version: 2 };

const MAX_REFERENCE_FACETS = REFERENCE_FORMAT.maxRecords;
export const MAX_REFERENCE_BYTES =
  byteLength(HOLLOW_FORMAT, MAX_REFERENCE_FACETS) + HASH_BYTES + byteLength(SURFACE_FORMAT, SURFACE_FORMAT.maxRecords);

/** A stone's shape as whole numbers: one row a facet, none redundant, in ascending order, about the centroid. */
export interface CanonicalReference {
  /** What the store keeps. */
  readonly bytes: Uint8Array;
  /** What the reference hash is of, and so what a contract is shown: all but the surface. */
  readonly head: Uint8Array;
  /** Three whole numbers a facet. A row times a point in millimetres is a radius in parts of `RADIUS_UNIT`. */
  readonly rows: Float64Array;
  /** The same solid in millimetres, in the same frame. Facet `i` is row `i`. */
  readonly polytope: Polytope;
  /** Only for a hollow stone, whose `polytope` is then a hull around this. It is in the same frame. */
  readonly surface?: CanonicalSurface;
}

type Row = readonly number[];

/**
 * The one form of a polytope in millimetres, whatever the order of its facets. Its origin is `polytope.centroid`.
 * A hollow stone also has its closed `surface`, in the coordinates that the polytope was given in.
 */
export function canonicalReference(polytope: Polytope, surface?: Mesh): CanonicalReference {
  const hull = canonicalHull(polytope);
  if (!surface) return hull;
  const canonical = canonicalSurface(surface, polytope.centroid);
  const commitment = Buffer.from(surfaceCommitment(canonical).slice(2), "hex");
  const bytes = Buffer.concat([encode(HOLLOW_FORMAT, split(hull.rows)), commitment, canonical.bytes]);
  return withSurface(hull, bytes, canonical);
}

/** Refuses all but the bytes that `canonicalReference` can give. */
export function decodeReference(bytes: Uint8Array): CanonicalReference {
  // A later version is refused as newer than the latest that is known here.
  if (versionOf(bytes) < HOLLOW_FORMAT.version) return decodeHull(REFERENCE_FORMAT, bytes);
  const head = headOf(bytes);
  const hull = decodeHull(HOLLOW_FORMAT, head.subarray(0, Math.max(HEADER_BYTES, head.length - HASH_BYTES)));
  if (!holdsItsSurface(bytes)) throw new InputError("The reference holds another surface than it commits to.");
  return withSurface(hull, bytes, decodeSurface(bytes.subarray(head.length)));
}

export function referenceHash(reference: Pick<CanonicalReference, "bytes">): string {
  return hexOf(sha256(headOf(reference.bytes)));
}

/** Whether the bytes that follow a reference's head are the ones that it commits to. The hash alone does not tell. */
export function holdsItsSurface(bytes: Uint8Array): boolean {
  if (versionOf(bytes) !== HOLLOW_FORMAT.version) return true;
  const head = headOf(bytes);
  return surfaceCommitment({ bytes: bytes.subarray(head.length) }) === hexOf(head.subarray(-HASH_BYTES));
}

/** The stone's own volume in mm³, hollows left out. */
export function volumeOf({ surface, polytope }: CanonicalReference): number {
  return (surface ?? polytope).volume;
}

/** What a diamond of this shape weighs, in whole micrograms. A carat is 200,000 µg. */
export function weightUgOf(reference: CanonicalReference): number {
  return Math.max(1, Math.round(volumeOf(reference) * DIAMOND_UG_PER_MM3));
}

function versionOf(bytes: Uint8Array): number {
  return bytes.length < HEADER_BYTES ? 0 : bufferOf(bytes).readUInt32BE(4);
}

/** The part of a reference's stored bytes that its hash is of. */
export function headOf(bytes: Uint8Array): Uint8Array {
  if (versionOf(bytes) !== HOLLOW_FORMAT.version) return bytes;
  return bytes.subarray(0, byteLength(HOLLOW_FORMAT, bufferOf(bytes).readUInt32BE(8)) + HASH_BYTES);
}

function withSurface(hull: CanonicalReference, bytes: Uint8Array, surface: CanonicalSurface): CanonicalReference {
  const { distances } = locate(hull.polytope, { dimension: 3, coordinates: surface.vertices }, identityPose(3));
  const overflows = surface.volume > (1 + 3 * HULL_TOLERANCE) * hull.polytope.volume;
  if (overflows || distances.some((distance) => distance > 1 + HULL_TOLERANCE)) {
    throw new InputError("The reference is not canonical: its hull does not hold its surface.");
  }
  return { ...hull, bytes, head: headOf(bytes), surface };
}

function canonicalHull(polytope: Polytope): CanonicalReference {
  if (polytope.dimension !== 3) {
    throw new InputError(`A stone's reference has 3 dimensions, and this one has ${polytope.dimension}.`);
  }
  checkCount(REFERENCE_FORMAT, polytope.facets.length);
  const rounded = split(polytope.rows.map((entry) => Math.round(entry * RADIUS_UNIT) + 0));
  rounded.forEach(checkDistance);
  let rows = rounded.sort(compareRows).filter((row, i) => i === 0 || compareRows(rounded[i - 1], row) !== 0);
  // Rounding can push a sliver off the solid, and a row without a facet would shift every later facet's number.
  for (let solid = solidOf(rows); ; solid = solidOf(rows)) {
    if (solid.facets.length === rows.length) return assemble(encode(REFERENCE_FORMAT, rows), rows, solid);
    rows = survivingRows(rows, solid);
  }
}

/** Refuses all but a sorted list of rows that are each a facet of a bounded solid about its centroid. */
function decodeHull(format: Format, bytes: Uint8Array): CanonicalReference {
  const buffer = bufferOf(bytes);
  const entries = Float64Array.from({ length: 3 * readCount(format, bytes) }, (_, at) =>
    buffer.readIntBE(HEADER_BYTES + at * ENTRY_BYTES, ENTRY_BYTES),
  );
  const rows = split(entries);
  rows.forEach(checkDistance);
  const misplaced = rows.findIndex((row, i) => i > 0 && compareRows(rows[i - 1], row) >= 0);
  if (misplaced >= 0)
    throw new InputError(`The reference is not canonical: row ${misplaced} is repeated or out of order.`);
  const solid = solidOf(rows);
  if (solid.facets.length !== rows.length)
    throw new InputError("The reference is not canonical: a row is not a facet.");
  return assemble(bytes, rows, solid);
}

function split(entries: Float64Array): Row[] {
  return Array.from({ length: entries.length / 3 }, (_, i) => [...entries.subarray(3 * i, 3 * i + 3)]);
}

function compareRows(a: Row, b: Row): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
}

function checkDistance(row: Row): void {
  const distanceMm = RADIUS_UNIT / Math.sqrt(dot(row, row));
  if (distanceMm >= NEAREST_FACET_MM && distanceMm <= FURTHEST_FACET_MM) return;
  throw new InputError(
    `A facet of the reference lies ${distanceMm.toPrecision(3)} mm from its centre, outside the range of a stone ` +
      `(${NEAREST_FACET_MM} to ${FURTHEST_FACET_MM} mm). Give the file's units with --units.`,
  );
}

function unscaled(rows: readonly Row[]): Float64Array {
  return Float64Array.from(rows.flat(), (entry) => entry / RADIUS_UNIT);
}

function solidOf(rows: readonly Row[]): Polytope {
  return polytopeFromHalfspaces({
    dimension: 3,
    normals: unscaled(rows),
    offsets: new Float64Array(rows.length).fill(1),
  });
}

/** The rows that gave the solid its facets: for each facet, the row nearest to its own. */
function survivingRows(rows: readonly Row[], solid: Polytope): Row[] {
  const survivors = split(solid.rows).map((facet) => {
    const scale = RADIUS_UNIT / (1 + dot(facet, solid.centroid));
    const gaps = rows.map((row) => row.reduce((sum, entry, axis) => sum + Math.abs(entry - scale * facet[axis]), 0));
    return rows[gaps.indexOf(Math.min(...gaps))];
  });
  return [...new Set(survivors)].sort(compareRows);
}

function encode(format: Format, rows: readonly Row[]): Uint8Array {
  const bytes = allocate(format, rows.length);
  for (const [at, entry] of rows.flat().entries())
    bytes.writeIntBE(entry, HEADER_BYTES + at * ENTRY_BYTES, ENTRY_BYTES);
  return bytes;
}

/** Moves the solid back from its own centroid to the rows' origin, so that a pose means the same to both. */
function assemble(bytes: Uint8Array, rows: readonly Row[], solid: Polytope): CanonicalReference {
  if (rows.some((row) => dot(row, solid.centroid) > CENTROID_TOLERANCE * RADIUS_UNIT)) {
    throw new InputError("The reference is not canonical: its origin is not its centroid.");
  }
  const moved = (points: Float64Array) => points.map((coordinate, at) => coordinate + solid.centroid[at % 3]);
  const polytope: Polytope = {
    ...solid,
    rows: unscaled(rows),
    facets: solid.facets.map((facet) => ({ ...facet, middle: moved(facet.middle) })),
    vertices: moved(solid.vertices),
    centroid: new Float64Array(3),
  };
  return { bytes, head: bytes, rows: Float64Array.from(rows.flat()), polytope };
}
