import type { InputError } from "../../errors.js";
import { grouped, visible } from "../../text.js";
import { cutShort, damaged } from "../faults.js";
import type { Lines } from "../lines.js";
import { isPadding, type Scalar, viewOf } from "../scalars.js";
import type { Element } from "./header.js";

/** The values after the header, one record at a time, in either encoding. */
export abstract class Body {
  private element?: Element;
  private record = 0;

  begin(element: Element, record: number): void {
    this.element = element;
    this.record = record;
  }

  abstract value(scalar: Scalar): number;
  abstract endRecord(): void;
  abstract endFile(): void;
  abstract fault(cause: string): InputError;

  protected get place(): string {
    const { name = "", count = 0 } = this.element ?? {};
    return `${visible(name)} ${grouped(this.record + 1)} of ${grouped(count)}`;
  }
}

export class TextBody extends Body {
  private field: number;

  constructor(private readonly lines: Lines) {
    super();
    this.field = lines.count;
  }

  /** A long record may run over several lines, but must end where a line does. */
  value(): number {
    if (this.field === this.lines.count) {
      if (!this.lines.next()) throw cutShort(`at ${this.place}`);
      this.field = 0;
    }
    return this.lines.number(this.field++);
  }

  endRecord(): void {
    if (this.field < this.lines.count) throw this.fault("its values do not fit the properties in the header");
  }

  endFile(): void {
    if (this.lines.next() && !/^(?:\0|#|comment)/.test(this.lines.word(0))) {
      throw this.lines.fault("there are more rows than the header announces");
    }
  }

  fault(cause: string): InputError {
    return this.lines.fault(`${this.place}: ${cause}`);
  }
}

export class BinaryBody extends Body {
  private readonly view: DataView;

  constructor(
    readonly bytes: Buffer,
    private offset: number,
    readonly littleEndian: boolean,
  ) {
    super();
    this.view = viewOf(bytes);
  }

  value(scalar: Scalar): number {
    const at = this.offset;
    this.offset += scalar.bytes;
    if (this.offset > this.bytes.length) throw cutShort(`at ${this.place}`);
    return scalar.read(this.view, at, this.littleEndian);
  }

  /** Steps over all the records of an element, each `stride` bytes long, and returns where they start. */
  takeWhole(element: Element, stride: number): number {
    const start = this.offset;
    this.offset += element.count * stride;
    if (this.offset <= this.bytes.length) return start;
    this.begin(element, Math.max(0, Math.floor((this.bytes.length - start) / stride)));
    throw cutShort(`at ${this.place}`);
  }

  endRecord(): void {}

  endFile(): void {
    const rest = this.bytes.subarray(this.offset);
    if (!isPadding(rest)) throw damaged(`${grouped(rest.length)} bytes follow the data that its header announces`);
  }

  fault(cause: string): InputError {
    return damaged(`${this.place}, near byte ${grouped(this.offset)}: ${cause}`);
  }
}
