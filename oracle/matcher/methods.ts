import { identityPose } from "../geometry/pose.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import type { Match, MatchOptions } from "./match.js";

export const METHODS = ["search", "grid", "slab", "constant"] as const;

/** Runs one method by name, and loads no other. Each method counts `budget` in its own units. */
export async function matchBy(
  method: (typeof METHODS)[number],
  polytope: Polytope,
  points: PointSet,
  options: MatchOptions & { readonly budget?: number },
): Promise<Match> {
  if (method === "search") return (await import("./search.js")).search(polytope, points, options);
  if (method === "constant") return constantFactorMatch(polytope, points);
  const { gridMatch, slabMatch } = await import("./paper/methods.js");
  return (method === "grid" ? gridMatch : slabMatch)(polytope, points, options);
}

/** Its factor rests on an assumption about the best annulus, which it does not find. So it claims no bound. */
async function constantFactorMatch(polytope: Polytope, points: PointSet): Promise<Match> {
  const { constantFactorAnnulus } = await import("./paper/balls.js");
  const { centre, ...annulus } = constantFactorAnnulus(polytope, points);
  const pose = { ...identityPose(polytope.dimension), translation: Float64Array.from(centre, (value) => -value) };
  return { ...annulus, pose, lowerBound: 0, certified: false };
}
