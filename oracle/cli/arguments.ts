import { parseEther } from "ethers";
import * as z from "zod";
import { MAX_TEXT_BYTES, wholeNumber } from "../chain/schemas.js";
import { InputError } from "../errors.js";
import { excerpt } from "../text.js";

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** The number of a stone, a request or the like. */
export function parseNumber(text: string, what: string): number {
  const number = wholeNumber(1).safeParse(text).data;
  if (number === undefined) throw new InputError(`${excerpt(text)} is not ${what}: expected a whole number from 1.`);
  return number;
}

export function parseStoneId(text: string): number {
  return parseNumber(text, "a stone's number");
}

/** A label, an origin or a name, as the contracts can keep it. */
export const textSchema = z
  .string()
  .refine((text) => Buffer.byteLength(text) <= MAX_TEXT_BYTES, `expected at most ${MAX_TEXT_BYTES} bytes`);

/** In seconds, from `90`, `90s`, `15m`, `12h` or `7d`. */
export const durationSchema = z
  .string()
  .regex(/^\d*\.?\d+[smhd]?$/, "expected a duration such as 90s, 15m, 12h or 7d")
  .transform((text) => Number.parseFloat(text) * (SECONDS_IN[text.slice(-1)] ?? 1))
  .pipe(z.number().positive("expected a duration above zero").max(0xffff_ffff, "that is too long"));

const weiSchema = z
  .string()
  .regex(/^\d{1,18}(\.\d{1,18})?$/, "expected an amount of ether such as 0.5")
  .transform((text) => parseEther(text));

/** In wei, from an amount of ether. */
export const etherSchema = weiSchema.refine((wei) => wei > 0n, "expected an amount above zero");

/** The registry keeps a fee in 64 bits. */
export const feeSchema = weiSchema.refine((wei) => wei <= parseEther("18"), "expected at most 18 ether");

/** Collects a flag that is given several times. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
