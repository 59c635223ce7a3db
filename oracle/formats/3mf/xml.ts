import { SaxesParser } from "saxes";
import { visible } from "../../text.js";
import { narrowed } from "../encoding.js";
import { damaged } from "../faults.js";

const CHUNK_BYTES = 1 << 20;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Visits each element as it opens, under its name without a prefix. No entity that the text defines is expanded. */
export function eachElement(file: Buffer, visit: (name: string, attributes: Attributes) => void): void {
  const bytes = narrowed(file);
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => visit(name.slice(name.indexOf(":") + 1), attributes));
  parser.on("error", ({ message }) => {
    throw damaged(`its XML is not valid (${visible(message).slice(0, 200)})`);
  });
  const decoder = new TextDecoder();
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    parser.write(decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true }));
  }
  parser.close();
}
