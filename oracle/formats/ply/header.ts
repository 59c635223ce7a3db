import { excerpt } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import type { Lines } from "../lines.js";
import { SCALARS, type Scalar } from "../scalars.js";

export interface Property {
  readonly name: string;
  readonly scalar: Scalar;
  /** Set for a list: the type of the length that precedes its items. */
  readonly length?: Scalar;
}

export interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

export interface Header {
  readonly encoding: (typeof ENCODINGS)[number];
  readonly elements: readonly Element[];
  readonly vertex: Element;
  /** Where x, y and z stand among the properties of a vertex. */
  readonly axes: readonly number[];
}

const TYPES = new Map(
  Object.entries({
    char: "I1",
    uchar: "U1",
    short: "I2",
    ushort: "U2",
    int: "I4",
    uint: "U4",
    float: "F4",
    double: "F8",
  }),
);

/** Leaves `lines` on `end_header`. */
export function readHeader(lines: Lines): Header {
  if (!lines.next() || lines.word(0).toLowerCase() !== "ply") throw lines.expected('"ply"', 0);
  const elements: Element[] = [];
  let encoding: Header["encoding"] | undefined;
  while (true) {
    if (!lines.next()) throw cutShort("inside its header, before end_header");
    const keyword = lines.word(0).toLowerCase();
    if (keyword === "end_header") break;
    if (keyword === "format") encoding = encodingOn(lines);
    else if (keyword === "element") elements.push(elementOn(lines));
    else if (keyword === "property") addProperty(lines, elements.at(-1));
    // Besides comment and obj_info, writers put in lines of their own. Only a row of data cannot belong here.
    else if (/^[-+.\d]/.test(keyword)) throw lines.expected("end_header", 0);
  }
  if (!encoding) throw damaged("its header has no format line");
  const vertices = elements.filter(({ name }) => name === "vertex");
  if (vertices.length !== 1) throw damaged(`its header has ${vertices.length} vertex elements, and needs one`);
  const [vertex] = vertices;
  checkLimit("points", vertex.count);
  return { encoding, elements, vertex, axes: ["x", "y", "z"].map((axis) => placeOf(axis, vertex)) };
}

function encodingOn(lines: Lines): Header["encoding"] {
  const encoding = ENCODINGS.find((name) => name === lines.word(1).toLowerCase());
  if (!encoding) throw lines.expected(ENCODINGS.join(" or "), 1);
  return encoding;
}

function elementOn(lines: Lines): Element {
  const element = { name: lines.word(1).toLowerCase(), count: lines.whole(2), properties: [] };
  if (element.name === "face") checkLimit("triangles", element.count);
  return element;
}

function addProperty(lines: Lines, element: Element | undefined): void {
  if (!element) throw lines.fault("a property stands before any element");
  const isList = lines.word(1).toLowerCase() === "list";
  const scalar = scalarOn(lines, isList ? 3 : 1);
  const name = lines.word(isList ? 4 : 2).toLowerCase();
  element.properties.push({ name, scalar, length: isList ? scalarOn(lines, 2) : undefined });
}

function scalarOn(lines: Lines, field: number): Scalar {
  const name = lines.word(field).toLowerCase();
  const sized = /^(int|uint|float)(8|16|32|64)$/.exec(name);
  const key = sized ? `${sized[1][0].toUpperCase()}${Number(sized[2]) / 8}` : TYPES.get(name);
  const scalar = SCALARS.get(key ?? "");
  if (!scalar) throw lines.expected("a type such as float or int", field);
  return scalar;
}

function placeOf(axis: string, { properties }: Element): number {
  const matches = properties.filter(({ name, length }) => name === axis && !length);
  if (matches.length === 1) return properties.indexOf(matches[0]);
  const names = excerpt(properties.map(({ name }) => name).join(" "));
  throw damaged(`its vertices need one property named ${axis}, and have ${names}`);
}
