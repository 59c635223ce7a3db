import { grouped } from "../../text.js";
import { plainText } from "../encoding.js";
import { cutShort } from "../faults.js";
import { checkLimit } from "../limits.js";
import { Lines } from "../lines.js";
import { FaceList, listingOf } from "../listing.js";
import { takePoints } from "../scalars.js";
import type { Listing } from "../shape.js";
import { BinaryBody, type Body, TextBody } from "./body.js";
import { type Element, type Header, type Property, readHeader } from "./header.js";

const CORNER_LISTS = ["vertex_indices", "vertex_index"];
const STRIP_END = -1;

export function parse(bytes: Buffer): Listing {
  const { header, body } = open(bytes);
  let coordinates: Float64Array = new Float64Array(0);
  const faces = new FaceList();
  for (const element of header.elements) {
    if (element === header.vertex) coordinates = readVertices(body, header, bytes.length);
    else if (element.name === "face" || element.name === "tristrips") readFaces(body, element, header, faces);
    else skip(body, element);
  }
  body.endFile();
  return listingOf(coordinates, faces);
}

function open(bytes: Buffer): { header: Header; body: Body } {
  const raw = new Lines(bytes);
  const header = readHeader(raw);
  if (header.encoding !== "ascii") {
    return { header, body: new BinaryBody(bytes, raw.offset, header.encoding === "binary_little_endian") };
  }
  const lines = new Lines(plainText(bytes));
  return { header: readHeader(lines), body: new TextBody(lines) };
}

function readVertices(body: Body, { vertex, axes }: Header, fileBytes: number): Float64Array {
  const { count, properties } = vertex;
  if (body instanceof BinaryBody && hasFixedSize(vertex)) {
    const stride = bytesOf(properties);
    const first = body.takeWhole(vertex, stride);
    const columns = axes.map((at) => ({
      scalar: properties[at].scalar,
      start: first + bytesOf(properties.slice(0, at)),
      stride,
    }));
    return takePoints(body.bytes, columns, count, body.littleEndian);
  }
  if (3 * count > fileBytes) throw cutShort(`long before the ${grouped(count)} vertices that its header announces`);
  const coordinates = new Float64Array(3 * count);
  const values = new Float64Array(properties.length);
  for (let record = 0; record < count; record++) {
    readRecord(body, vertex, record, values);
    for (let axis = 0; axis < 3; axis++) coordinates[3 * record + axis] = values[axes[axis]];
  }
  return coordinates;
}

function readFaces(body: Body, element: Element, { vertex }: Header, faces: FaceList): void {
  const lists = element.properties.filter(({ length }) => length);
  const wanted = lists.find(({ name }) => CORNER_LISTS.includes(name)) ?? lists.at(0);
  if (!wanted) {
    skip(body, element);
    return;
  }
  const isStrip = element.name === "tristrips";
  const values = new Float64Array(element.properties.length);
  for (let record = 0; record < element.count; record++) {
    const corners = readRecord(body, element, record, values, wanted);
    for (const corner of corners) {
      const exists = Number.isInteger(corner) && corner >= 0 && corner < vertex.count;
      if (exists || (isStrip && corner === STRIP_END)) continue;
      throw body.fault(`it names vertex ${corner}, but they run from 0 to ${vertex.count - 1}`);
    }
    if (isStrip) addStrips(corners, faces);
    else faces.add(corners);
  }
}

function addStrips(corners: readonly number[], faces: FaceList): void {
  let length = 0;
  corners.forEach((corner, at) => {
    length = corner === STRIP_END ? 0 : length + 1;
    if (length < 3) return;
    const [a, b] = [corners[at - 2], corners[at - 1]];
    faces.add(length % 2 === 1 ? [a, b, corner] : [b, a, corner]);
  });
}

function skip(body: Body, element: Element): void {
  if (element.properties.length === 0) return;
  if (body instanceof BinaryBody && hasFixedSize(element)) {
    body.takeWhole(element, bytesOf(element.properties));
    return;
  }
  const values = new Float64Array(element.properties.length);
  for (let record = 0; record < element.count; record++) readRecord(body, element, record, values);
}

/** Puts a record's single values into `values`, and returns the items of the list `wanted`. */
function readRecord(body: Body, element: Element, record: number, values: Float64Array, wanted?: Property): number[] {
  const items: number[] = [];
  body.begin(element, record);
  for (let at = 0; at < values.length; at++) {
    const property = element.properties[at];
    values[at] = body.value(property.length ?? property.scalar);
    if (!property.length) continue;
    if (!Number.isInteger(values[at]) || values[at] < 0) throw body.fault(`a list cannot have ${values[at]} items`);
    if (property === wanted) checkLimit(element.name === "face" ? "corners in one face" : "triangles", values[at]);
    for (let item = 0; item < values[at]; item++) {
      const value = body.value(property.scalar);
      if (property === wanted) items.push(value);
    }
  }
  body.endRecord();
  return items;
}

function hasFixedSize({ properties }: Element): boolean {
  return properties.every(({ length }) => !length);
}

function bytesOf(properties: readonly Property[]): number {
  return properties.reduce((sum, { scalar }) => sum + scalar.bytes, 0);
}
