import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { COMMA, numberIn, POINT } from "../../oracle/formats/number.js";

function parsed(text: string, mark = POINT): number | undefined {
  return numberIn(Buffer.from(`9${text}9`), 1, text.length + 1, mark);
}

describe("a number in a text", () => {
  it("is rounded exactly as JavaScript rounds it, with either decimal mark", () => {
    const decimals = fc.stringMatching(/^[-+]?\d{1,12}\.\d{1,24}(e[-+]?\d{1,2})?$/);
    const property = fc.property(
      fc.oneof(decimals, fc.double({ noNaN: true, noDefaultInfinity: true }).map(String)),
      (text) => {
        expect(parsed(text)).toBe(Number(text));
        expect(parsed(text.replace(".", ","), COMMA)).toBe(Number(text));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it("may be written as C and Fortran write it", () => {
    expect(["5.", ".5", "1.5D+02", "007"].map((text) => parsed(text))).toEqual([5, 0.5, 150, 7]);
  });

  it.each(["nan", "-nan(ind)", "1.#QNAN", "-1.#IND00", "Infinity", "NA", "#N/A", "null"])(
    "is missing as %s",
    (text) => {
      expect(parsed(text)).toBeNaN();
    },
  );

  it.each(["", "-", ".", "1e", "1.2.3", "0x10", "1,5", "12abc", "1e999"])("is not found in %j", (text) => {
    expect(parsed(text)).toBeUndefined();
  });
});
