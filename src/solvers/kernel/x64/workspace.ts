import type { Arena } from '../arena';
import { R10, R11, RAX, RBP, RBX, RCX, RDI, RDX, R12, R13, R14, R9, type Memory } from './assembler';

/** An offset has 32 bits and a sign, so pointers are kept this many bytes into the arena's 4 GB. */
export const BIAS = 2 ** 31;
/** The pointer to the arena, and those to the present lane, moved on by no offset, by A and by B. */
export const ARENA = R11;
export const POSITIONS = { '': RDI, A: RDX, B: RCX };
/** During a gather, the offset of each lane's entry. */
export const LANE_OFFSETS = [RAX, R9, R10, RBX, RBP, R12, R13, R14];
/** Those that a function must give back as it found them. */
export const KEPT_FOR_CALLER = [RBX, RBP, R12, R13, R14];

const WIDEST = 8;
const CHUNK = 16 * WIDEST;

export const at = (address: number, base = ARENA): Memory => ({ base, offset: 8 * address - BIAS });

/** A kernel's constants, and its room for vectors that are not in registers. Both lie in the arena. */
export class Workspace {
  private readonly constants = new Map<number | string, Memory>();
  private readonly free: Memory[] = [];
  private readonly next = { constant: 0, slot: 0 };
  private readonly left = { constant: 0, slot: 0 };

  /** AVX2 cannot broadcast an operand, so there a constant is written out for all its lanes. */
  constructor(
    private readonly arena: Arena,
    private readonly broadcasts: boolean,
  ) {}

  /** A number, or a pattern of bits that JavaScript would not keep: all set, or all but the sign. */
  constant(value: number | 'ones' | 'magnitude'): Memory {
    const key = Object.is(value, -0) ? '-0' : value;
    if (!this.constants.has(key)) {
      const length = this.broadcasts ? 1 : 4;
      const address = this.take('constant', length);
      if (typeof value === 'number') this.arena.view(address, length).fill(value);
      else {
        const bits = value === 'ones' ? -1n : 2n ** 63n - 1n;
        new BigInt64Array(this.arena.memory.buffer, 8 * address, length).fill(bits);
      }
      this.constants.set(key, { ...at(address), broadcast: this.broadcasts });
    }
    return this.constants.get(key)!;
  }

  slot(): Memory {
    return this.free.pop() ?? at(this.take('slot', WIDEST));
  }

  release(slot: Memory): void {
    this.free.push(slot);
  }

  private take(kind: 'constant' | 'slot', length: number): number {
    if (this.left[kind] === 0) [this.next[kind], this.left[kind]] = [this.arena.allocate(CHUNK), CHUNK];
    this.left[kind] -= length;
    return (this.next[kind] += length) - length;
  }
}
