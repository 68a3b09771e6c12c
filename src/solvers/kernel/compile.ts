import { Arena } from './arena';
import { expand } from './elementary';
import { emitLoop, type Destination, type Loop } from './emit';
import { load, uniform, type Value } from './expression';
import { applyGraph, buildGraph, type Graph } from './graph';
import { nativeLoop, nativeSequence, type NativeCode } from './native';
import { CALL_BITS } from './x64/functions';

export interface Store extends Destination {
  value: Value;
}

/** Works on lanes 0 to count - 1, and on one more if the count is odd: leave room for it. */
export type Kernel = (count: number, offsetA?: number, offsetB?: number) => void;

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
  }

  get operations(): number {
    return this.expanded.nodes.length;
  }

  get native(): NativeCode | null {
    if (this.machineCode === undefined)
      this.machineCode = this.scalar ? null : nativeLoop(this.arena, this.expanded, this.stores);
    return this.machineCode;
  }

  run(count: number, offsetA: number, offsetB: number): void {
    if (count === 0) return;
    const loop =
      (this.machineCode ?? (paysNatively(count, this.operations) ? this.native : null))?.call ??
      (this.fast ??= emitLoop(this.arena, this.expanded, this.stores, this.scalar));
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

/**
 * Compiles a loop over lanes. Values come from `load`, `uniform` and `gather`, and lane i's is stored at address + i.
 * A lane's result never depends on the other lanes.
 */
export function compileKernel(arena: Arena, stores: Store[], scalar = false): Kernel {
  const pass = new Pass(arena, stores, scalar);
  return (count, offsetA = 0, offsetB = 0) => pass.run(count, offsetA, offsetB);
}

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

export interface CompiledFunction {
  /** Fill this, call `run`, and read `output`. */
  input: Float64Array;
  output: Float64Array;
  run(): void;
}

/** Compiles a graph for one point at a time. */
export function compileFunction(graph: Graph, arena = new Arena()): CompiledFunction {
  const input = arena.allocate(graph.inputs);
  const output = arena.allocate(graph.outputs.length);
  const values = applyGraph(
    graph,
    Array.from({ length: graph.inputs }, (_, i) => load(input + i)),
  );
  const kernel = compileKernel(
    arena,
    values.map((value, i) => ({ address: output + i, value })),
    true,
  );
  return {
    input: arena.view(input, graph.inputs),
    output: arena.view(output, values.length),
    run: () => kernel(1),
  };
}

export interface CompiledBatch {
  /** One row of `capacity` points for each input; for a uniform input, one entry. */
  inputs: Float64Array[];
  outputs: Float64Array[];
  run(count: number): void;
}

/** Compiles a graph for many points at once. Terms in the `uniformInputs` alone, such as t, are computed once a run. */
export function compileBatch(
  graph: Graph,
  capacity: number,
  { uniformInputs = [], arena = new Arena() }: { uniformInputs?: number[]; arena?: Arena } = {},
): CompiledBatch {
  const row = () => arena.allocate(capacity + 1);
  const inputs = Array.from({ length: graph.inputs }, row);
  const values = applyGraph(
    graph,
    inputs.map((address, i) => (uniformInputs.includes(i) ? uniform(address) : load(address))),
  );
  const stores = values.map((value) => ({ address: row(), value }));
  return {
    inputs: inputs.map((address, i) => arena.view(address, uniformInputs.includes(i) ? 1 : capacity)),
    outputs: stores.map(({ address }) => arena.view(address, capacity)),
    run: compileKernel(arena, stores),
  };
}
