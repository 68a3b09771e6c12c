import type { NativeCode } from '../native';
import { Assembler, RAX, RBX, RCX, RDI } from './assembler';
import type { VectorLanes } from './functions';

const [CPUID, XGETBV] = [
  [0x0f, 0xa2],
  [0x0f, 0x01, 0xd0],
];

const hasBits = (word: number, ...bits: number[]) => bits.every((bit) => (word >>> bit) & 1);

/** The widest vectors that both the processor and the system support, if they are wider than WebAssembly's. */
export function widestLanes(load: (bytes: number[]) => NativeCode | null): VectorLanes | undefined {
  const ask = (instruction: number[], leaf: number, answer: number) => {
    const code = new Assembler().push(RBX).integer('move', RAX, RDI).constant(RCX, 0);
    code.raw(...instruction).integer('move', RAX, answer, 32);
    return load(code.pop(RBX).return().bytes)?.call(leaf, 0, 0, 0) ?? 0;
  };
  // Leaf 7 exists, and there are FMA, XGETBV and AVX.
  if (ask(CPUID, 0, RAX) < 7 || !hasBits(ask(CPUID, 1, RCX), 12, 27, 28)) return undefined;
  const [features, savedState] = [ask(CPUID, 7, RBX), ask(XGETBV, 0, RAX)];
  if (!hasBits(features, 5) || !hasBits(savedState, 1, 2)) return undefined;
  // AVX-512's F, DQ and VL.
  return hasBits(features, 16, 17, 31) && hasBits(savedState, 5, 6, 7) ? 8 : 4;
}
