import type { Halfspaces, Mesh, PointSet } from "../geometry/types.js";
import type { Units } from "./units.js";

export type FormatName =
  | "PLY"
  | "STL"
  | "OBJ"
  | "OFF"
  | "PCD"
  | "DXF"
  | "GemCad"
  | "JSON"
  | "glTF"
  | "3MF"
  | "shadow model"
  | "shadow outlines"
  | "point list";

export interface PointsShape {
  readonly kind: "points";
  readonly points: PointSet;
  /** Rows left out because a coordinate was missing, NaN or infinite. */
  readonly skipped: number;
  /** The units that the file itself states. */
  readonly units?: Units;
  /**
   * From outlines, which measure only part of a solid: its whole closed surface, to be the reference, and how far the
   * inferred part may be off.
   */
  readonly solid?: Dents & { readonly mesh: Mesh };
}

export interface MeshShape {
  readonly kind: "mesh";
  readonly mesh: Mesh;
  /** Polygons as in the file, before they were cut into triangles. */
  readonly faces: number;
  readonly skipped: number;
  readonly units?: Units;
}

export interface PlanesShape {
  readonly kind: "planes";
  readonly halfspaces: Halfspaces;
  readonly units?: Units;
  readonly dents?: Dents;
  /** The true surface of a hollow stone, around which the planes are a hull. */
  readonly surface?: Mesh;
}

/** How far a stone's surface lies inside the convex solid that stands for it. */
export interface Dents {
  /** At the deepest place. */
  readonly dentMm: number;
  /** As the root mean square over the surface. */
  readonly dentRmsMm: number;
}

/** Marks the JSON of planes that Facetproof writes. Other people's needs no mark. */
export const PLANES_FORMAT = { format: "facetproof-planes", version: 1 } as const;
/** A file with a surface has this version, so that an earlier release does not take its hull for the stone. */
export const HOLLOW_PLANES_VERSION = 2;

/** What a file holds, in its own coordinates. */
export type Shape = (PointsShape | MeshShape | PlanesShape) & { readonly format: FormatName };

/** Polygons laid end to end: face `i` takes the next `sizes[i]` vertex indices of `corners`. */
export interface Polygons {
  readonly sizes: Uint32Array;
  readonly corners: Uint32Array;
}

/** What a parser of vertices hands over: rows of NaN are still in, and faces are still polygons. */
export interface Listing {
  readonly kind: "listing";
  readonly points: PointSet;
  readonly polygons?: Polygons;
  readonly units?: Units;
}

/** Answers to the questions that a point list can leave open. */
export interface ParseOptions {
  /** The columns of x, y and z, each by its name or by its number from 1. */
  readonly columns?: readonly string[];
  readonly decimal?: "point" | "comma";
  /** Told what was assumed or left out, in a sentence for the user. */
  readonly onNotice?: (text: string) => void;
  /** Loads a file from the folder of the one that is read, for a glTF model that keeps its numbers there. */
  readonly loadSibling?: (name: string) => Buffer;
}

export type Parser = (bytes: Buffer, options: ParseOptions) => Listing | PlanesShape | PointsShape;
