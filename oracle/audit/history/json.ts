import { visible } from "../../text.js";

/**
 * What `JSON.stringify` gives, in pieces, and with strangers' text made safe for a terminal. An iterable that is not an
 * array is written as one, an item at a time. Its items hold no more such iterables.
 */
export function* jsonPieces(value: unknown, gap: "" | "  ", margin = gap && "\n"): Generator<string> {
  if (typeof value !== "object" || value === null) return yield plain(value, gap, margin);
  const inner = margin + gap;
  const isList = Symbol.iterator in value;
  let opening = isList ? "[" : "{";
  if (isList) {
    for (const item of value as Iterable<unknown>) {
      if (Array.isArray(value)) {
        yield opening + inner;
        yield* jsonPieces(item, gap, inner);
      } else yield opening + inner + plain(item, gap, inner);
      opening = ",";
    }
  } else {
    for (const [name, field] of Object.entries(value)) {
      if (field === undefined) continue;
      yield `${opening}${inner}${JSON.stringify(name)}:${gap && " "}`;
      yield* jsonPieces(field, gap, inner);
      opening = ",";
    }
  }
  yield (opening === "," ? margin : opening) + (isList ? "]" : "}");
}

function plain(value: unknown, gap: string, margin: string): string {
  const text = JSON.stringify(value, null, gap);
  // The only control character that it leaves in plain ASCII text is its own line break.
  const isPlain = !/[^\n -~]/.test(text);
  return isPlain ? text.replaceAll("\n", margin) : text.split("\n").map(visible).join(margin);
}
