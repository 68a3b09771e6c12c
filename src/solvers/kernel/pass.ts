import type { Arena } from './arena';
import { expand } from './elementary';
import { emitLoop, type Destination, type Loop } from './emit';
import type { Value } from './expression';
import { applyGraph, buildGraph, type Graph } from './graph';
import { nativeLoop, type NativeCode } from './native';

export interface Store extends Destination {
  value: Value;
}

/** A call of machine code costs as much as WebAssembly takes for some hundred operations, and loading it far more. */
const FEWEST_NATIVE_LANES = 16;
const FEWEST_NATIVE_OPERATIONS = 1000;

/** Gives, for a count of lanes, the code to run. Once machine code has paid, it serves every count. */
export function router<Run>(
  operations: number,
  portable: () => Run,
  native: () => Run | undefined,
): (count: number) => Run {
  let paysFrom = Math.max(FEWEST_NATIVE_LANES, FEWEST_NATIVE_OPERATIONS / operations);
  let chosen: Run | undefined;
  return (count) => {
    if (count >= paysFrom) [chosen, paysFrom] = [native() ?? chosen, Infinity];
    return (chosen ??= portable());
  };
}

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
  private readonly loopFor: (count: number) => Loop;

  constructor(
    readonly arena: Arena,
    private readonly stores: Store[],
    private readonly scalar = false,
  ) {
    this.graph = buildGraph(0, () => stores.map((store) => store.value));
    this.expanded = this.expand(false);
    this.loopFor = router(
      this.operations,
      () => this.portable,
      () => this.native?.call,
    );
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
    const stopped = this.loopFor(count)(0, count, offsetA, offsetB);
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
