import type { Vector } from "../geometry/vector.js";
import { Kernel } from "./kernel.js";

/** A matrix of many short rows, such as a fit's observations. Its products run in the kernel. */
export class Matrix {
  private constructor(
    readonly rows: number,
    readonly columns: number,
    readonly values: Float64Array = new Float64Array(rows * columns),
  ) {}

  /** A row that is shorter than `columns` ends in zeros. */
  static of(rows: readonly Vector[], columns: number): Matrix {
    const matrix = new Matrix(rows.length, columns);
    for (let row = 0; row < rows.length; row++) matrix.values.set(rows[row], row * columns);
    return matrix;
  }

  /** The rows that lie end to end in `values`, which it does not copy. */
  static over(values: Float64Array, columns: number): Matrix {
    return new Matrix(values.length / columns, columns, values);
  }

  row(index: number): Float64Array {
    return this.values.subarray(index * this.columns, (index + 1) * this.columns);
  }

  /** `this·otherᵀ`, for a small `other`: each row of this with each row of that. */
  timesTransposed(other: Matrix): Matrix {
    const { rows, columns } = this;
    const transposed = other.values.map(
      (_, at) => other.values[(at % other.rows) * columns + Math.floor(at / other.rows)],
    );
    const values = this.#computed(transposed, rows * other.rows, ({ run }, own, right, out) =>
      run.multiply(own, right, out, rows, columns, other.rows),
    );
    return new Matrix(rows, other.rows, values);
  }

  /** `thisᵀ·diag(weights)·this`. */
  gram(weights: Vector): Matrix {
    const { rows, columns } = this;
    const values = this.#computed(weights, columns * columns, ({ run }, own, right, out) =>
      run.gram(own, right, out, rows, columns),
    );
    return new Matrix(columns, columns, values);
  }

  /** The dot product of each row with a vector, or with the same row of another matrix. */
  dots(other: Vector | Matrix): Float64Array {
    const { rows, columns } = this;
    const [values, stride] = other instanceof Matrix ? [other.values, columns] : [other, 0];
    return this.#computed(values, rows, ({ run }, own, right, out) =>
      run.dotRows(own, right, stride, out, rows, columns),
    );
  }

  #computed(
    operand: Vector,
    length: number,
    work: (kernel: Kernel, own: number, operand: number, out: number) => void,
  ): Float64Array {
    return Kernel.bare((kernel) => {
      const out = kernel.doubles(length);
      work(kernel, kernel.copyOf(this.values).byteOffset, kernel.copyOf(operand).byteOffset, out.byteOffset);
      return out.slice();
    });
  }
}

/** `dot` for long vectors. */
export function longDot(a: Float64Array, b: Float64Array): number {
  return Kernel.bare((kernel) => {
    const out = kernel.room(1);
    kernel.run.dotRows(kernel.copyOf(a).byteOffset, kernel.copyOf(b).byteOffset, 0, out.byteOffset, 1, a.length);
    return out[0];
  });
}

/** Adds `factor·b` to the long vector `a`, and returns `a`. */
export function addMultiple(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  Kernel.bare((kernel) => {
    const sums = kernel.copyOf(a);
    kernel.run.multiply(
      kernel.copyOf([factor]).byteOffset,
      kernel.copyOf(b).byteOffset,
      sums.byteOffset,
      1,
      1,
      a.length,
    );
    a.set(sums);
  });
  return a;
}
