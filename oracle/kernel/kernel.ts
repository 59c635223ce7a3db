import { InputError } from "../errors.js";
import type { KernelExports } from "./exports.js";
import binary from "./generated/binary.js";

const MAX_DIMENSION = 6;
/** Points go through a pass this many at a time, so that they stay in the cache and the pass is optimised early. */
export const BATCH = 2048;

const PAGE_BYTES = 65_536;
const MAX_PAGES = 32_768;
/** WebAssembly memory never shrinks, so a kernel that has grown past this is dropped after use. */
const KEPT_BYTES = 64 * 1024 * 1024;
const CHART_SQUARES = 8 * 64 * 64;

let compiled: WebAssembly.Module | undefined;
let idle: Kernel | undefined;

/** The WebAssembly SIMD kernel, and the memory that its arrays are cut from. */
export class Kernel {
  readonly run: KernelExports;
  // No thread shares it. Shared memory is used because growing it leaves earlier arrays valid.
  private readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  /** The first page holds the kernel's own variables. */
  private top = PAGE_BYTES;
  /** The rows that it measures against, and where their atlas ends. Both are kept for the next use. */
  private loaded?: { readonly dimension: number; readonly rows: Buffer; readonly top: number };

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(binary, "base64"));
    this.run = new WebAssembly.Instance(compiled, { env: { memory: this.memory } }).exports as unknown as KernelExports;
  }

  /** Runs `work` with a kernel that measures against these rows. No array of the kernel may outlive the call. */
  static with<Result>(dimension: number, rows: Float64Array, work: (kernel: Kernel) => Result): Result {
    if (dimension > MAX_DIMENSION) {
      throw new InputError(
        `The search takes up to ${MAX_DIMENSION} dimensions, not ${dimension}. Use the grid method.`,
      );
    }
    return Kernel.bare((kernel) => {
      kernel.loadRows(dimension, rows);
      return work(kernel);
    });
  }

  /** The same for passes that need no polytope. */
  static bare<Result>(work: (kernel: Kernel) => Result): Result {
    const kernel = idle ?? new Kernel();
    idle = undefined;
    kernel.top = kernel.loaded?.top ?? PAGE_BYTES;
    const result = work(kernel);
    if (kernel.memory.buffer.byteLength <= KEPT_BYTES) idle = kernel;
    return result;
  }

  /** An array that holds whatever its memory did. */
  room(length: number): Float64Array {
    const address = this.reserve(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
  }

  doubles(length: number): Float64Array {
    return this.room(length).fill(0);
  }

  ints(length: number): Int32Array {
    const address = this.reserve(4 * length);
    return new Int32Array(this.memory.buffer, address, length).fill(0);
  }

  copyOf(values: ArrayLike<number>): Float64Array {
    const copy = this.room(values.length);
    copy.set(values);
    return copy;
  }

  private reserve(bytes: number): number {
    const address = Math.ceil(this.top / 16) * 16;
    this.top = address + bytes;
    if (this.top > MAX_PAGES * PAGE_BYTES) {
      throw new InputError("The scan needs more than the matcher's 2 GiB of memory. Thin it out to fewer points.");
    }
    const missing = this.top - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    return address;
  }

  private loadRows(dimension: number, rows: Float64Array): void {
    const bytes = Buffer.from(rows.buffer, rows.byteOffset, rows.byteLength);
    if (this.loaded?.dimension === dimension && this.loaded.rows.equals(bytes)) return;
    this.top = PAGE_BYTES;
    const facetCount = rows.length / dimension;
    const slots = facetCount + (facetCount % 2);
    const pairs = this.doubles(slots * MAX_DIMENSION);
    for (let slot = 0; slot < slots; slot++) {
      const start = Math.min(slot, facetCount - 1) * dimension;
      for (let axis = 0; axis < dimension; axis++) pairs[12 * (slot >> 1) + 2 * axis + (slot & 1)] = rows[start + axis];
    }
    this.run.setBody(dimension, facetCount, pairs.byteOffset);
    if (dimension === 3) {
      const chart = this.ints(CHART_SQUARES);
      const scratch = this.doubles(8 * facetCount);
      this.top = this.run.buildAtlas(chart.byteOffset, scratch.byteOffset, this.reserve(0));
    }
    this.loaded = { dimension, rows: Buffer.from(bytes), top: this.top };
  }
}
