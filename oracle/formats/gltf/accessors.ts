import { InputError } from "../../errors.js";
import { excerpt, grouped } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { checkLimit } from "../limits.js";
import { SCALARS, viewOf } from "../scalars.js";
import type { ParseOptions } from "../shape.js";
import { type Accessor, type Document, entryAt } from "./document.js";

/** By glTF's code: the number type, and what stands for 1 in a normalised value. */
const COMPONENTS = new Map([
  [5120, { type: "I1", one: 127 }],
  [5121, { type: "U1", one: 255 }],
  [5122, { type: "I2", one: 32_767 }],
  [5123, { type: "U2", one: 65_535 }],
  [5125, { type: "U4", one: 1 }],
  [5126, { type: "F4", one: 1 }],
]);

type Run = Pick<Accessor, "bufferView" | "byteOffset" | "componentType" | "count">;

/** The numbers that a document's accessors stand for. Only buffers that hold geometry are loaded. */
export class Accessors {
  private readonly buffers = new Map<number, Buffer>();
  private bytesLoaded = 0;

  constructor(
    private readonly document: Document,
    private readonly loadSibling: ParseOptions["loadSibling"],
  ) {}

  /** Checks its type, and tells how many elements it has before any memory is taken. */
  countOf(index: number, type: "SCALAR" | "VEC3"): number {
    const accessor = entryAt(this.document.accessors, index, "accessor");
    if (accessor.type !== type) throw damaged(`accessor ${index} holds ${excerpt(accessor.type)} in place of ${type}`);
    return accessor.count;
  }

  valuesOf(index: number): Float64Array {
    const accessor = this.document.accessors[index];
    const { sparse, count, componentType, normalized } = accessor;
    if (accessor.bufferView === undefined && !sparse) throw damaged(`accessor ${index} has no data`);
    const width = accessor.type === "VEC3" ? 3 : 1;
    const values = this.read(accessor, width);
    if (sparse) {
      if (sparse.count > count) throw damaged(`accessor ${index} replaces more elements than it has`);
      const replacements = this.read({ ...sparse.values, componentType, count: sparse.count }, width);
      this.read({ ...sparse.indices, count: sparse.count }, 1).forEach((row, at) => {
        if (!(row >= 0 && row < count)) throw damaged(`accessor ${index} replaces an element that it does not have`);
        values.set(replacements.subarray(width * at, width * (at + 1)), width * row);
      });
    }
    const one = COMPONENTS.get(componentType)?.one ?? 1;
    return normalized && one > 1 ? values.map((value) => Math.max(-1, value / one)) : values;
  }

  private read({ bufferView, byteOffset, componentType, count }: Run, width: number): Float64Array {
    const scalar = SCALARS.get(COMPONENTS.get(componentType)?.type ?? "");
    if (!scalar) throw damaged(`it has the component type ${componentType}, which glTF does not know`);
    if (bufferView === undefined) return new Float64Array(width * count);
    const range = entryAt(this.document.bufferViews, bufferView, "buffer view");
    const bytes = this.bufferAt(range.buffer).subarray(range.byteOffset, range.byteOffset + range.byteLength);
    const stride = range.byteStride || width * scalar.bytes;
    if (byteOffset + (count - 1) * stride + width * scalar.bytes > bytes.length) {
      throw damaged(`buffer view ${bufferView} is too short for its ${grouped(count)} elements`);
    }
    const view = viewOf(bytes);
    const values = new Float64Array(width * count);
    for (let row = 0; row < count; row++) {
      for (let part = 0; part < width; part++) {
        values[width * row + part] = scalar.read(view, byteOffset + row * stride + part * scalar.bytes, true);
      }
    }
    return values;
  }

  private bufferAt(index: number): Buffer {
    const known = this.buffers.get(index);
    if (known) return known;
    const { uri, byteLength } = entryAt(this.document.buffers, index, "buffer");
    const bytes = uri === undefined ? this.document.binary : this.load(uri);
    if (!bytes) throw damaged(`buffer ${index} has no data`);
    if (bytes.length < byteLength)
      throw cutShort(`inside buffer ${index}${uri?.startsWith("data:") === false ? `, ${excerpt(uri)}` : ""}`);
    this.buffers.set(index, bytes);
    return bytes;
  }

  private load(uri: string): Buffer {
    const [prefix] = /^data:[^,]{0,200};base64,/i.exec(uri) ?? [];
    if (prefix) return Buffer.from(uri.slice(prefix.length), "base64");
    const name = decoded(uri).replace(/^\.[/\\]/, "");
    if (!this.loadSibling || !/^[^/\\:\0]+$/.test(name)) {
      throw new InputError(
        `its geometry is in ${excerpt(uri)}, and only a file in the model's own folder is read. Export it as one GLB file.`,
      );
    }
    const bytes = this.loadSibling(name);
    this.bytesLoaded += bytes.length;
    checkLimit("bytes", this.bytesLoaded);
    return bytes;
  }
}

/** Some writers leave a name as it is, with a bare per cent sign. */
function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
