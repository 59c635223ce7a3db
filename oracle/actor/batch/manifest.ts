import { dirname, resolve } from "node:path";
import { parse } from "csv-parse/sync";
import * as z from "zod";
import { wholeNumber } from "../../chain/schemas.js";
import { InputError, messageOf } from "../../errors.js";
import { readText } from "../../settings/json-file.js";
import { excerpt, visible } from "../../text.js";

const SEPARATORS = [",", ";", "\t"];
const MOST_TITLE_LINES = 100;

export interface ManifestRow {
  readonly line: number;
  readonly stoneId: number;
  readonly path: string;
}

const recordsSchema = z.array(z.object({ record: z.array(z.string()), info: z.object({ lines: z.number() }) }));

/** Reads a CSV file with the columns `stone` and `scan`. Scans are named from the manifest's own folder. */
export async function readManifest(path: string): Promise<ManifestRow[]> {
  const text = await readText(path);
  if (text === undefined) throw new InputError(`There is no manifest ${path}.`);
  const lines = text.split(/\r\n|\r|\n/);
  const header = headerAmong(lines);
  if (!header)
    throw new InputError(`${path}: a line above the stones must name the columns, among them "stone" and "scan".`);
  const { names, delimiter, line: headerLine } = header;
  // Titles give way to empty lines, so that the others keep their numbers.
  const [, ...records] = parseRecords(path, lines.fill("", 0, headerLine - 1).join("\n"), delimiter);
  const [stoneColumn, scanColumn] = [names.indexOf("stone"), names.indexOf("scan")];
  if (records.length === 0) throw new InputError(`${path} lists no stones.`);
  return records.map(({ record, info: { lines: line } }) => {
    const stoneId = wholeNumber(1).safeParse(record[stoneColumn]).data;
    if (stoneId === undefined)
      throw new InputError(`${path}, line ${line}: ${excerpt(record[stoneColumn])} is not a stone's number.`);
    if (record[scanColumn] === "") throw new InputError(`${path}, line ${line}: no scan is named.`);
    return { line, stoneId, path: resolve(dirname(path), record[scanColumn]) };
  });
}

/** The first line that names both columns. Excel's line `sep=` above it may state the separator. */
function headerAmong(lines: readonly string[]): { line: number; delimiter: string; names: string[] } | undefined {
  const stated = /^"?sep=(.)/i.exec(lines[0].trimStart())?.[1];
  for (const [at, text] of lines.slice(0, MOST_TITLE_LINES + 1).entries()) {
    for (const delimiter of stated ? [stated, ...SEPARATORS] : SEPARATORS) {
      const names = namesOn(text, delimiter);
      if (names.includes("stone") && names.includes("scan")) return { line: at + 1, delimiter, names };
    }
  }
  return undefined;
}

function namesOn(line: string, delimiter: string): string[] {
  try {
    return parse(line.toLowerCase(), { delimiter, trim: true })[0] ?? [];
  } catch {
    // A title need not be CSV.
    return [];
  }
}

function parseRecords(path: string, text: string, delimiter: string): z.output<typeof recordsSchema> {
  const options = { delimiter, info: true, trim: true, skip_empty_lines: true, skip_records_with_empty_values: true };
  try {
    return recordsSchema.parse(parse(text, options));
  } catch (cause) {
    throw new InputError(`${path} is not a CSV file: ${visible(messageOf(cause)).slice(0, 200)}.`, { cause });
  }
}
