/** A small x86-64 assembler: what the kernels need, and no more. */

// prettier-ignore
export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14] = Array(15).keys();

/** The bytes at base + index + offset. With `broadcast` they are one double, which stands for every lane. */
export interface Memory {
  base: number;
  index?: number;
  offset: number;
  broadcast?: boolean;
}

/** A register's number, or memory. */
export type Operand = number | Memory;

/** The opcode's map (1: 0F, 2: 0F 38, 3: 0F 3A), the opcode, and the W bit under VEX and under EVEX. */
type Encoding = readonly [map: number, opcode: number, vexW?: number, evexW?: number];

// prettier-ignore
const VECTOR = {
  load: [1, 0x10], store: [1, 0x11], copy: [1, 0x28], lowLanes: [1, 0x14], highLanes: [1, 0x15],
  sqrt: [1, 0x51], and: [1, 0x54], or: [1, 0x56], xor: [1, 0x57], shift: [1, 0x73], compare: [1, 0xc2],
  add: [1, 0x58], mul: [1, 0x59], sub: [1, 0x5c], min: [1, 0x5d], div: [1, 0x5e], max: [1, 0x5f],
  broadcast: [2, 0x59], fma132: [2, 0x98, 1], fma213: [2, 0xa8, 1], fma231: [2, 0xb8, 1],
  round: [3, 0x09], insertPair: [3, 0x18, 0, 0],
  // AVX2 alone.
  testSigns: [2, 0x0f], blend: [3, 0x4b],
  // AVX-512 alone.
  fromMask: [2, 0x38], toMask: [2, 0x39], truthTable: [3, 0x25],
} as const satisfies Record<string, Encoding>;

export type VectorInstruction = keyof typeof VECTOR;

/** Each takes a register and then a register or memory. */
const INTEGER = { add: 0x03, sub: 0x2b, compare: 0x3b, test: 0x85, move: 0x8b, address: 0x8d } as const;
const JUMPS = {
  call: [0xe8],
  always: [0xe9],
  notZero: [0x0f, 0x85],
  notBelow: [0x0f, 0x83],
  notNegative: [0x0f, 0x89],
};

export interface Label {
  /** Where it is, once placed. Until then, the ends of the jumps that wait for it. */
  at?: number;
  waiting: number[];
}

export const label = (): Label => ({ waiting: [] });

/** The fourth bit of each register's number, as a REX prefix holds them. */
function extensionOf(register: number, other: Operand): number {
  const [base, index] = typeof other === 'number' ? [other, 0] : [other.base, other.index ?? 0];
  return ((register >> 3) << 2) | ((index >> 3) << 1) | (base >> 3);
}

export class Assembler {
  readonly bytes: number[] = [];

  /** `evex` chooses AVX-512's encoding, with its 32 registers and broadcasts, over AVX2's. */
  constructor(readonly evex = false) {}

  /** An instruction on `lanes` doubles. Give 0 for a `second` operand that it lacks. */
  vector(
    name: VectorInstruction,
    lanes: number,
    first: number,
    second: number,
    last: Operand,
    immediate?: number,
  ): void {
    const encoding: Encoding = VECTOR[name];
    const prefix = name === 'fromMask' || name === 'toMask' ? 2 : 1;
    const isRegister = typeof last === 'number';
    const [low, high] = isRegister ? [last >> 3, last >> 4] : [last.base >> 3, (last.index ?? 0) >> 3];
    const extension = (~(((first >> 3) << 7) | (high << 6) | ((low & 1) << 5)) & 0xe0) | encoding[0];
    const source = ((~second & 15) << 3) | prefix;
    const length = lanes >> 2;
    if (this.evex) {
      const broadcast = !isRegister && last.broadcast ? 0x10 : 0;
      this.bytes.push(
        0x62,
        extension | (~first & 16),
        ((encoding[3] ?? 1) << 7) | source | 4,
        (length << 5) | broadcast | ((~second & 16) >> 1),
      );
    } else this.bytes.push(0xc4, extension, ((encoding[2] ?? 0) << 7) | source | (length << 2));
    this.bytes.push(encoding[1]);
    this.operands(first, last);
    if (immediate !== undefined) this.bytes.push(immediate);
  }

  /** Moves two doubles without AVX, for code that runs before the processor is known. */
  pair(name: 'load' | 'store', register: number, memory: Memory): void {
    this.bytes.push(0x40 | extensionOf(register, memory), 0x0f, VECTOR[name][1]);
    this.operands(register, memory);
  }

  /** On 64 bits, or on 32, which clears the upper half of the register. */
  integer(name: keyof typeof INTEGER, register: number, other: Operand, bits: 32 | 64 = 64): this {
    this.bytes.push((bits === 64 ? 0x48 : 0x40) | extensionOf(register, other), INTEGER[name]);
    this.operands(register, other);
    return this;
  }

  constant(register: number, value: number): this {
    this.bytes.push(0x48 | (register >> 3), 0xb8 | (register & 7));
    return this.word(value).word(Math.floor(value / 2 ** 32));
  }

  /** Shifts left, or right if `bits` is negative. */
  shift(register: number, bits: number): this {
    return this.raw(0x48 | (register >> 3), 0xc1, (bits < 0 ? 0xe8 : 0xe0) | (register & 7), Math.abs(bits));
  }

  push(register: number): this {
    return this.raw(0x40 | (register >> 3), 0x50 | (register & 7));
  }

  pop(register: number): this {
    return this.raw(0x40 | (register >> 3), 0x58 | (register & 7));
  }

  call(register: number): this {
    return this.raw(0x40 | (register >> 3), 0xff, 0xd0 | (register & 7));
  }

  return(): this {
    return this.raw(0xc3);
  }

  /** Sets the zero flag if none of the low 8 bits of a mask register is set. */
  testMask(mask: number): this {
    return this.raw(0xc5, 0xf9, 0x98, 0xc0 | (mask << 3) | mask);
  }

  /** Without this, the caller's 128-bit instructions would run slowly. */
  clearUpperLanes(): this {
    return this.raw(0xc5, 0xf8, 0x77);
  }

  jump(condition: keyof typeof JUMPS, target: Label): this {
    this.raw(...JUMPS[condition]);
    const end = this.bytes.length + 4;
    if (target.at === undefined) target.waiting.push(end);
    return this.word((target.at ?? end) - end);
  }

  place(target: Label): this {
    target.at = this.bytes.length;
    for (const end of target.waiting)
      for (let k = 0; k < 4; k++) this.bytes[end - 4 + k] = ((target.at - end) >> (8 * k)) & 0xff;
    return this;
  }

  raw(...bytes: number[]): this {
    this.bytes.push(...bytes);
    return this;
  }

  private word(value: number): this {
    this.bytes.push(value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, (value >> 24) & 0xff);
    return this;
  }

  /** Offsets always take 32 bits: EVEX scales a short one by a size that depends on the instruction. */
  private operands(register: number, other: Operand): void {
    const field = (register & 7) << 3;
    if (typeof other === 'number') return void this.bytes.push(0xc0 | field | (other & 7));
    const base = other.base & 7;
    if (other.index === undefined && base !== RSP) this.bytes.push(0x80 | field | base);
    else this.bytes.push(0x84 | field, (((other.index ?? RSP) & 7) << 3) | base);
    this.word(other.offset);
  }
}
