import { UG_PER_CARAT } from "../evidence/weight.js";

export function timeText(seconds: number | bigint): string {
  return `${new Date(Number(seconds) * 1000).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

export function caratText(weightUg: number | bigint): string {
  return `${(Number(weightUg) / UG_PER_CARAT).toFixed(3)} ct`;
}
