/** What a small rotation can do to an annulus (the paper's Lemmas 9 to 11). θ is the bottleneck angle. */

/**
 * Lemma 9, mended: turning by `angle` changes a convex distance by at most this factor. A ray meets its facet at θ or
 * more, so the distance's logarithm changes by at most cot θ for each radian.
 */
export function growthUnderRotation(bottleneck: number, angle: number): number {
  return Math.exp(angle / Math.tan(bottleneck));
}

export function angleOfGrowth(bottleneck: number, growth: number): number {
  return Math.tan(bottleneck) * Math.log(growth);
}

/** Lemma 10's quadratic: the positive k with `k·outer - inner/k = width`. */
export function scaleForWidth(outer: number, inner: number, width: number): number {
  return (width + Math.sqrt(width * width + 4 * outer * inner)) / (2 * outer);
}

/** Lemma 11: for ε up to 1, a turn of `θε/2f` from the best orientation costs at most a factor 1+ε in width. */
export function tolerableAngle(bottleneck: number, slimness: number, eps: number): number {
  return (bottleneck * eps) / (2 * slimness);
}
