import { Arena } from './arena';
import { load, uniform } from './expression';
import { applyGraph, type Graph } from './graph';
import { Pass, type Store } from './pass';

export type { Store };

/** Works on lanes 0 to count - 1, and on one more if the count is odd: leave room for it. */
export type Kernel = (count: number, offsetA?: number, offsetB?: number) => void;

/**
 * Compiles a loop over lanes. Values come from `load`, `uniform` and `gather`, and lane i's is stored at address + i.
 * A lane's result never depends on the other lanes.
 */
export function compileKernel(arena: Arena, stores: Store[], scalar = false): Kernel {
  const pass = new Pass(arena, stores, scalar);
  if (!scalar) return (count, offsetA = 0, offsetB = 0) => pass.run(count, offsetA, offsetB);
  // One lane takes so little time that choosing a route at each call would show.
  const { portable } = pass;
  return (count, offsetA = 0, offsetB = 0) => {
    if (count > 0 && portable(0, count, offsetA, offsetB) >= 0) pass.resume(0, count, offsetA, offsetB);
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
