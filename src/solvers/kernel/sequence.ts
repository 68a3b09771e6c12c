import { nativeSequence } from './native';
import { router, type Pass } from './pass';
import { Code, I32, instantiate, OP } from './wasm';
import { CALL_BITS } from './x64/functions';

export interface Turn {
  pass: Pass;
  offsetA?: number;
  /** It works on lane 0 alone. */
  once?: boolean;
}

/** Takes the count of lanes first. Gives -1, or the lane and the turn at which a guard tripped. */
type Chain = (count: number, b: number, c: number, d: number) => number;

function portableSequence(turns: Required<Turn>[]): Chain {
  const code = new Code([I32], [I32]);
  const lane = code.local(I32);
  turns.forEach(({ offsetA, once }, k) => {
    code.i32(0);
    if (once) code.i32(1);
    else code.get(0);
    code.i32(offsetA).i32(0).op(OP.call, k).set(lane);
    code.get(lane).i32(-1).op(OP.i32Ne).op(OP.if, OP.void);
    code.get(lane).i32(CALL_BITS).op(OP.i32Shl).i32(k).op(OP.i32Add).op(OP.return).op(OP.end);
  });
  const imports = turns.map(({ pass }) => ({
    params: [I32, I32, I32, I32],
    results: [I32],
    call: pass.portable,
  }));
  return instantiate([code.i32(-1)], turns[0].pass.arena.memory, imports)[0];
}

/** Runs up to 256 passes one after another on the same lanes, at the cost of one call. */
export function compileSequence(given: Turn[]): (count: number) => void {
  const turns = given.map(({ pass, offsetA = 0, once = false }) => ({ pass, offsetA, once }));
  const chainFor = router<Chain>(
    turns.reduce((sum, { pass }) => sum + pass.operations, 0),
    () => portableSequence(turns),
    () => nativeSequence(turns.map(({ pass, ...turn }) => ({ ...turn, loop: pass.native })))?.call,
  );
  return (count) => {
    const stopped = chainFor(count)(count, 0, 0, 0);
    if (stopped < 0) return;
    turns.slice(stopped % 2 ** CALL_BITS).forEach(({ pass, offsetA, once }, k) => {
      if (k === 0) pass.resume(stopped >> CALL_BITS, once ? 1 : count, offsetA, 0);
      else pass.run(once ? 1 : count, offsetA, 0);
    });
  };
}
