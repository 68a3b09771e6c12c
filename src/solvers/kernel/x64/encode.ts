import type { Assembler, Label } from './assembler';
import type { Step, StepKind, Vector } from './lower';
import { Registers } from './registers';
import { LANE_OFFSETS, type Workspace } from './workspace';

const COMMUTATIVE = new Set<StepKind>(['add', 'mul', 'and', 'or', 'xor']);
/** By the place of the addend among the three operands. */
const MULTIPLY_ADD = ['fma231', 'fma132', 'fma213'] as const;
/** What each of the three operands contributes to a truth table. */
const TRUTH = [0xf0, 0xcc, 0xaa];
/** A condition is a vector with all bits set or none. On AVX-512 it passes through this mask register. */
const MASK = 1;

/** Writes the steps as instructions on `lanes` doubles. A guard that trips jumps to `leave`. */
export function encodeSteps(
  steps: Step[],
  code: Assembler,
  lanes: number,
  workspace: Workspace,
  leave: Label,
): void {
  const registers = new Registers(steps, code, lanes, workspace);
  let offsetsHeld: Vector | undefined;

  /** Orders three operands so that the first can be overwritten cheaply, and the last may stay in memory. */
  function overwrite({ args, result }: Step) {
    const spent = args.findIndex((arg) => registers.isSpent(arg));
    const first =
      spent >= 0
        ? spent
        : Math.max(
            0,
            args.findIndex((arg) => !registers.isLoaded(arg)),
          );
    const order = [first, (first + 1) % 3, (first + 2) % 3];
    if (!registers.isLoaded(args[order[1]])) order.push(...order.splice(1, 1));
    const second = registers.register(args[order[1]]);
    const last = registers.anywhere(args[order[2]]);
    return { order, target: registers.resultFrom(result!, args[first]), second, last };
  }

  function gatherPairs({ args: [offsets], detail: parity, memory, result }: Step): void {
    if (offsets !== offsetsHeld) {
      const { base, offset } = registers.memory((offsetsHeld = offsets));
      for (let lane = 0; lane < lanes; lane++)
        code.integer('move', LANE_OFFSETS[lane], { base, offset: offset + 8 * lane }, 32);
    }
    const target = registers.result(result!);
    for (let pair = 0; pair < lanes / 2; pair++) {
      const entry = { base: memory!.base, index: LANE_OFFSETS[2 * pair + parity!], offset: memory!.offset };
      if (pair === 0) code.vector('load', 2, target, 0, entry);
      else code.vector('insertPair', Math.min(lanes, 4 * pair), target, target, entry, pair);
    }
  }

  function select(step: Step): void {
    if (code.evex) {
      const { order, target, second, last } = overwrite(step);
      const [condition, ifTrue, ifFalse] = [0, 1, 2].map((arg) => TRUTH[order.indexOf(arg)]);
      return code.vector(
        'truthTable',
        lanes,
        target,
        second,
        last,
        (condition & ifTrue) | (~condition & ifFalse),
      );
    }
    const [condition, ifFalse] = [registers.register(step.args[0]), registers.register(step.args[2])];
    const ifTrue = registers.anywhere(step.args[1]);
    code.vector('blend', lanes, registers.result(step.result!), ifFalse, ifTrue, condition << 4);
  }

  function encode(step: Step): void {
    const { kind, args, detail, result } = step;
    const a = args[0];
    switch (kind) {
      case 'pairs':
        return gatherPairs(step);
      case 'select':
        return select(step);
      case 'copy':
        return void registers.resultFrom(result!, a);
      case 'store':
        return code.vector('store', lanes, registers.register(a), 0, step.memory!);
      case 'fma': {
        const { order, target, second, last } = overwrite(step);
        return code.vector(MULTIPLY_ADD[order.indexOf(2)], lanes, target, second, last);
      }
      case 'sqrt':
      case 'round': {
        const source = registers.anywhere(a);
        return code.vector(kind, lanes, registers.result(result!), 0, source, detail);
      }
      case 'shiftLeft':
      case 'shiftRight': {
        const source = registers.register(a);
        // The first operand's field holds the direction.
        return code.vector(
          'shift',
          lanes,
          kind === 'shiftLeft' ? 6 : 2,
          registers.result(result!),
          source,
          detail,
        );
      }
      case 'leaveIfAny': {
        const condition = registers.register(a);
        code.vector(code.evex ? 'toMask' : 'testSigns', lanes, code.evex ? MASK : condition, 0, condition);
        if (code.evex) code.testMask(MASK);
        return void code.jump('notZero', leave);
      }
      default: {
        const swap = COMMUTATIVE.has(kind) && !registers.isLoaded(a);
        const left = registers.register(args[swap ? 1 : 0]);
        const right = registers.anywhere(args[swap ? 0 : 1]);
        const target = registers.result(result!);
        if (kind !== 'compare' || !code.evex) return code.vector(kind, lanes, target, left, right, detail);
        code.vector('compare', lanes, MASK, left, right, detail);
        code.vector('fromMask', lanes, target, 0, MASK);
      }
    }
  }

  steps.forEach((step, i) => {
    registers.begin(i, step.args);
    encode(step);
  });
  registers.end();
}
