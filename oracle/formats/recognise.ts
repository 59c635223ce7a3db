import { InputError } from "../errors.js";
import { refusalByContent, refusalByExtension, unreadable } from "./foreign.js";
import { shadowFormatOf } from "./shadow/recognise.js";
import type { FormatName } from "./shape.js";

const HEAD_BYTES = 65_536;
const SIGN_BYTES = 8192;
export const STL_HEADER_BYTES = 84;
export const STL_TRIANGLE_BYTES = 50;

/** Each is tried on the text from the first line that is not blank or a `#` comment. */
const OPENINGS: readonly (readonly [FormatName, RegExp])[] = [
  ["PLY", /^ply[ \t]*(?:[\r\n]|$)/i],
  ["PCD", /^(?=VERSION\b|FIELDS\b|COLUMNS\b)[\s\S]{0,4096}[\r\n][ \t]*(?:SIZE|TYPE)[ \t]/],
  ["OFF", /^(?:ST)?[CN]{0,2}4?n?OFF(?![a-z])/i],
  ["STL", /^solid\b.*(?:$|[\r\n]\s*(?:facet\b|endsolid\b|$))/i],
  ["JSON", /^(?:\{|\[\s*[[\]])/],
  ["GemCad", /^GemCad\b/i],
  ["DXF", /^(?:999[ \t]*[\r\n]|0\s+SECTION\b)/],
];

export function isBinaryStl(bytes: Buffer): boolean {
  if (bytes.length < STL_HEADER_BYTES) return false;
  const spare = bytes.length - STL_HEADER_BYTES - STL_TRIANGLE_BYTES * bytes.readUInt32LE(80);
  // Many short files of other kinds have four zeros in the place of the count.
  return spare === 0 || (spare > 0 && spare < STL_TRIANGLE_BYTES && bytes.readUInt32LE(80) > 0);
}

/** Tells the format from the content. The extension only decides for content that announces no format. */
export function recognise(bytes: Buffer, extension: string): FormatName {
  if (isBinaryStl(bytes)) return "STL";
  const head = bytes.toString("latin1", 0, HEAD_BYTES);
  if (head.startsWith("glTF")) return "glTF";
  if (head.startsWith("PK\x03\x04")) return "3MF";
  const text = afterComments(head);
  const [format] = OPENINGS.find(([, opening]) => opening.test(text)) ?? [];
  const foreign = format === undefined || format === "JSON" ? refusalByContent(head.slice(0, SIGN_BYTES)) : undefined;
  if (foreign) throw foreign;
  if (text === "" && bytes.length <= HEAD_BYTES) throw new InputError("the file is empty. Export it again.");
  if (format === "JSON" && bytes.includes('"asset"') && bytes.includes('"meshes"')) return "glTF";
  if (format === "DXF" && !/^[ \t]*SECTION\b/m.test(text.slice(0, 4096)) && extension !== ".dxf") return "point list";
  if (format) return format;
  if (head.includes("\0")) return recogniseBinary(head, extension);
  const remarks = head.slice(0, head.length - text.length);
  return shadowFormatOf(bytes, remarks, text, extension) ?? recogniseBareText(text, extension);
}

function afterComments(head: string): string {
  let text = head.trimStart();
  while (text.startsWith("#")) text = text.replace(/^.*/, "").trimStart();
  return text;
}

/** Binary STL has no magic word, so one of the wrong length is known only by its name or its header. */
function recogniseBinary(head: string, extension: string): FormatName {
  if (extension === ".stl" || /^(?:solid|STL|\0{80})/i.test(head)) return "STL";
  const cause = head.startsWith("\xd0\xcf\x11\xe0")
    ? "it is an Office document"
    : "it holds binary data of no known format, or it is damaged";
  throw refusalByExtension(extension) ?? unreadable(cause);
}

function recogniseBareText(text: string, extension: string): FormatName {
  if (/^[ \t]*v[ \t]+[-+.\d]/m.test(text)) return "OBJ";
  if (/^g[ \t]+-?\d/m.test(text) && /^a[ \t]+-?\d/m.test(text)) return "GemCad";
  if (/"(?:points|normals)"\s*:\s*\[/.test(text)) return "JSON";
  if (/"asset"\s*:\s*\{/.test(text)) return "glTF";
  if (extension === ".off" && /^\d+[ \t]+\d+[ \t]+\d+\s/.test(text)) return "OFF";
  if (text.startsWith("<")) throw refusalByExtension(extension) ?? unreadable("it is an XML or HTML document");
  // A header that is cut or misspelt must not pass for the title of a point list.
  if (/^end_header\b/m.test(text) || (extension === ".ply" && /^(?:p|format|element)/.test(text))) return "PLY";
  if (/^DATA (?:ascii|binary)/m.test(text) || (extension === ".pcd" && /^(?:VERSION|FIELDS)/.test(text))) return "PCD";
  if (/^[ \t]*outer loop\b/im.test(text) || (extension === ".stl" && /^solid/i.test(text))) return "STL";
  return "point list";
}
