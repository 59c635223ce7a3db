import { grouped } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import { Lines } from "../lines.js";

/** A record of a DXF file: its type, and its values by group code in the order in which they stand. */
export interface Entity {
  readonly type: string;
  readonly line: number;
  readonly name: string;
  readonly codes: number[];
  readonly values: number[];
}

const NAME = 2;

/** The file's records up to EOF. A record opens at group code 0, and only its name and its numbers are kept. */
export function* entitiesIn(bytes: Buffer): Generator<Entity> {
  const lines = new Lines(bytes);
  let entity = { type: "", line: 0, name: "", codes: [] as number[], values: [] as number[] };
  while (lines.next()) {
    const code = lines.number(0);
    if (!Number.isInteger(code) || lines.count > 1) throw lines.expected("a group code", 0);
    if (!lines.nextEvenIfBlank()) break;
    if (code === 0) {
      yield entity;
      entity = { type: lines.word(0).toUpperCase(), line: lines.line, name: "", codes: [], values: [] };
      if (entity.type === "EOF") return;
    } else if (code === NAME) entity.name = lines.text().toUpperCase();
    else if ((code >= 10 && code < 100) || (code >= 210 && code <= 230)) {
      entity.codes.push(code);
      entity.values.push(lines.number(0));
    }
  }
  // Some writers leave out EOF. A last section that is closed is still whole.
  if (entity.type !== "ENDSEC") throw cutShort(`at line ${grouped(lines.line)}, before EOF`);
  yield entity;
}

export function valueAt({ codes, values }: Entity, code: number, usual = 0): number {
  return values[codes.indexOf(code)] ?? usual;
}

/** The point whose x has the given code. Its y and z have the codes 10 and 20 above, and z may be left out. */
export function pointAt(entity: Entity, code: number): number[] {
  if (!entity.codes.includes(code) || !entity.codes.includes(code + 10)) {
    throw faultIn(entity, `has no group ${code} or ${code + 10} for a corner`);
  }
  return [code, code + 10, code + 20].map((axis) => valueAt(entity, axis));
}

export function faultIn({ line, type }: Entity, cause: string): Error {
  return damaged(`line ${grouped(line)}: the ${type} ${cause}`);
}
