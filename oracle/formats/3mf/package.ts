/** The ZIP archive that holds a 3MF model's parts. */
import { type UnzipFileFilter, unzipSync } from "fflate";
import { InputError, messageOf } from "../../errors.js";
import { excerpt, visible } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { refusalByMembers } from "../foreign.js";
import { checkLimit } from "../limits.js";
import { eachElement } from "./xml.js";

const RELATIONSHIPS = "_rels/.rels";

export class Package {
  /** Each part's name in the archive, by its key. */
  private readonly names = new Map<string, string>();
  private bytesUnpacked = 0;

  constructor(private readonly bytes: Buffer) {
    let count = 0;
    this.unzip(({ name }) => {
      checkLimit("parts", ++count);
      this.names.set(keyOf(name), name);
      return false;
    });
  }

  /** The key of the model that says what is built. Refuses an archive of any other kind. */
  rootModel(): string {
    const targets: string[] = [];
    if (this.names.has(RELATIONSHIPS)) {
      eachElement(this.part(RELATIONSHIPS), (_, { Type, Target }) => {
        if (Type?.endsWith("/3dmodel") && Target) targets.push(keyOf(Target));
      });
    }
    const root = targets[0] ?? (this.names.has("3d/3dmodel.model") ? "3d/3dmodel.model" : undefined);
    if (root === undefined) throw refusalByMembers([...this.names.keys()]);
    return root;
  }

  part(key: string): Buffer {
    const wanted = this.names.get(key);
    if (wanted === undefined) throw damaged(`it is 3MF, and lacks its part ${excerpt(key)}`);
    const unpacked = this.unzip(({ name, originalSize }) => {
      if (name !== wanted) return false;
      this.bytesUnpacked += originalSize;
      checkLimit("bytes", this.bytesUnpacked);
      return true;
    })[wanted];
    return Buffer.from(unpacked.buffer, unpacked.byteOffset, unpacked.length);
  }

  private unzip(filter: UnzipFileFilter): Record<string, Uint8Array> {
    if (!this.bytes.includes("PK\x05\x06", -Math.min(this.bytes.length, 66_000), "latin1")) {
      throw cutShort("before the directory of its ZIP archive");
    }
    try {
      return unzipSync(this.bytes, { filter });
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw damaged(`its ZIP archive is damaged or encrypted (${visible(messageOf(error))})`);
    }
  }
}

/** Parts are named without regard to case, with or without a leading slash and escapes. */
export function keyOf(name: string): string {
  const escaped = name.replace(/[^\x21-\x7e]/gu, (sign) => Buffer.from(sign).toString("hex").replace(/../g, "%$&"));
  return escaped
    .replaceAll("\\", "/")
    .replace(/^\.?\//, "")
    .toLowerCase();
}
