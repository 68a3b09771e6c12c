import { identity, rowsOf, transpose } from './matrix';
import type { Vector } from './vector';

/** 'singular' also stands for a pivot that is not finite. */
export type FactorOutcome = 'factored' | 'singular';

/**
 * Storage for elimination with row exchanges. Entry (i, j) is at i * stride + j + offset: a dense matrix is
 * plain row-major, and a banded one has rows that overlap outside the band and the room that pivoting fills.
 */
export abstract class PivotedBand {
  readonly stride: number;
  readonly offset: number;
  protected readonly length: number;
  /** The row that was exchanged with each in its turn. */
  readonly exchanged: Int32Array;
  /** The last column in use in each row. Skipping the zeros beyond it pays on block-staircase systems. */
  protected readonly rowEnd: Int32Array;
  /** The last row that holds a multiplier in each column. */
  protected readonly columnEnd: Int32Array;

  /** Dense by default; otherwise with `lower` diagonals below the main one and `upper` above it. */
  constructor(
    readonly size: number,
    readonly lower = size - 1,
    readonly upper = lower,
  ) {
    const isDense = 2 * lower + upper >= size;
    this.stride = isDense ? size : 2 * lower + upper;
    this.offset = isDense ? 0 : lower;
    this.length = size * (isDense ? size : this.stride + 1);
    this.exchanged = new Int32Array(size);
    this.rowEnd = new Int32Array(size);
    this.columnEnd = new Int32Array(size);
  }

  /** Where entry (row, column) is stored. It must lie within the band. */
  index(row: number, column: number): number {
    return row * this.stride + column + this.offset;
  }

  protected findRowEnds(real: Float64Array, imaginary: Float64Array): void {
    for (let i = 0; i < this.size; i++) {
      const row = this.index(i, 0);
      let end = Math.min(this.size - 1, i + this.upper);
      while (end > i && real[row + end] === 0 && imaginary[row + end] === 0) end--;
      this.rowEnd[i] = end;
    }
  }

  protected exchangeRows(entries: Float64Array, k: number, pivot: number): void {
    const end = Math.max(this.rowEnd[k], this.rowEnd[pivot]);
    for (let j = k, p = this.index(k, k), q = this.index(pivot, k); j <= end; j++, p++, q++) {
      const kept = entries[p];
      entries[p] = entries[q];
      entries[q] = kept;
    }
  }

  protected recordExchange(k: number, pivot: number): void {
    const { rowEnd } = this;
    const kept = rowEnd[k];
    this.exchanged[k] = pivot;
    rowEnd[k] = rowEnd[pivot];
    rowEnd[pivot] = Math.max(kept, pivot);
  }
}

/**
 * LU factorisation with partial pivoting, dense (`new LU(n)`) or banded (`new LU(n, lower, upper)`).
 * `clear`, fill with `add` or through `entries` and `index`, `factor`, then `solve` as often as needed.
 */
export class LU extends PivotedBand {
  /** The matrix, which `factor` overwrites. Row-major when dense. */
  readonly entries = new Float64Array(this.length);

  clear(): void {
    this.entries.fill(0);
  }

  add(row: number, column: number, value: number): void {
    if (row - column > this.lower || column - row > this.upper) {
      throw new RangeError(`Entry (${row}, ${column}) lies outside the band.`);
    }
    this.entries[this.index(row, column)] += value;
  }

  /** Factors `entries`, after copying `matrix` (in the same layout) into them if it is given. */
  factor(matrix?: Vector): FactorOutcome {
    const { size, lower, stride, offset, rowEnd, columnEnd, entries: a } = this;
    if (matrix) a.set(matrix);
    this.findRowEnds(a, a);
    for (let k = 0; k < size; k++) {
      const diagonal = k * stride + k + offset;
      const lastRow = Math.min(size - 1, k + lower);
      let pivot = k;
      let largest = Math.abs(a[diagonal]);
      for (let i = k + 1, p = diagonal + stride; i <= lastRow; i++, p += stride) {
        if (Math.abs(a[p]) > largest) {
          largest = Math.abs(a[p]);
          pivot = i;
        }
      }
      if (!(largest > 0 && largest < Infinity)) return 'singular';
      if (pivot !== k) this.exchangeRows(a, k, pivot);
      this.recordExchange(k, pivot);
      const end = rowEnd[k];
      const count = end - k;
      columnEnd[k] = k;
      for (let i = k + 1, p = diagonal + stride; i <= lastRow; i++, p += stride) {
        if (a[p] === 0) continue;
        const multiplier = (a[p] /= a[diagonal]);
        if (Number.isNaN(multiplier)) return 'singular';
        for (let j = 1; j <= count; j++) a[p + j] -= multiplier * a[diagonal + j];
        if (rowEnd[i] < end) rowEnd[i] = end;
        columnEnd[k] = i;
      }
    }
    return 'factored';
  }

  /** Overwrites b with the solution of A x = b. */
  solve(b: Float64Array): Float64Array {
    const { size, stride, offset, rowEnd, columnEnd, exchanged, entries: a } = this;
    for (let k = 0; k < size; k++) {
      const value = b[exchanged[k]];
      b[exchanged[k]] = b[k];
      b[k] = value;
      const lastRow = columnEnd[k];
      for (let i = k + 1, p = i * stride + k + offset; i <= lastRow; i++, p += stride) b[i] -= a[p] * value;
    }
    for (let i = size - 1; i >= 0; i--) {
      const row = i * stride + offset;
      let value = b[i];
      for (let j = rowEnd[i]; j > i; j--) value -= a[row + j] * b[j];
      b[i] = value / a[row + i];
    }
    return b;
  }

  /** det A = sign exp(logMagnitude), in parts because the product itself soon overflows. */
  determinant(): { sign: number; logMagnitude: number } {
    let [sign, logMagnitude] = [1, 0];
    for (let k = 0; k < this.size; k++) {
      const pivot = this.entries[this.index(k, k)];
      sign *= this.exchanged[k] === k ? Math.sign(pivot) : -Math.sign(pivot);
      logMagnitude += Math.log(Math.abs(pivot));
    }
    return { sign, logMagnitude };
  }
}

/** The solution of a dense system A x = b, or undefined if A is singular. Changes neither input. */
export function solveLinear(a: Vector, b: Vector): Float64Array | undefined {
  const lu = new LU(b.length);
  return lu.factor(a) === 'factored' ? lu.solve(Float64Array.from(b)) : undefined;
}

/** The inverse of a dense matrix, or undefined if it is singular. */
export function inverse(a: Vector, size: number): Float64Array | undefined {
  const lu = new LU(size);
  if (lu.factor(a) === 'singular') return undefined;
  const columns = identity(size);
  for (const column of rowsOf(columns, size)) lu.solve(column);
  return transpose(columns, size, size);
}
