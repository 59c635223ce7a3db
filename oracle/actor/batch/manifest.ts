import { dirname, resolve } from "node:path";
import { parse } from "csv-parse/sync";
import * as z from "zod";
import { wholeNumber } from "../../chain/schemas.js";
import { InputError, messageOf } from "../../errors.js";
import { readText } from "../../settings/json-file.js";
import { excerpt, visible } from "../../text.js";

const SEPARATORS = [",", ";", "\t"];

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
  const [header, ...records] = parseRecords(path, text);
  const names = header?.record.map((name) => name.toLowerCase()) ?? [];
  const [stoneColumn, scanColumn] = [names.indexOf("stone"), names.indexOf("scan")];
  if (stoneColumn < 0 || scanColumn < 0) {
    throw new InputError(`${path}: the first line must name the columns, among them "stone" and "scan".`);
  }
  if (records.length === 0) throw new InputError(`${path} lists no stones.`);
  return records.map(({ record, info: { lines: line } }) => {
    const stoneId = wholeNumber(1).safeParse(record[stoneColumn]).data;
    if (stoneId === undefined)
      throw new InputError(`${path}, line ${line}: ${excerpt(record[stoneColumn])} is not a stone's number.`);
    if (record[scanColumn] === "") throw new InputError(`${path}, line ${line}: no scan is named.`);
    return { line, stoneId, path: resolve(dirname(path), record[scanColumn]) };
  });
}

function parseRecords(path: string, text: string): z.output<typeof recordsSchema> {
  const [firstLine] = text.trimStart().split(/[\r\n]/, 1);
  const delimiter = SEPARATORS.find((separator) => firstLine.includes(separator));
  const options = { delimiter, info: true, trim: true, skip_empty_lines: true, skip_records_with_empty_values: true };
  try {
    return recordsSchema.parse(parse(text, { ...options, record_delimiter: ["\r\n", "\n", "\r"] }));
  } catch (cause) {
    throw new InputError(`${path} is not a CSV file: ${visible(messageOf(cause)).slice(0, 200)}.`, { cause });
  }
}
