import type { Annulus, Pose } from "../geometry/types.js";

/** What every method answers: a pose, the annulus at that pose, and what is proven about all other poses. */
export interface Match extends Annulus {
  readonly pose: Pose;
  /** No pose that puts the polytope's centroid inside the scan's convex hull has a smaller width. */
  readonly lowerBound: number;
  /** Whether `width <= (1 + eps)·lowerBound`, or the width is zero but for rounding. */
  readonly certified: boolean;
}

export interface MatchOptions {
  /** The relative gap allowed between the width and its lower bound. Default 0.05. */
  readonly eps?: number;
  /** Whether the scan may turn as well as move. Default true. */
  readonly rotate?: boolean;
}

export const DEFAULT_EPS = 0.05;

/** A width under this share of the scan's size is rounding error: no method can improve or bound it. */
export const NEGLIGIBLE_WIDTH = 1e-10;
