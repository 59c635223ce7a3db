/** What a scan of a hollow stone missed, and how much of that lay where the stone stood. */
import { pointAt, pointCount } from "../../geometry/points.js";
import { dot, mean, norm, type Vector } from "../../geometry/vector.js";
import { holeShareOf } from "../measure/coverage.js";
import { Neighbours } from "../measure/neighbours.js";
import { stratifiedIndices } from "../measure/sample.js";
import { discRadiusMm } from "../measure/surface.js";
import type { Laid } from "./lay.js";
import type { Skin } from "./skin.js";

const PROBES = 2500;
/** A rough has no flat face, so what it stands on is its underside: this part of its height, and at most of its surface. */
const STAND_HEIGHT = 0.3;
const LARGEST_STAND = 0.2;
/** Gaps scattered over a stone have normals that cancel. An underside's add up to more than this. */
const LEAST_FACING = 0.5;

export interface Unseen {
  /** Shares of the whole surface. The gap leaves out the stand. */
  readonly gap: number;
  readonly stand: number;
}

export function unseenOf(skin: Skin, { feet, sites }: Laid, isKept: (index: number) => boolean): Unseen {
  const neighbours = new Neighbours(feet, discRadiusMm(skin, holeShareOf(sites.length)), isKept);
  const probes = [...stratifiedIndices(pointCount(skin.sites), PROBES)];
  const missed = probes.filter((site) => neighbours.around(pointAt(skin.sites, site), 1).length === 0);
  if (missed.length === 0) return { gap: 0, stand: 0 };
  const down = mean(missed.map((site) => pointAt(skin.normals, site)));
  const stand = norm(down) < LEAST_FACING ? 0 : countUnder(skin, probes, missed, down) / PROBES;
  const gap = missed.length / PROBES;
  return stand <= LARGEST_STAND ? { gap: gap - stand, stand } : { gap, stand: 0 };
}

function countUnder({ sites }: Skin, probes: readonly number[], missed: readonly number[], down: Vector): number {
  const depthOf = (site: number) => dot(down, pointAt(sites, site));
  const depths = probes.map(depthOf);
  const [top, bottom] = [Math.min(...depths), Math.max(...depths)];
  return missed.filter((site) => depthOf(site) > bottom - STAND_HEIGHT * (bottom - top)).length;
}
