import { excerpt, grouped } from "../../text.js";
import { plainText } from "../encoding.js";
import { cutShort, damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import { Lines } from "../lines.js";
import { listingOf, VertexList } from "../listing.js";
import { gatherPoints, isPadding } from "../scalars.js";
import type { Listing } from "../shape.js";
import { type Field, type Header, readHeader } from "./header.js";
import { LZF_MOST_EXPANSION, unpackLzf } from "./lzf.js";

/** The field that pads a point in memory. Only uncompressed binary data is sure to hold it. */
const PADDING = "_";
const SIZES_BYTES = 8;

export function parse(bytes: Buffer): Listing {
  const lines = new Lines(bytes, { comments: true });
  const header = readHeader(lines);
  if (header.encoding === "ascii") return listingOf(readText(new Lines(plainText(bytes), { comments: true })));
  const data = bytes.subarray(lines.offset);
  return listingOf(header.encoding === "binary" ? readBinary(data, header) : readCompressed(data, header));
}

function readText(lines: Lines): Float64Array {
  const { fields, pointCount } = readHeader(lines);
  const vertices = new VertexList();
  let columns: { count: number; axes: number[] } | undefined;
  while (vertices.count < pointCount) {
    if (!lines.next()) throw cutShort(`after ${grouped(vertices.count)} of its ${grouped(pointCount)} points`);
    columns ??= textColumns(lines.count === valuesOf(fields) ? fields : withoutPadding(fields));
    const { count, axes } = columns;
    if (lines.count !== count) throw lines.tooShort(`it has ${lines.count} values, and the header announces ${count}`);
    vertices.add(lines.number(axes[0]), lines.number(axes[1]), lines.number(axes[2]));
  }
  if (lines.next())
    throw lines.fault(`there are more than the ${grouped(pointCount)} points that the header announces`);
  return vertices.finish();
}

function textColumns(fields: readonly Field[]): { count: number; axes: number[] } {
  return { count: valuesOf(fields), axes: axesOf(fields).map((at) => valuesOf(fields.slice(0, at))) };
}

function readBinary(data: Buffer, { fields, pointCount }: Header): Float64Array {
  const stride = bytesOf(fields);
  const columns = axesOf(fields).map((at) => ({
    scalar: fields[at].scalar,
    start: bytesOf(fields.slice(0, at)),
    stride,
  }));
  const held = Math.floor(data.length / stride);
  if (held < pointCount) throw cutShort(`after ${grouped(held)} of its ${grouped(pointCount)} points`);
  if (!isPadding(data.subarray(pointCount * stride))) {
    throw damaged(`more data follows the ${grouped(pointCount)} points that its header announces`);
  }
  return gatherPoints(data, columns, pointCount, true);
}

/** Once unpacked, the data runs field by field: every x, then every y, and so on. */
function readCompressed(data: Buffer, { fields: announced, pointCount }: Header): Float64Array {
  if (data.length < SIZES_BYTES) throw cutShort("before its compressed data");
  const [packedBytes, size] = [data.readUInt32LE(0), data.readUInt32LE(4)];
  if (data.length < SIZES_BYTES + packedBytes) {
    throw cutShort(`after ${grouped(data.length - SIZES_BYTES)} of its ${grouped(packedBytes)} compressed bytes`);
  }
  const fields = [announced, withoutPadding(announced)].find((kept) => bytesOf(kept) * pointCount === size);
  if (!fields)
    throw damaged(`its data unpacks to ${grouped(size)} bytes, which does not fit ${grouped(pointCount)} points`);
  checkLimit("bytes", size);
  const packed = data.subarray(SIZES_BYTES, SIZES_BYTES + packedBytes);
  const unpacked = size <= packedBytes * LZF_MOST_EXPANSION ? unpackLzf(packed, size) : undefined;
  if (!unpacked) throw damaged("its compressed data is damaged");
  const columns = axesOf(fields).map((at) => ({
    scalar: fields[at].scalar,
    start: bytesOf(fields.slice(0, at)) * pointCount,
    stride: fields[at].scalar.bytes,
  }));
  return gatherPoints(unpacked, columns, pointCount, true);
}

function axesOf(fields: readonly Field[]): number[] {
  return ["x", "y", "z"].map((axis) => {
    const matches = fields.filter(({ name, count }) => name === axis && count === 1);
    if (matches.length === 1) return fields.indexOf(matches[0]);
    throw damaged(`it needs one field named ${axis}, and has ${excerpt(fields.map(({ name }) => name).join(" "))}`);
  });
}

function withoutPadding(fields: readonly Field[]): Field[] {
  return fields.filter(({ name }) => name !== PADDING);
}

function valuesOf(fields: readonly Field[]): number {
  return fields.reduce((sum, { count }) => sum + count, 0);
}

function bytesOf(fields: readonly Field[]): number {
  return fields.reduce((sum, { scalar, count }) => sum + scalar.bytes * count, 0);
}
