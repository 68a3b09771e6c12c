/** A small WebAssembly assembler: what the kernels need, and no more. Opcodes are those of the WebAssembly 3.0 specification. */

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

// prettier-ignore
export const OP = {
  block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, brIf: 0x0d, return: 0x0f, call: 0x10,
  localGet: 0x20, localSet: 0x21, localTee: 0x22, i32Const: 0x41,
  i32Eqz: 0x45, i32Eq: 0x46, i32Ne: 0x47, i32LtU: 0x49, i32GeU: 0x4f,
  i32Add: 0x6a, i32Sub: 0x6b, i32Mul: 0x6c, i32And: 0x71, i32Shl: 0x74, i32ShrU: 0x76,
  /** The type of a block that leaves nothing on the stack. */
  void: 0x40,
} as const;

// prettier-ignore
export const SIMD = {
  load: 0x00, load64Splat: 0x0a, store: 0x0b, shuffle: 0x0d, splat: 0x14,
  extractI32: 0x1b, extract: 0x21, replace: 0x22,
  eq: 0x47, lt: 0x49, le: 0x4b, not: 0x4d, and: 0x4e, or: 0x50, xor: 0x51, bitselect: 0x52, anyTrue: 0x53,
  load64Lane: 0x57, store64Lane: 0x5b, load64Zero: 0x5d,
  ceil: 0x74, floor: 0x75, trunc: 0x7a, shiftLeft: 0xcb, shiftRightSigned: 0xcc, shiftRight: 0xcd,
  abs: 0xec, neg: 0xed, sqrt: 0xef, add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3,
  min: 0xf4, max: 0xf5, pmin: 0xf6, pmax: 0xf7,
  relaxedMadd: 0x107, relaxedNmadd: 0x108, relaxedLaneselect: 0x10c,
} as const;

function unsigned(value: number, bytes: number[] = []): number[] {
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) | 0x80);
  bytes.push(value);
  return bytes;
}

function signed(value: number): number[] {
  const bytes: number[] = [];
  for (value |= 0; value < -0x40 || value >= 0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  return [...bytes, value & 0x7f];
}

export interface Signature {
  params: number[];
  results: number[];
}

/** The body of one function. Its parameters are locals 0, 1, ... */
export class Code implements Signature {
  readonly bytes: number[] = [];
  readonly locals: number[] = [];

  constructor(
    readonly params: number[],
    readonly results: number[] = [],
  ) {}

  local(type: number): number {
    return this.params.length + this.locals.push(type) - 1;
  }

  /** An instruction with its unsigned immediates. */
  op(opcode: number, ...immediates: number[]): this {
    this.bytes.push(opcode);
    for (const immediate of immediates) unsigned(immediate, this.bytes);
    return this;
  }

  simd(opcode: number, ...immediates: number[]): this {
    this.bytes.push(0xfd);
    unsigned(opcode, this.bytes);
    for (let i = 0; i < immediates.length; i++) unsigned(immediates[i], this.bytes);
    return this;
  }

  /** A SIMD load or store at the address on the stack plus `byteOffset`. */
  access(opcode: number, byteOffset: number, ...lane: number[]): this {
    return this.simd(opcode, 3, byteOffset, ...lane);
  }

  /** Joins the same lane of the two vectors on the stack. */
  interleave(lane: 0 | 1): this {
    const bytes = Array.from({ length: 16 }, (_, i) => 8 * lane + (i < 8 ? i : i + 8));
    return this.simd(SIMD.shuffle, ...bytes);
  }

  i32(value: number): this {
    this.bytes.push(OP.i32Const, ...signed(value));
    return this;
  }

  get(local: number): this {
    this.bytes.push(OP.localGet);
    unsigned(local, this.bytes);
    return this;
  }

  set(local: number): this {
    this.bytes.push(OP.localSet);
    unsigned(local, this.bytes);
    return this;
  }

  /** Moves the top of the stack to a new local. */
  keep(type: number): number {
    const local = this.local(type);
    this.set(local);
    return local;
  }
}

export interface Import extends Signature {
  call: (...args: number[]) => number | void;
}

export const PAGE_BYTES = 65536;
export const MAXIMUM_PAGES = 65536;

// `flat` is many times slower than `concat` on long arrays.
const list = (items: number[][]) => unsigned(items.length).concat(...items);
const sized = (bytes: number[]) => unsigned(bytes.length).concat(bytes);
const name = (text: string) => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: number[][]) => [id].concat(sized(list(items)));

/** Locals are declared in runs of one type. */
function declare(locals: number[]): number[] {
  const runs: number[] = [];
  let count = 0;
  for (let first = 0, end = 1; first < locals.length; end++) {
    if (locals[end] === locals[first]) continue;
    unsigned(end - first, runs).push(locals[first]);
    count++;
    first = end;
  }
  return unsigned(count).concat(runs);
}

function assemble(functions: Code[], imports: Signature[], sharedMemory: boolean): Uint8Array<ArrayBuffer> {
  const types = [...imports, ...functions].map((f) => [0x60, ...sized(f.params), ...sized(f.results)]);
  const limits = sharedMemory ? [0x03, 0, ...unsigned(MAXIMUM_PAGES)] : [0x00, 0];
  const indexOf = (i: number) => unsigned(imports.length + i);
  return new Uint8Array(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, types),
      section(2, [
        [...name('host'), ...name('memory'), 0x02, ...limits],
        ...imports.map((_, i) => [...name('host'), ...name(`${i}`), 0x00, ...unsigned(i)]),
      ]),
      section(
        3,
        functions.map((_, i) => indexOf(i)),
      ),
      section(
        7,
        functions.map((_, i) => [...name(`${i}`), 0x00, ...indexOf(i)]),
      ),
      section(
        10,
        functions.map((f) => sized(declare(f.locals).concat(f.bytes, OP.end))),
      ),
    ),
  );
}

/**
 * V8 reuses the optimised code of a living module that has the same bytes. Constants lie in memory, so the next frame
 * of a slider or member of a sweep often has.
 */
const recentModules: WebAssembly.Module[] = [];
const MOST_RECENT = 200;

/** Makes callable functions of the bodies. In `call`, the imports are numbered first and then the functions. */
export function instantiate(
  functions: Code[],
  memory: WebAssembly.Memory,
  imports: Import[] = [],
): ((...args: number[]) => number)[] {
  const module = new WebAssembly.Module(
    assemble(functions, imports, !(memory.buffer instanceof ArrayBuffer)),
  );
  if (recentModules.push(module) > MOST_RECENT) recentModules.shift();
  const host = { memory, ...Object.fromEntries(imports.map(({ call }, i) => [i, call])) };
  const { exports } = new WebAssembly.Instance(module, { host });
  return functions.map((_, i) => exports[i] as (...args: number[]) => number);
}

/** Whether this engine has fused multiply-add and the other relaxed instructions. Node 20 has not. */
export const HAS_RELAXED_SIMD = WebAssembly.validate(
  assemble([new Code([V128], [V128]).get(0).get(0).get(0).simd(SIMD.relaxedMadd)], [], false),
);

let fuses: boolean | undefined;

/** Whether the relaxed multiply-add rounds once on this processor. (1 + e)(1 - e) - 1 is then not zero. */
export function hasFusedMultiplyAdd(): boolean {
  if (fuses !== undefined || !HAS_RELAXED_SIMD) return fuses ?? false;
  const code = new Code([F64, F64, F64], [F64]);
  for (const param of [0, 1, 2]) code.get(param).simd(SIMD.splat);
  code.simd(SIMD.relaxedMadd).simd(SIMD.extract, 0);
  const [multiplyAdd] = instantiate([code], new WebAssembly.Memory({ initial: 0 }));
  return (fuses = multiplyAdd(1 + 2 ** -30, 1 - 2 ** -30, -1) !== 0);
}
