import { expect, it } from "vitest";
import { jsonPieces } from "../../oracle/audit/history/json.js";

const documentWith = (list) => ({
  none: list([]),
  absent: undefined,
  empty: [{}, []],
  nested: [{ items: list([{ text: 'é\n"', more: [1, null] }, 2]) }],
});

it.each(["", "  "])("pieces with a gap of %j make what JSON.stringify makes of the same in arrays", (gap) => {
  const pieces = jsonPieces(
    documentWith((items) => items.values()),
    gap,
  );
  expect([...pieces].join("")).toBe(JSON.stringify(documentWith(Array.from), null, gap));
});

it("characters that would steer a terminal are spelt out, and read back the same", () => {
  const label = "\u001b\u007f\u009b\u202e\u2028";
  const text = [...jsonPieces({ label, list: [label].values() }, "")].join("");
  expect(text).toMatch(/^[ -~]+$/);
  expect(JSON.parse(text)).toEqual({ label, list: [label] });
});
