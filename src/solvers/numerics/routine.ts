/** Hand-written WebAssembly SIMD for loops that carry values from one round to the next, which `compileKernel` cannot. */
import { InputError } from '../../shared/errors';
import { preferHugePages } from '../kernel/native';
import {
  Code,
  HAS_RELAXED_SIMD,
  I32,
  instantiate,
  MAXIMUM_PAGES,
  OP,
  PAGE_BYTES,
  SIMD,
  V128,
} from '../kernel/wasm';

/** The number of the local that holds an integer, an address in bytes, or a vector of two doubles. */
export type Local = number;

const I32_LOAD = 0x28;
const V128_CONST = 0x0c;
const SWAPPED = Array.from({ length: 16 }, (_, byte) => byte ^ 8);

/** One function of integer parameters. Each method emits an operation and gives its result. Offsets count entries. */
export class Routine extends Code {
  readonly args: Local[];

  constructor(count: number) {
    super(new Array<number>(count).fill(I32));
    this.args = indices(count);
  }

  integer(address: Local, offset = 0): Local {
    return this.get(address)
      .op(I32_LOAD, 2, 4 * offset)
      .keep(I32);
  }

  /** base + bytes × index */
  address(base: Local, index: Local, bytes = 8): Local {
    return this.get(base).get(index).i32(bytes).op(OP.i32Mul).op(OP.i32Add).keep(I32);
  }

  plus(integer: Local, amount: number): Local {
    return this.get(integer).i32(amount).op(OP.i32Add).keep(I32);
  }

  difference(a: Local, b: Local): Local {
    return this.get(a).get(b).op(OP.i32Sub).keep(I32);
  }

  advance(integer: Local, amount: number): void {
    this.get(integer).i32(amount).op(OP.i32Add).set(integer);
  }

  assign(target: Local, value: Local): void {
    this.get(value).set(target);
  }

  constant(low: number, high = low): Local {
    this.simd(V128_CONST).bytes.push(...new Uint8Array(Float64Array.of(low, high).buffer));
    return this.keep(V128);
  }

  /** Two doubles, or one and a zero if `count` is 1. */
  load(address: Local, offset = 0, count = 2): Local {
    return this.get(address)
      .access(count > 1 ? SIMD.load : SIMD.load64Zero, 8 * offset)
      .keep(V128);
  }

  /** One double in both lanes. */
  splat(address: Local, offset = 0): Local {
    return this.get(address)
      .access(SIMD.load64Splat, 8 * offset)
      .keep(V128);
  }

  /** Stores both lanes, or the first if `count` is 1. */
  store(value: Local, address: Local, offset = 0, count = 2): void {
    this.get(address).get(value);
    if (count > 1) this.access(SIMD.store, 8 * offset);
    else this.access(SIMD.store64Lane, 8 * offset, 0);
  }

  apply(name: keyof typeof SIMD, ...args: Local[]): Local {
    for (const arg of args) this.get(arg);
    return this.simd(SIMD[name]).keep(V128);
  }

  /** sum + a b */
  addProduct(sum: Local, a: Local, b: Local): Local {
    if (HAS_RELAXED_SIMD) return this.apply('relaxedMadd', a, b, sum);
    return this.apply('add', sum, this.apply('mul', a, b));
  }

  /** sum - a b */
  subtractProduct(sum: Local, a: Local, b: Local): Local {
    if (HAS_RELAXED_SIMD) return this.apply('relaxedNmadd', a, b, sum);
    return this.apply('sub', sum, this.apply('mul', a, b));
  }

  swap(a: Local): Local {
    return this.get(a)
      .get(a)
      .simd(SIMD.shuffle, ...SWAPPED)
      .keep(V128);
  }

  /** The same lane of a and of b. */
  join(a: Local, b: Local, lane: 0 | 1 = 0): Local {
    return this.get(a).get(b).interleave(lane).keep(V128);
  }

  /** The sum of the lanes, in both. */
  total(a: Local): Local {
    return this.apply('add', a, this.swap(a));
  }

  /** i a, of a complex number that fills a vector. */
  timesI(a: Local): Local {
    return this.apply('xor', this.swap(a), this.constant(-0, 0));
  }

  /** a b, of two such numbers. Give `turned`, which is i a, where one a multiplies several. */
  complexProduct(a: Local, b: Local, turned = this.timesI(a)): Local {
    return this.addProduct(this.apply('mul', a, this.join(b, b)), turned, this.join(b, b, 1));
  }

  /** Repeats the body and advances the cursor by `stride`, until it equals `end`. */
  loop(cursor: Local, end: Local, stride: number, body: () => void): void {
    this.get(cursor).get(end).op(OP.i32Ne).op(OP.if, OP.void).op(OP.loop, OP.void);
    body();
    this.advance(cursor, stride);
    this.get(cursor).get(end).op(OP.i32Ne).op(OP.brIf, 0).op(OP.end).op(OP.end);
  }

  whenEqual(integer: Local, value: number, body: () => void): void {
    this.get(integer).i32(value).op(OP.i32Eq).op(OP.if, OP.void);
    body();
    this.op(OP.end);
  }

  /** Calls the routine at this place in the list that is linked. */
  call(place: number, ...args: Local[]): void {
    for (const arg of args) this.get(arg);
    this.op(OP.call, place);
  }
}

export type Linked = (...args: number[]) => void;

/** 0, 1, ..., for unrolling. */
export const indices = (count: number) => Array.from({ length: count }, (_, k) => k);

/** A memory of its own for arrays of these sizes in bytes, and where each begins. `what` names them in a refusal. */
export function memoryFor(what: string, sizes: number[]): { memory: WebAssembly.Memory; starts: number[] } {
  let end = 0;
  const starts = sizes.map((size) => (end += 64 * Math.ceil(size / 64)) - 64 * Math.ceil(size / 64));
  const initial = Math.ceil(end / PAGE_BYTES);
  if (initial >= MAXIMUM_PAGES) throw new InputError(`${what} would need more than 4 GiB. Use fewer points.`);
  const memory = new WebAssembly.Memory({ initial });
  preferHugePages(memory.buffer);
  return { memory, starts };
}

/**
 * A memory that the objects of one thread use in turn. A stepper makes new ones at every change of mesh, too often to
 * give each a memory and a module of its own.
 */
export class Workspace {
  /** Whose numbers the memory holds. Anyone else must `claim` it, and put theirs back. */
  owner?: object;
  private memory?: WebAssembly.Memory;
  private readonly modules = new Map<string, Linked[]>();

  /** The first `length` doubles, set to zero. The view is valid until the next claim. */
  claim(owner: object, length: number): Float64Array {
    const memory = this.open();
    const missing = 8 * length - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.owner = owner;
    return new Float64Array(memory.buffer, 0, length).fill(0);
  }

  /** The routines that go by this key, which are written when first asked for. */
  routines(key: string, write: () => Routine[]): Linked[] {
    if (!this.modules.has(key)) this.modules.set(key, instantiate(write(), this.open()));
    return this.modules.get(key)!;
  }

  private open(): WebAssembly.Memory {
    return (this.memory ??= new WebAssembly.Memory({ initial: 1 }));
  }
}
