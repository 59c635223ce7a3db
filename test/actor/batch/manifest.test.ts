import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readManifest } from "../../../oracle/actor/batch/manifest.js";
import { temporaryFolder } from "../../support/folder.js";

const folder = temporaryFolder();

function read(content: string | Buffer) {
  writeFileSync(join(folder, "parcel.csv"), content);
  return readManifest(join(folder, "parcel.csv"));
}

describe("a manifest", () => {
  it.each([
    ["commas and quotes", 'stone,scan\n7,"a, b.ply"\n'],
    [
      "a spreadsheet's semicolons, byte-order mark and empty rows",
      "\uFEFFNote;Scan;Stone\r\nfine;a, b.ply;7\r\n;;\r\n",
    ],
    ["tabs and padding", "stone\tscan\n 7\ta, b.ply "],
    ["UTF-16", Buffer.from("\uFEFFstone\tscan\r\n7\ta, b.ply\r\n", "utf16le")],
  ])("may have %s, and names scans from its own folder", async (_, content) => {
    expect(await read(content)).toEqual([{ line: 2, stoneId: 7, path: join(folder, "a, b.ply") }]);
  });

  it.each([
    ["Excel's line that states the separator", "sep=|\r\n\r\nstone|scan\r\n7|a, b.ply\r\n"],
    ["title rows", 'Parcel 12, the 1/4" stones\nMay;;\nNote, if any;"Stone";"Scan"\n;7;a, b.ply\n;;\n'],
  ])("may open with %s, and keeps its lines' numbers", async (_, content) => {
    expect(await read(content)).toEqual([{ line: 4, stoneId: 7, path: join(folder, "a, b.ply") }]);
  });

  it.each([
    ["", "must name the columns"],
    ["1,a.ply\n", "must name the columns"],
    ["stone,scan\n", "lists no stones"],
    ["stone,scan\n1,a.ply\n\n1.5,b.ply\n", 'line 4: "1.5" is not a stone\'s number'],
    ["stone,scan\n1,\n", "line 2: no scan is named"],
    ["stone,scan\n1\n", "line 2"],
    ['stone,scan\n1,"a.ply\n', "is not a CSV file"],
  ])("is refused as %j", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
