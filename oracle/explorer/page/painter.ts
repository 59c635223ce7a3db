import { unit } from "../../geometry/vector.js";
import type { Scene, SceneFacet } from "../model.js";
import { CLEAR, facetColour, type Rgb } from "./colour.js";
import type { Camera } from "./orbit.js";

export type Layer = "points" | "facets";

export interface Painter {
  paint(camera: Camera, layer: Layer): void;
  dispose(): void;
}

const BEHIND_POINTS: Rgb = [160, 166, 180];
/** In the camera's frame. */
export const LIGHT = unit([-0.5, 0.3, 0.8]);
/** The most that shading darkens a facet. Any more would be read as a deviation. */
export const SHADE = 0.24;

export const EDGE_COLOUR: Rgb = [26, 35, 56];
export const EDGE_OPACITY = 0.6;

export function fillOf(scene: Scene, facet: SceneFacet, layer: Layer): Rgb {
  if (!scene.scan) return CLEAR;
  return layer === "points" ? BEHIND_POINTS : facetColour(facet.shiftUm, scene.facetRangeUm);
}

/** A sparse scan gets larger dots, so that it still reads as a surface. */
export function dotPixels(scene: Scene, camera: Camera): number {
  const shown = scene.scan?.facets.length ?? 1;
  return Math.max(1.5, Math.min(8, (3.2 * scene.radiusMm * camera.pixelsPerMm) / Math.sqrt(shown)));
}
