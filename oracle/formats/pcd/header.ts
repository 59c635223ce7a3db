import { excerpt, grouped } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import type { Lines } from "../lines.js";
import { SCALARS, type Scalar } from "../scalars.js";

export interface Field {
  readonly name: string;
  readonly scalar: Scalar;
  /** How many values each point has in this field. */
  readonly count: number;
}

const ENCODINGS = ["ascii", "binary", "binary_compressed"] as const;

export interface Header {
  readonly encoding: (typeof ENCODINGS)[number];
  readonly fields: readonly Field[];
  readonly pointCount: number;
}

type Entries = ReadonlyMap<string, readonly string[]>;

/** Leaves `lines` on the DATA line. */
export function readHeader(lines: Lines): Header {
  const entries = new Map<string, string[]>();
  while (!entries.has("DATA")) {
    if (!lines.next()) throw cutShort("inside its header, before the DATA line");
    const [keyword, ...values] = lines.words();
    if (!/^[a-z]+$/i.test(keyword)) throw lines.expected("a PCD keyword such as DATA", 0);
    entries.set(keyword.toUpperCase(), values);
  }
  const encoding = ENCODINGS.find((name) => name === lines.word(1).toLowerCase());
  if (!encoding) throw lines.expected(ENCODINGS.join(" or "), 1);
  const pointCount = pointCountOf(entries);
  checkLimit("points", pointCount);
  return { encoding, fields: fieldsOf(entries), pointCount };
}

/** Early versions leave out SIZE, TYPE and COUNT, and mean one float a field. */
function fieldsOf(entries: Entries): Field[] {
  const names = entries.get("FIELDS") ?? entries.get("COLUMNS") ?? [];
  const column = (keyword: string, usual: string): readonly string[] => {
    const values = entries.get(keyword) ?? names.map(() => usual);
    if (values.length === names.length) return values;
    throw damaged(`its header has ${names.length} FIELDS, but ${values.length} values for ${keyword}`);
  };
  const [sizes, types, counts] = [column("SIZE", "4"), column("TYPE", "F"), column("COUNT", "1")];
  return names.map((name, at) => {
    const type = `${types[at].toUpperCase()}${sizes[at]}`;
    const scalar = SCALARS.get(type);
    if (!scalar) throw damaged(`its field ${excerpt(name)} has the unknown type and size ${excerpt(type)}`);
    return { name: name.toLowerCase(), scalar, count: wholeNumber("COUNT", counts[at]) };
  });
}

function pointCountOf(entries: Entries): number {
  const stated = (keyword: string): number | undefined =>
    entries.has(keyword) ? wholeNumber(keyword, entries.get(keyword)?.[0] ?? "") : undefined;
  const [width, height, points] = [stated("WIDTH"), stated("HEIGHT"), stated("POINTS")];
  const grid = width === undefined ? undefined : width * (height ?? 1);
  if (grid !== undefined && points !== undefined && grid !== points) {
    throw damaged(`its header has ${grouped(points)} POINTS, but WIDTH times HEIGHT is ${grouped(grid)}`);
  }
  const count = points ?? grid;
  if (count === undefined) throw damaged("its header gives neither POINTS nor WIDTH");
  return count;
}

function wholeNumber(keyword: string, text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw damaged(`its header has ${excerpt(text)} for ${keyword}, not a whole number`);
  return Number(text);
}
