import { grouped } from "../text.js";

export function micrometres(um: number): string {
  return `${um < 100 ? um.toFixed(1) : grouped(Math.round(um))} µm`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(share < 0.1 ? 2 : 0)}%`;
}
