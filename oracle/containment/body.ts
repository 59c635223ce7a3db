import { meshVolume } from "../geometry/closed-mesh.js";
import { meshOf } from "../geometry/mesh.js";
import { MeshTree } from "../geometry/mesh-tree.js";
import { pointsAt } from "../geometry/points.js";
import type { Mesh, Polytope, Pose } from "../geometry/types.js";
import { dot, norm, rowAt, subtract, type Vector } from "../geometry/vector.js";

/** The cosine at which a triangle faces a point well enough to tell its side. */
const SQUARELY = 0.95;

/** A stone as a reference gives it: a hull about its centroid, and for a hollow stone the surface, in that frame. */
export interface Solid {
  readonly polytope: Polytope;
  readonly surface?: Mesh;
}

/** A child, and the pose that takes it into its parent's frame. */
export interface Placed {
  readonly body: Body;
  readonly pose: Pose;
}

/** A solid with the measures that placing it needs. Lengths are millimetres. */
export class Body {
  readonly hull: Polytope;
  readonly isHollow: boolean;
  /** The true surface, closed and wound outward. */
  readonly mesh: Mesh;
  readonly volume: number;
  /** The mean distance of the hull's facets from its centroid, by area. */
  readonly size: number;
  /** The distance of the furthest corner. */
  readonly radius: number;
  #tree: MeshTree | undefined;
  #tips: Float64Array | undefined;

  constructor({ polytope, surface }: Solid) {
    this.hull = polytope;
    this.isHollow = surface !== undefined;
    this.mesh = surface ?? meshOf(polytope);
    this.volume = surface ? meshVolume(surface) : polytope.volume;
    this.size = (3 * polytope.volume) / polytope.facets.reduce((sum, { area }) => sum + area, 0);
    this.radius = pointsIn(polytope.vertices).reduce((most, corner) => Math.max(most, norm(corner)), 0);
  }

  get tree(): MeshTree {
    this.#tree ??= new MeshTree(this.mesh);
    return this.#tree;
  }

  /** How far outside a point is, and negative inside. At a sharp corner no one triangle tells the side, so rays do. */
  heightOf(point: Vector): number {
    const { distance, foot, normal } = this.tree.nearest(point[0], point[1], point[2]);
    if (Math.abs(dot(normal, subtract(point, foot))) >= SQUARELY * Math.abs(distance)) return distance;
    return -this.depthOf(point);
  }

  /** How far inside a point is. It is slower, but a fold in a scanner's mesh cannot mislead it. */
  depthOf(point: Vector): number {
    const distance = Math.abs(this.tree.nearest(point[0], point[1], point[2]).distance);
    return this.tree.encloses(point) ? distance : -distance;
  }

  /** Points of the stone itself that stand out. A hollow stone's hull is a little loose, so its corners would not do. */
  get tips(): Float64Array {
    const { hull, mesh } = this;
    if (!this.isHollow) return hull.vertices;
    if (this.#tips) return this.#tips;
    const starts = new Set(pointsIn(hull.rows).map(([x, y, z]) => furthestAlong(mesh.vertices, x, y, z) / 3));
    this.#tips = pointsAt({ dimension: 3, coordinates: mesh.vertices }, [...starts]).coordinates;
    return this.#tips;
  }
}

/** Views of the points that are laid end to end. */
export function pointsIn(coordinates: Float64Array): Float64Array[] {
  return Array.from({ length: coordinates.length / 3 }, (_, point) => rowAt(coordinates, point, 3));
}

export function cornersOfTriangle({ vertices, triangles }: Mesh, triangle: number): Float64Array[] {
  return [0, 1, 2].map((corner) => rowAt(vertices, triangles[3 * triangle + corner], 3));
}

/** Points of a child, at a multiple of its size, in its parent's frame. */
export function intoParent({ rotation: r, translation: t }: Pose, points: Float64Array, scale = 1): Float64Array {
  const moved = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let i = 0; i < 3; i++) {
      moved[at + i] =
        t[i] + scale * (r[3 * i] * points[at] + r[3 * i + 1] * points[at + 1] + r[3 * i + 2] * points[at + 2]);
    }
  }
  return moved;
}

export function intoChild({ rotation: r, translation: t }: Pose, points: Float64Array): Float64Array {
  const moved = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let i = 0; i < 3; i++) {
      moved[at + i] =
        r[i] * (points[at] - t[0]) + r[3 + i] * (points[at + 1] - t[1]) + r[6 + i] * (points[at + 2] - t[2]);
    }
  }
  return moved;
}

/** Where, among vectors laid end to end, the one starts whose product with `x, y, z` is greatest. */
export function furthestAlong(vectors: Float64Array, x: number, y: number, z: number): number {
  let best = 0;
  let greatest = -Infinity;
  for (let at = 0; at < vectors.length; at += 3) {
    const product = vectors[at] * x + vectors[at + 1] * y + vectors[at + 2] * z;
    if (product > greatest) {
      greatest = product;
      best = at;
    }
  }
  return best;
}

/** The greatest such product: over a hull's rows it is the convex distance, and over its corners the support. */
export function greatestProduct(vectors: Float64Array, x: number, y: number, z: number): number {
  const at = furthestAlong(vectors, x, y, z);
  return vectors[at] * x + vectors[at + 1] * y + vectors[at + 2] * z;
}
