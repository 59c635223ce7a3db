/** Points laid end to end: point `i` starts at `coordinates[i * dimension]`. */
export interface PointSet {
  readonly dimension: number;
  readonly coordinates: Float64Array;
}

/** A surface in space, as three coordinates a vertex and three vertex indices a triangle. */
export interface Mesh {
  readonly vertices: Float64Array;
  readonly triangles: Uint32Array;
}

/** The solid `normals·x <= offsets`. Normals are laid end to end and may have any length but zero. */
export interface Halfspaces {
  readonly dimension: number;
  readonly normals: Float64Array;
  readonly offsets: Float64Array;
}

export interface Facet {
  /** Indices into the polytope's vertices. In space they run anticlockwise, seen from outside. */
  readonly corners: readonly number[];
  readonly area: number;
  /** The facet's own centroid. */
  readonly middle: Float64Array;
}

/**
 * The bounded convex body `{x : a_i·x <= 1}`, with no redundant row.
 * Rows, vertices and facets are all about the body's centroid.
 */
export interface Polytope {
  readonly dimension: number;
  /** The rows `a_i` laid end to end, in the order of `facets`. */
  readonly rows: Float64Array;
  readonly facets: readonly Facet[];
  readonly vertices: Float64Array;
  readonly volume: number;
  /** Where the centroid lies in the coordinates that the body was given in. */
  readonly centroid: Float64Array;
}

/** `rotation·p + translation` puts a scan point into the polytope's frame, whose origin is the centroid. */
export interface Pose {
  /** Row by row. */
  readonly rotation: Float64Array;
  readonly translation: Float64Array;
}

/** The least and greatest convex distance of a point set, in multiples of the polytope's size. */
export interface Annulus {
  readonly inner: number;
  readonly outer: number;
  readonly width: number;
}
