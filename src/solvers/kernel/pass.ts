import type { Arena } from './arena';
import { expand } from './elementary';
import { emitLoop, type Destination, type Loop } from './emit';
import type { Value } from './expression';
import { applyGraph, buildGraph, type Graph } from './graph';
import { nativeLoop, nativeSequence, type NativeCode } from './native';
import { CALL_BITS } from './x64/functions';

export interface Store extends Destination {
  value: Value;
}

/** A call of machine code costs as much as WebAssembly takes for some hundred operations, and loading it far more. */
const FEWEST_NATIVE_LANES = 16;
const FEWEST_NATIVE_OPERATIONS = 1000;

/**
 * A loop over lanes, compiled when first needed: to machine code for wider vectors where that is possible and pays, and
 * else to WebAssembly. Both give the same bits.
 */
export class Pass {
  private readonly graph: Graph;
  private readonly expanded: Graph;
  private fast?: Loop;
  private careful?: Loop;
  /** Null if there can be none. */
  private machineCode?: NativeCode | null;

  constructor(
    private readonly arena: Arena,
    private readonly stores: Store[],
    private readonly scalar = false,
  ) {
    this.graph = buildGraph(0, () => stores.map((store) => store.value));
    this.expanded = this.expand(false);
    if (scalar) this.machineCode = null;
  }

  get operations(): number {
    return this.expanded.nodes.length;
  }

  get portable(): Loop {
    return (this.fast ??= emitLoop(this.arena, this.expanded, this.stores, this.scalar));
  }

  get native(): NativeCode | null {
    if (this.machineCode === undefined) this.machineCode = nativeLoop(this.arena, this.expanded, this.stores);
    return this.machineCode;
  }

  run(count: number, offsetA: number, offsetB: number): void {
    if (count === 0) return;
    const loop =
      (this.machineCode ?? (paysNatively(count, this.operations) ? this.native : null))?.call ??
      this.portable;
    const stopped = loop(0, count, offsetA, offsetB);
    if (stopped >= 0) this.resume(stopped, count, offsetA, offsetB);
  }

  /** Goes on from the lane at which a guard tripped. */
  resume(start: number, count: number, offsetA: number, offsetB: number): void {
    this.careful ??= emitLoop(this.arena, this.expand(true), this.stores, this.scalar);
    this.careful(start, count, offsetA, offsetB);
  }

  private expand(careful: boolean): Graph {
    return buildGraph(0, () => applyGraph(this.graph, [], ({ op }, args) => expand(op, args, careful)));
  }
}

const paysNatively = (count: number, operations: number) =>
  count >= FEWEST_NATIVE_LANES && count * operations >= FEWEST_NATIVE_OPERATIONS;

export interface Turn {
  pass: Pass;
  offsetA?: number;
  /** It works on lane 0 alone. */
  once?: boolean;
}

/** Runs passes one after another on the same lanes. As machine code, they all cost one call. */
export function compileSequence(given: Turn[]): (count: number) => void {
  const turns = given.map(({ pass, offsetA = 0, once = false }) => ({ pass, offsetA, once }));
  const operations = turns.reduce((sum, { pass }) => sum + pass.operations, 0);
  let native: NativeCode | null | undefined;
  return (count) => {
    if (native === undefined && paysNatively(count, operations))
      native = nativeSequence(turns.map(({ pass, ...turn }) => ({ ...turn, loop: pass.native })));
    let next = 0;
    if (native) {
      const stopped = native.call(count, 0, 0, 0);
      if (stopped < 0) return;
      const { pass, offsetA, once } = turns[(next = stopped % 2 ** CALL_BITS)];
      pass.resume(Math.floor(stopped / 2 ** CALL_BITS), once ? 1 : count, offsetA, 0);
      next++;
    }
    for (; next < turns.length; next++) {
      const { pass, offsetA, once } = turns[next];
      pass.run(once ? 1 : count, offsetA, 0);
    }
  };
}
