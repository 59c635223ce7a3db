import type { Vector } from "../model.js";
import { type Frame, turn } from "../upright.js";

/** Where the eye is: turned about the stone's axis, and raised above its girdle. Radians. */
export interface Orbit {
  readonly turn: number;
  readonly rise: number;
  readonly zoom: number;
}

export const FIRST_ORBIT: Orbit = { turn: 0.3, rise: 0.42, zoom: 1 };
const KEY_STEP = Math.PI / 24;
const ZOOM_STEP = 1.2;
const MAX_ZOOM = 6;
const MARGIN = 1.02;

export function moved(orbit: Orbit, turnBy: number, riseBy: number): Orbit {
  const rise = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, orbit.rise + riseBy));
  return { ...orbit, turn: orbit.turn + turnBy, rise };
}

/** The orbit after a key press, or null for a key that is not ours. */
export function afterKey(orbit: Orbit, key: string): Orbit | null {
  switch (key) {
    case "ArrowLeft":
      return moved(orbit, -KEY_STEP, 0);
    case "ArrowRight":
      return moved(orbit, KEY_STEP, 0);
    case "ArrowUp":
      return moved(orbit, 0, -KEY_STEP);
    case "ArrowDown":
      return moved(orbit, 0, KEY_STEP);
    case "+":
    case "=":
      return { ...orbit, zoom: Math.min(MAX_ZOOM, orbit.zoom * ZOOM_STEP) };
    case "-":
      return { ...orbit, zoom: Math.max(1, orbit.zoom / ZOOM_STEP) };
    case "Home":
      return FIRST_ORBIT;
    default:
      return null;
  }
}

/** An orthographic camera, so that both painters and the markers agree on every pixel. */
export interface Camera {
  /** Rows: to the right, upwards, towards the eye. */
  readonly frame: Frame;
  readonly width: number;
  readonly height: number;
  readonly pixelsPerMm: number;
}

export function cameraOf(orbit: Orbit, radiusMm: number, width: number, height: number): Camera {
  const [cosTurn, sinTurn] = [Math.cos(orbit.turn), Math.sin(orbit.turn)];
  const [cosRise, sinRise] = [Math.cos(orbit.rise), Math.sin(orbit.rise)];
  const frame: Frame = [
    [cosTurn, -sinTurn, 0],
    [sinRise * sinTurn, sinRise * cosTurn, cosRise],
    [-cosRise * sinTurn, -cosRise * cosTurn, sinRise],
  ];
  return { frame, width, height, pixelsPerMm: (orbit.zoom * Math.min(width, height)) / (2 * MARGIN * radiusMm) };
}

export function toPixels(camera: Camera, point: Vector): readonly [number, number] {
  const [right, up] = turn(camera.frame, point);
  return [camera.width / 2 + right * camera.pixelsPerMm, camera.height / 2 - up * camera.pixelsPerMm];
}

/** On a convex stone, a facet and the points on it are in sight exactly when it faces the eye. */
export function facesEye(camera: Camera, normal: Vector): boolean {
  return turn(camera.frame, normal)[2] > 0;
}
