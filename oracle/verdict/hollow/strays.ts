import { pointCount } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { locate } from "../../matcher/locate.js";
import { Kind } from "../examine/outliers.js";
import { type Strays, SURELY_STRAY_BANDS } from "../examine/strays.js";
import { stratifiedIndices } from "../measure/sample.js";
import { type HollowSurvey, isStone } from "./survey.js";

/**
 * The sample tells how many points are dust. Of a scan that is larger than its sample, the other points are looked at
 * against the hull only, which finds those that would widen the annulus.
 */
export function straysOf(
  survey: HollowSurvey,
  hull: Polytope,
  points: PointSet,
  budget: number,
  differs: boolean,
): Strays {
  const { kinds, offsets, widestOffsets, placement, bandMm, skin } = survey;
  const count = pointCount(points);
  const sampled = stratifiedIndices(count, kinds.length);
  const showsStone = isStone(kinds);
  const { distances } = locate(hull, points, placement.pose);
  const strays = new Map<number, number>();
  let [inner, outer] = [Infinity, 0];
  for (let at = 0; at < kinds.length; at++) {
    const isSure = kinds[at] === Kind.stray && Math.abs(widestOffsets[at]) > SURELY_STRAY_BANDS;
    if (differs ? !isSure : showsStone(at)) {
      inner = Math.min(inner, distances[sampled[at]]);
      outer = Math.max(outer, distances[sampled[at]]);
    } else strays.set(sampled[at], Math.min(Math.abs(offsets[at]), Number.MAX_VALUE));
  }
  const estimate = Math.round((strays.size * count) / kinds.length);
  const band = bandMm / skin.radiusMm;
  const beyond = (index: number) =>
    Math.max(distances[index] - Math.max(outer, placement.scale), inner - distances[index]) / band;
  for (let index = 0; index < count; index++)
    if (beyond(index) > 1 && !strays.has(index)) strays.set(index, beyond(index));
  // Those that would widen the annulus go first.
  const ranked = [...strays].sort(
    ([a, offA], [b, offB]) => Math.max(0, beyond(b)) - Math.max(0, beyond(a)) || offB - offA || a - b,
  );
  const dropped = ranked.slice(0, budget).map(([index]) => index);
  return { count: Math.max(estimate, strays.size), dropped: dropped.sort((a, b) => a - b) };
}
