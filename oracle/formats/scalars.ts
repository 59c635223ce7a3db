/** One of the number types that binary PLY and PCD share. */
export interface Scalar {
  readonly bytes: number;
  readonly read: (view: DataView, at: number, littleEndian: boolean) => number;
}

/** By kind (F float, I signed, U unsigned) and size in bytes. */
export const SCALARS: ReadonlyMap<string, Scalar> = new Map<string, Scalar>([
  ["I1", { bytes: 1, read: (view, at) => view.getInt8(at) }],
  ["U1", { bytes: 1, read: (view, at) => view.getUint8(at) }],
  ["I2", { bytes: 2, read: (view, at, little) => view.getInt16(at, little) }],
  ["U2", { bytes: 2, read: (view, at, little) => view.getUint16(at, little) }],
  ["I4", { bytes: 4, read: (view, at, little) => view.getInt32(at, little) }],
  ["U4", { bytes: 4, read: (view, at, little) => view.getUint32(at, little) }],
  ["I8", { bytes: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) }],
  ["U8", { bytes: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) }],
  ["F4", { bytes: 4, read: (view, at, little) => view.getFloat32(at, little) }],
  ["F8", { bytes: 8, read: (view, at, little) => view.getFloat64(at, little) }],
]);

/** Where one coordinate of every point lies: the first at `start`, and each next one `stride` bytes on. */
interface Column {
  readonly scalar: Scalar;
  readonly start: number;
  readonly stride: number;
}

const HOST_IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Gathers the columns of x, y and z. The caller has checked that `count` points lie within `bytes`. */
export function gatherPoints(bytes: Uint8Array, columns: readonly Column[], count: number, littleEndian: boolean) {
  if (littleEndian === HOST_IS_LITTLE_ENDIAN) {
    const from = bytes.byteOffset + columns[0].start;
    if (arePacked(columns, "F8")) return new Float64Array(bytes.buffer.slice(from, from + 24 * count));
    if (arePacked(columns, "F4"))
      return new Float64Array(new Float32Array(bytes.buffer.slice(from, from + 12 * count)));
  }
  const view = viewOf(bytes);
  const coordinates = new Float64Array(3 * count);
  columns.forEach(({ scalar: { read }, start, stride }, axis) => {
    for (let point = 0; point < count; point++) {
      coordinates[3 * point + axis] = read(view, start + point * stride, littleEndian);
    }
  });
  return coordinates;
}

/**
 * The same, but doubles that need no gathering are given in place, which saves as much memory as the file takes. Up to
 * seven bytes before them are overwritten.
 */
export function takePoints(bytes: Uint8Array, columns: readonly Column[], count: number, littleEndian: boolean) {
  const ownsBuffer = bytes.length === bytes.buffer.byteLength;
  if (!ownsBuffer || littleEndian !== HOST_IS_LITTLE_ENDIAN || !arePacked(columns, "F8")) {
    return gatherPoints(bytes, columns, count, littleEndian);
  }
  const { start } = columns[0];
  bytes.copyWithin(start - (start % 8), start, start + 24 * count);
  return new Float64Array(bytes.buffer, start - (start % 8), 3 * count);
}

/** Whether the bytes are x, y, z, x, y, z... of one type and nothing else, so that they can be copied whole. */
function arePacked(columns: readonly Column[], type: string): boolean {
  return columns.every(
    ({ scalar, start, stride }, axis) =>
      scalar === SCALARS.get(type) && stride === 3 * scalar.bytes && start === columns[0].start + axis * scalar.bytes,
  );
}

/** Writers pad binary data with zeros or close it with a line end. Anything else means that a count is wrong. */
export function isPadding(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0 || byte === 0x0a || byte === 0x0d || byte === 0x20);
}
