/** Flattens a scene, whose parts hold meshes and place other parts, into one listing. */
import { damaged } from "./faults.js";
import { checkLimit } from "./limits.js";
import type { Listing } from "./shape.js";

/** Where the x, y and z axes go, and then where the origin goes: twelve numbers. */
export type Placement = readonly number[];

export const UNMOVED: Placement = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];

export interface Piece {
  readonly coordinates: Float64Array;
  /** Empty for a cloud. */
  readonly triangles: Uint32Array;
}

export interface Part {
  readonly pieces: readonly Piece[];
  readonly children: readonly { readonly part: Part; readonly placement: Placement }[];
}

interface Size {
  readonly points: number;
  readonly triangles: number;
  readonly parts: number;
}

const DEEPEST_NESTING = 64;

/** Builds each part once, however often it is placed. `build` asks for the part's children through `partAt`. */
export function partsBy<Key>(build: (key: Key, partAt: (key: Key) => Part) => Part): (key: Key) => Part {
  const known = new Map<Key, Part>();
  let depth = 0;
  return function partAt(key) {
    if (++depth > DEEPEST_NESTING) throw damaged("one of its parts is placed inside itself, or nested too deeply");
    const part = known.get(key) ?? build(key, partAt);
    known.set(key, part);
    depth--;
    return part;
  };
}

export function listingOfScene(root: Part): Listing {
  const size = sizeOf(root, new Map());
  const coordinates = new Float64Array(3 * size.points);
  const corners = new Uint32Array(3 * size.triangles);
  let vertex = 0;
  let corner = 0;
  for (const { piece, placement } of piecesIn(root, UNMOVED)) {
    place(piece.coordinates, placement, coordinates.subarray(3 * vertex));
    // A mirror turns the faces inside out.
    const triangles = mirrors(placement) ? piece.triangles.toReversed() : piece.triangles;
    for (let at = 0; at < triangles.length; at++) corners[corner++] = vertex + triangles[at];
    vertex += piece.coordinates.length / 3;
  }
  const polygons = { sizes: new Uint32Array(size.triangles).fill(3), corners };
  return { kind: "listing", points: { dimension: 3, coordinates }, polygons };
}

/** Counted beforehand, because a few nested parts can stand for billions. */
function sizeOf(part: Part, known: Map<Part, Size>): Size {
  const counted = known.get(part);
  if (counted) return counted;
  const sizes = [
    ...part.pieces.map((own) => ({
      points: own.coordinates.length / 3,
      triangles: own.triangles.length / 3,
      parts: 1,
    })),
    ...part.children.map((child) => sizeOf(child.part, known)),
  ];
  const total = (what: keyof Size) => sizes.reduce((sum, size) => sum + size[what], 0);
  const size = { points: total("points"), triangles: total("triangles"), parts: 1 + total("parts") };
  for (const what of ["points", "triangles", "parts"] as const) checkLimit(what, size[what]);
  known.set(part, size);
  return size;
}

function* piecesIn(part: Part, placement: Placement): Generator<{ piece: Piece; placement: Placement }> {
  for (const piece of part.pieces) yield { piece, placement };
  for (const child of part.children) yield* piecesIn(child.part, within(placement, child.placement));
}

function within(outer: Placement, inner: Placement): Placement {
  return inner.map((_, at) => {
    const axis = at % 3;
    const [x, y, z] = inner.slice(at - axis);
    return outer[axis] * x + outer[3 + axis] * y + outer[6 + axis] * z + (at < 9 ? 0 : outer[9 + axis]);
  });
}

function place(from: Float64Array, m: Placement, to: Float64Array): void {
  for (let at = 0; at < from.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      to[at + axis] = m[axis] * from[at] + m[3 + axis] * from[at + 1] + m[6 + axis] * from[at + 2] + m[9 + axis];
    }
  }
}

function mirrors(m: Placement): boolean {
  return (
    m[0] * (m[4] * m[8] - m[5] * m[7]) + m[1] * (m[5] * m[6] - m[3] * m[8]) + m[2] * (m[3] * m[7] - m[4] * m[6]) < 0
  );
}
