/** Long vectors with the inner product of a sparse matrix M, and their arithmetic in WebAssembly SIMD. */
import { instantiate } from '../../kernel/wasm';
import { indices, memoryFor, Routine, type Linked } from '../routine';
import type { SparseMatrix } from './matrix';

/** So many vectors share one sweep over the other operand. */
const GROUP = 4;

/** (x, end of x, results, ...vectors) gives the dot product of x with each. */
function dots(count: number): Routine {
  const r = new Routine(3 + count);
  const [x, end, results, ...vectors] = r.args;
  const sums = vectors.map(() => r.constant(0));
  r.loop(x, end, 16, () => {
    const value = r.load(x);
    vectors.forEach((vector, k) => {
      r.assign(sums[k], r.addProduct(sums[k], value, r.load(vector)));
      r.advance(vector, 16);
    });
  });
  sums.forEach((sum, k) => r.store(r.total(sum), results, k, 1));
  return r;
}

/** (x, end of x, weights, ...vectors) adds to x each times its weight. */
function additions(count: number): Routine {
  const r = new Routine(3 + count);
  const [x, end, weights, ...vectors] = r.args;
  const factors = vectors.map((_, k) => r.splat(weights, k));
  r.loop(x, end, 16, () => {
    r.store(
      vectors.reduce((sum, vector, k) => r.addProduct(sum, factors[k], r.load(vector)), r.load(x)),
      x,
    );
    for (const vector of vectors) r.advance(vector, 16);
  });
  return r;
}

/** (x, end of x, factor) */
function scaling(): Routine {
  const r = new Routine(3);
  const [x, end, address] = r.args;
  const factor = r.splat(address);
  r.loop(x, end, 16, () => r.store(r.apply('mul', r.load(x), factor), x));
  return r;
}

/** (out, end of out, x, starts, columns, values) for compressed rows. */
function product(): Routine {
  const r = new Routine(6);
  const [out, end, x, starts, columns, value] = r.args;
  const column = r.plus(columns, 0);
  r.loop(out, end, 8, () => {
    const sum = r.constant(0);
    r.advance(starts, 4);
    r.loop(column, r.address(columns, r.integer(starts), 4), 4, () => {
      r.assign(sum, r.addProduct(sum, r.splat(value), r.splat(r.address(x, r.integer(column)))));
      r.advance(value, 8);
    });
    r.store(sum, out, 0, 1);
  });
  return r;
}

let routines: Routine[] | undefined;

export class Subspace {
  /** The only vectors that the methods take. They start as zeros. */
  readonly vectors: Float64Array[];
  private readonly numbers: Float64Array;
  private readonly matrix: number[];
  private readonly kernels: Linked[];
  /** The bytes of a vector, with a zero that fills its last pair. */
  private readonly span: number;

  constructor({ size, starts: rowStarts, columns, values }: SparseMatrix, count: number) {
    this.span = 16 * Math.ceil(size / 2);
    const { memory, starts } = memoryFor('The eigensolver’s basis', [
      ...[rowStarts, columns, values].map(({ byteLength }) => byteLength),
      8 * GROUP,
      ...indices(count).map(() => this.span),
    ]);
    const { buffer } = memory;
    this.matrix = starts.slice(0, 3);
    new Int32Array(buffer, starts[0]).set(rowStarts);
    new Int32Array(buffer, starts[1]).set(columns);
    new Float64Array(buffer, starts[2]).set(values);
    this.numbers = new Float64Array(buffer, starts[3], GROUP);
    this.vectors = starts.slice(4).map((start) => new Float64Array(buffer, start, size));
    routines ??= [
      ...[dots, additions].flatMap((write) => indices(GROUP).map((k) => write(k + 1))),
      scaling(),
      product(),
    ];
    this.kernels = instantiate(routines, memory);
  }

  /** out = M x */
  weigh(x: Float64Array, out: Float64Array): void {
    this.kernels[2 * GROUP + 1](
      out.byteOffset,
      out.byteOffset + out.byteLength,
      x.byteOffset,
      ...this.matrix,
    );
  }

  /** The plain dot product of x with each vector. */
  dots(x: Float64Array, vectors: Float64Array[]): Float64Array {
    const found = new Float64Array(vectors.length);
    for (let k = 0; k < vectors.length; k += GROUP) {
      const group = vectors.slice(k, k + GROUP);
      this.sweep(group.length - 1, x, group);
      found.set(this.numbers.subarray(0, group.length), k);
    }
    return found;
  }

  /** x += Σ weights[k] vectors[k] */
  add(x: Float64Array, vectors: Float64Array[], weights: ArrayLike<number>): void {
    for (let k = 0; k < vectors.length; k += GROUP) {
      const group = vectors.slice(k, k + GROUP);
      group.forEach((_, j) => (this.numbers[j] = weights[k + j]));
      this.sweep(GROUP + group.length - 1, x, group);
    }
  }

  scale(x: Float64Array, factor: number): void {
    this.numbers[0] = factor;
    this.sweep(2 * GROUP, x, []);
  }

  private sweep(kernel: number, { byteOffset: x }: Float64Array, group: Float64Array[]): void {
    this.kernels[kernel](
      x,
      x + this.span,
      this.numbers.byteOffset,
      ...group.map(({ byteOffset }) => byteOffset),
    );
  }
}
