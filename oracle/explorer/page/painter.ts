import { dot, unit } from "../../geometry/vector.js";
import type { Scene, SceneFacet, Vector } from "../model.js";
import { turn } from "../upright.js";
import { CLEAR, facetColour, type Rgb } from "./colour.js";
import type { Camera } from "./orbit.js";

export type Layer = "points" | "facets";

export interface Painter {
  paint(camera: Camera, layer: Layer): void;
  dispose(): void;
}

const BEHIND_POINTS: Rgb = [92, 104, 128];
const LIGHT = unit([-0.45, 0.6, 0.66]);

export const EDGE_COLOUR: Rgb = [26, 35, 56];
export const EDGE_OPACITY = 0.6;

export function fillOf(scene: Scene, facet: SceneFacet, layer: Layer): Rgb {
  if (!scene.scan) return CLEAR;
  return layer === "points" ? BEHIND_POINTS : facetColour(facet.shiftUm, scene.facetRangeUm);
}

/** Shading is kept gentle, or it would be read as a deviation. */
export function lightOn(camera: Camera, normal: Vector): number {
  return 0.74 + 0.26 * Math.max(0, dot(turn(camera.frame, normal), LIGHT));
}

/** A sparse scan gets larger dots, so that it still reads as a surface. */
export function dotPixels(scene: Scene, camera: Camera): number {
  const shown = scene.scan?.facets.length ?? 1;
  return Math.max(1.5, Math.min(8, (2.7 * scene.radiusMm * camera.pixelsPerMm) / Math.sqrt(shown)));
}
