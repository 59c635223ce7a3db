import { readFile } from "node:fs/promises";
import * as z from "zod";
import { InputError, messageOf } from "../errors.js";
import { isNotFound } from "../store/durable-file.js";

/** The text of a file that a user names, or undefined if there is no such file. */
export async function readText(path: string): Promise<string | undefined> {
  try {
    const bytes = await readFile(path);
    // PowerShell and spreadsheets write UTF-16. The decoder drops the byte-order mark of either encoding.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (cause) {
    if (isNotFound(cause)) return undefined;
    throw new InputError(`${path} cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** Reads a versioned JSON file and names the field at fault. Undefined if there is no such file. */
export async function readJsonFile<Content>(
  path: string,
  schema: z.ZodType<Content>,
  version: number,
): Promise<Content | undefined> {
  const text = await readText(path);
  if (text === undefined) return undefined;
  const json = parseJson(path, text);
  const stated = z.object({ version: z.number() }).safeParse(json).data?.version;
  if (stated !== undefined && stated > version) {
    throw new InputError(`${path} has version ${stated}, and this Facetproof reads version ${version}. Upgrade it.`);
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const place = issue.path.length > 0 ? `${path}, field ${issue.path.join(".")}` : path;
  throw new InputError(`${place}: ${issue.message}.`);
}

function parseJson(path: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    // The parser may quote the text, which could be a key file given by mistake.
    const position = /position \d+/.exec(messageOf(cause));
    throw new InputError(`${path} is not valid JSON${position ? ` (at ${position[0]})` : ""}.`);
  }
}
