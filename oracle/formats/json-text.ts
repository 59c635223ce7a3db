import type * as z from "zod";
import { messageOf } from "../errors.js";
import { grouped, visible } from "../text.js";
import { cutShort, damaged } from "./faults.js";
import { checkLimit } from "./limits.js";

export function jsonIn(bytes: Buffer): unknown {
  checkLimit("bytes of JSON", bytes.length);
  return parseJson(bytes.toString("utf8"));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // Python writes NaN and Infinity, which JSON does not have.
    const mended = text.replace(/(?<=[[,]\s{0,64})-?(?:NaN|Infinity)\b/g, "null");
    if (mended !== text) return parseJson(mended);
    const message = messageOf(error);
    const position = /end of JSON/.test(message) ? text.length : Number(/position (\d+)/.exec(message)?.[1]);
    if (position >= text.trimEnd().length) throw cutShort("before its JSON is closed");
    const place = Number.isNaN(position) ? "" : `line ${grouped(lineAt(text, position))}: `;
    throw damaged(`${place}it is not valid JSON (${visible(message)})`);
  }
}

function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < position; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

export function checked<Schema extends z.ZodType>(schema: Schema, file: unknown): z.output<Schema> {
  const result = schema.safeParse(file);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const place = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
  throw damaged(visible(`${place.slice(1)}: ${message}`));
}
