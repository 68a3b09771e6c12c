import { InputError } from '../../../shared/errors';
import { Code, I32, instantiate, MAXIMUM_PAGES, OP, PAGE_BYTES } from '../../kernel/wasm';
import type { Vector } from '../vector';
import { Emitter, Layout } from './emitter';
import { packSpectra, separateSpectra, transform } from './passes';
import { complexPort, exchanged, realPort, scaledOnStore, scratchPort } from './ports';

export { fastLength } from './passes';

const product = (lengths: readonly number[]) => lengths.reduce((total, length) => total * length, 1);

/** The signed wavenumber of each index along a complex axis: 0, 1, ..., -2, -1, times 2π / period. */
export function wavenumbers(length: number, period = 2 * Math.PI): Float64Array {
  return Float64Array.from(
    { length },
    (_, k) => ((2 * Math.PI) / period) * (2 * k < length ? k : k - length),
  );
}

/** A range of indices, with `to` left out, along each axis but the last. An axis without one is whole. */
export type Box = readonly (readonly [from: number, to: number])[];

/** The runs of row-major places in an array of this shape that lie within the box. */
function runsOf(shape: readonly number[], box: Box): number[][] {
  return shape.reduce(
    (runs, length, axis) =>
      runs.flatMap(([first, end]) => {
        if (!box[axis]) return [[first * length, end * length]];
        const [from, to] = box[axis];
        if (!(from >= 0 && from < to && to <= length))
          throw new RangeError(`The range ${from} to ${to} is empty, or leaves its axis.`);
        return Array.from({ length: end - first }, (_, k) => [
          (first + k) * length + from,
          (first + k) * length + to,
        ]);
      }),
    [[0, 1]],
  );
}

const [SELECT, I32_REMAINDER] = [0x1b, 0x70];

/**
 * (first line, last line) calls a kernel on the lines along one axis, two at a time, and on an odd one twice over.
 * From JavaScript a call costs as much as a short transform.
 */
function lineLoop(kernel: number, arity: number, address: number, length: number, inner: number): Code {
  const code = new Code([I32, I32]);
  const [line, last] = [0, 1];
  /** Line n begins n + (n - n mod inner) (length - 1) entries in. */
  const pushStart = (n: number) => {
    code
      .get(n)
      .get(n)
      .i32(inner)
      .op(I32_REMAINDER)
      .op(OP.i32Sub)
      .i32(length - 1)
      .op(OP.i32Mul);
    code.get(n).op(OP.i32Add).i32(16).op(OP.i32Mul).i32(address).op(OP.i32Add);
  };
  code.op(OP.loop, OP.void);
  code.get(line).i32(1).op(OP.i32Add).get(last).get(line).get(last).op(OP.i32LtU).op(SELECT);
  [line, code.keep(I32)].forEach(pushStart);
  for (let unused = 2; unused < arity; unused++) code.i32(0);
  code.op(OP.call, kernel).get(line).i32(2).op(OP.i32Add).set(line);
  return code.get(last).get(line).op(OP.i32GeU).op(OP.brIf, 0).op(OP.end);
}

/** The memory and the compiled kernels of one plan. */
class Program {
  readonly layout = new Layout();
  kernels: ((...addresses: number[]) => unknown)[] = [];
  private readonly bodies: Code[] = [];

  constructor(private readonly shape: readonly number[]) {
    if (shape.length === 0 || !shape.every((length) => Number.isInteger(length) && length > 0)) {
      throw new InputError(
        `A Fourier transform needs whole, positive lengths, but got [${shape.join(', ')}].`,
      );
    }
  }

  reserve(doubles: number): number {
    const address = this.layout.reserve(doubles);
    this.pages();
    return address;
  }

  /** Returns the kernel's index. */
  define(write: (emit: Emitter) => void): number {
    const emit = new Emitter(this.layout);
    write(emit);
    return this.bodies.push(emit.code) - 1;
  }

  /**
   * In-place transforms along the first `axes` axes of the complex array at `address`. The last one scales. Lines whose
   * earlier indices lie outside the box are skipped: they are still zeros going forward, and unwanted going back.
   */
  complexAxes(
    address: number,
    shape: readonly number[],
    axes: number,
    isInverse: boolean,
    factor = 1,
    box: Box = [],
  ): () => void {
    const sweeps = shape.slice(0, axes).map((length, axis) => {
      const inner = product(shape.slice(axis + 1));
      const kernel = this.define((emit) => {
        const lines = complexPort(emit, [0, 1], 16 * inner);
        const port = isInverse ? exchanged(lines) : lines;
        transform(
          emit,
          length,
          port,
          factor !== 1 && axis === axes - 1 ? scaledOnStore(emit, port, factor) : port,
        );
      });
      const runs = runsOf(shape.slice(0, axis), box);
      const loop =
        this.bodies.push(lineLoop(kernel, this.bodies[kernel].params.length, address, length, inner)) - 1;
      return () => {
        for (const [first, end] of runs) this.kernels[loop](first * inner, end * inner - 1);
      };
    });
    if (!isInverse) sweeps.reverse();
    return () => sweeps.forEach((run) => run());
  }

  compile(): WebAssembly.Memory {
    const memory = new WebAssembly.Memory({ initial: this.pages() });
    for (const [address, values] of this.layout.tables) new Float64Array(memory.buffer, address).set(values);
    this.kernels = instantiate(this.bodies, memory);
    return memory;
  }

  private pages(): number {
    const pages = Math.ceil(this.layout.bytes / PAGE_BYTES);
    if (pages > MAXIMUM_PAGES)
      throw new InputError(
        `A Fourier transform of ${this.shape.join(' x ')} points needs more than 4 GiB. Use a smaller grid.`,
      );
    return pages;
  }
}

/**
 * X[k] = Σ x[j] exp(-2πi j·k / n) on a row-major array of interleaved complex numbers, and its inverse, which divides
 * by the number of points: NumPy's fftn and ifftn. Making a plan compiles code, so keep it.
 */
export class ComplexFft {
  /** The plan's own array, transformed in place by default. Other arrays are copied through it. */
  readonly data: Float64Array;
  private readonly runForward: () => void;
  private readonly runInverse: () => void;

  constructor(readonly shape: readonly number[]) {
    const program = new Program(shape);
    const address = program.reserve(2 * product(shape));
    this.runForward = program.complexAxes(address, shape, shape.length, false);
    this.runInverse = program.complexAxes(address, shape, shape.length, true, 1 / product(shape));
    this.data = new Float64Array(program.compile().buffer, address, 2 * product(shape));
  }

  forward(input: Vector = this.data, out = this.data): Float64Array {
    copy(input, this.data);
    this.runForward();
    return copy(this.data, out);
  }

  inverse(input: Vector = this.data, out = this.data): Float64Array {
    copy(input, this.data);
    this.runInverse();
    return copy(this.data, out);
  }
}

/**
 * The same for a real array, keeping wavenumbers 0 to n / 2 of the last axis: NumPy's rfftn and irfftn.
 * Arguments default to the plan's own `field` and `spectrum`, which saves copying; every call may overwrite both.
 */
export class RealFft {
  readonly field: Float64Array;
  /** Interleaved complex numbers, row-major in `spectrumShape`. */
  readonly spectrum: Float64Array;
  readonly spectrumShape: readonly number[];
  /** That of `field` and `spectrum`, for the caller's own kernels. */
  readonly memory: WebAssembly.Memory;
  private readonly runForward: () => void;
  private readonly runInverse: () => void;

  /** For padded arrays: `forward` takes all outside `given` for zeros, and `inverse` is right only within `wanted`. */
  constructor(
    readonly shape: readonly number[],
    { given, wanted }: { given?: Box; wanted?: Box } = {},
  ) {
    const program = new Program(shape);
    const axes = shape.length - 1;
    const [length, rows] = [shape[axes], product(shape.slice(0, axes))];
    const modes = Math.floor(length / 2) + 1;
    this.spectrumShape = shape.with(axes, modes);
    const [field, spectrum] = [program.reserve(rows * length), program.reserve(2 * rows * modes)];

    const [forwardRuns, inverseRuns] = [given, wanted].map((box) => runsOf(shape.slice(0, axes), box ?? []));

    // Four real rows go through one transform: two as real parts and two as imaginary parts.
    const alongRows = (isInverse: boolean) => {
      const kernel = program.define((emit) => {
        const [real, packed] = [realPort(emit, [0, 1, 2, 3]), scratchPort(emit, length, 2)];
        const [first, second] = [complexPort(emit, [4, 5], 16), complexPort(emit, [6, 7], 16)];
        if (isInverse) {
          packSpectra(emit, length, packed, first, second);
          transform(
            emit,
            length,
            exchanged(packed),
            scaledOnStore(emit, exchanged(real), 1 / (rows * length)),
          );
        } else {
          transform(emit, length, real, packed);
          separateSpectra(emit, length, packed, first, second);
        }
      });
      const f = (row: number) => field + 8 * length * row;
      const s = (row: number) => spectrum + 16 * modes * row;
      return () => {
        for (const [first, end] of isInverse ? inverseRuns : forwardRuns) {
          for (let a = first; a < end; a += 4) {
            const b = Math.min(a + 1, end - 1);
            const c = Math.min(a + 2, end - 1);
            const d = Math.min(a + 3, end - 1);
            program.kernels[kernel](f(a), f(b), f(c), f(d), s(a), s(b), s(c), s(d));
          }
        }
      };
    };
    const [forwardRows, inverseRows] = [false, true].map(alongRows);
    const [forwardRest, inverseRest] = [false, true].map((isInverse) =>
      program.complexAxes(spectrum, this.spectrumShape, axes, isInverse, 1, isInverse ? wanted : given),
    );
    const { buffer } = (this.memory = program.compile());
    this.field = new Float64Array(buffer, field, rows * length);
    this.spectrum = new Float64Array(buffer, spectrum, 2 * rows * modes);
    this.runForward = () => {
      if (given) this.spectrum.fill(0);
      forwardRows();
      forwardRest();
    };
    this.runInverse = () => {
      inverseRest();
      // A real row has real mean and Nyquist modes. Anything else there would leak into the row packed with it.
      for (let row = 0; row < rows; row++) {
        this.spectrum[2 * modes * row + 1] = 0;
        if (length % 2 === 0) this.spectrum[2 * modes * (row + 1) - 1] = 0;
      }
      inverseRows();
    };
  }

  forward(field: Vector = this.field, out = this.spectrum): Float64Array {
    copy(field, this.field);
    this.runForward();
    return copy(this.spectrum, out);
  }

  inverse(spectrum: Vector = this.spectrum, out = this.field): Float64Array {
    copy(spectrum, this.spectrum);
    this.runInverse();
    return copy(this.field, out);
  }
}

function copy(from: Vector, to: Float64Array): Float64Array {
  if (from.length !== to.length)
    throw new RangeError(`An array does not fit the transform: ${from.length} numbers against ${to.length}.`);
  if (from !== to) to.set(from);
  return to;
}
