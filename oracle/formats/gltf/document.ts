/** The part of glTF 2.0 that bears on shape, and the binary container GLB. */
import * as z from "zod";
import { InputError } from "../../errors.js";
import { excerpt } from "../../text.js";
import { plainText } from "../encoding.js";
import { cutShort, damaged } from "../faults.js";
import { checked, jsonIn } from "../json-text.js";

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

const whole = z.number().int().nonnegative();
const numbers = (length: number) => z.array(z.number()).length(length);
const listOf = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);
const extensions = z.record(z.string(), z.unknown()).default({});
const weights = listOf(z.number());
const inView = z.object({ bufferView: whole, byteOffset: whole.default(0) });

const accessorSchema = z.object({
  bufferView: whole.optional(),
  byteOffset: whole.default(0),
  componentType: whole,
  normalized: z.boolean().default(false),
  count: whole,
  type: z.string(),
  sparse: z.object({ count: whole, indices: inView.extend({ componentType: whole }), values: inView }).optional(),
});
const primitiveSchema = z.object({
  attributes: z.object({ POSITION: whole.optional() }),
  indices: whole.optional(),
  mode: whole.max(6).default(4),
});
const nodeSchema = z.object({
  children: listOf(whole),
  mesh: whole.optional(),
  skin: whole.optional(),
  matrix: numbers(16).optional(),
  translation: numbers(3).default([0, 0, 0]),
  rotation: numbers(4).default([0, 0, 0, 1]),
  scale: numbers(3).default([1, 1, 1]),
  weights: z.array(z.number()).optional(),
  extensions,
});
const headSchema = z.object({ asset: z.object({ version: z.string() }), extensionsRequired: listOf(z.string()) });
const documentSchema = z.object({
  scene: whole.default(0),
  scenes: listOf(z.object({ nodes: listOf(whole) })),
  nodes: listOf(nodeSchema),
  meshes: listOf(z.object({ primitives: z.array(primitiveSchema), weights })),
  accessors: listOf(accessorSchema),
  bufferViews: listOf(
    z.object({ buffer: whole, byteOffset: whole.default(0), byteLength: whole, byteStride: whole.optional() }),
  ),
  buffers: listOf(z.object({ uri: z.string().optional(), byteLength: whole })),
});

export type Accessor = z.output<typeof accessorSchema>;
export type Primitive = z.output<typeof primitiveSchema>;
export type SceneNode = z.output<typeof nodeSchema>;
/** `binary` is the buffer that a GLB carries. */
export type Document = z.output<typeof documentSchema> & { readonly binary?: Buffer };

const COMPRESSIONS: Readonly<Record<string, string>> = {
  KHR_draco_mesh_compression: "Draco",
  EXT_meshopt_compression: "meshopt",
  KHR_meshopt_compression: "meshopt",
};
/** These change only how a model looks, or are read. */
const HARMLESS = /^(?:[A-Z]+_(?:materials?|textures?|lights?|techniques|xmp)_\w+|KHR_mesh_quantization)$/;

export function documentIn(bytes: Buffer): Document {
  const { text, binary } = bytes.toString("latin1", 0, 4) === "glTF" ? chunksOf(bytes) : { text: plainText(bytes) };
  const json = jsonIn(text);
  if (typeof json !== "object" || json === null || Array.isArray(json)) throw damaged("its JSON is no glTF document");
  const { asset, extensionsRequired } = checked(headSchema, json);
  if (!/^2(?:\.|$)/.test(asset.version)) throw otherVersion(asset.version);
  const unknown = extensionsRequired.find((name) => !HARMLESS.test(name));
  if (unknown !== undefined) throw unreadExtension(unknown);
  return { ...checked(documentSchema, json), binary };
}

export function unreadExtension(name: string): InputError {
  return new InputError(
    Object.hasOwn(COMPRESSIONS, name)
      ? `it is glTF with ${COMPRESSIONS[name]} compression, which is not read. Export it again without compression.`
      : `it is glTF that needs the extension ${excerpt(name)}, which is not read. Export it without that, or as PLY.`,
  );
}

export function entryAt<Entry>(list: readonly Entry[], index: number, what: string): Entry {
  if (index >= list.length) throw damaged(`it names ${what} ${index}, which it does not define`);
  return list[index];
}

function otherVersion(version: string): InputError {
  return new InputError(`it is version ${excerpt(version)} of glTF. Export it as glTF 2.0.`);
}

function chunksOf(bytes: Buffer): { text: Buffer; binary?: Buffer } {
  if (bytes.length < HEADER_BYTES) throw cutShort("inside its GLB header");
  if (bytes.readUInt32LE(4) !== 2) throw otherVersion(String(bytes.readUInt32LE(4)));
  const length = bytes.readUInt32LE(8);
  if (bytes.length < length) throw cutShort("before the length that its GLB header announces");
  const chunks = new Map<string, Buffer>();
  for (let at = HEADER_BYTES; at + CHUNK_HEADER_BYTES <= length && chunks.size < 2; ) {
    const end = at + CHUNK_HEADER_BYTES + bytes.readUInt32LE(at);
    if (end > length) throw damaged("one of its GLB chunks runs past the end of the file");
    chunks.set(bytes.toString("latin1", at + 4, at + 8), bytes.subarray(at + CHUNK_HEADER_BYTES, end));
    at = end;
  }
  const text = chunks.get("JSON");
  if (!text) throw damaged("it is GLB without a JSON chunk");
  // Some writers pad the text with zeros in place of spaces.
  return { text: text.subarray(0, text.findLastIndex((byte) => byte !== 0) + 1), binary: chunks.get("BIN\0") };
}
