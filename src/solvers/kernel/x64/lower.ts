/** From a graph to a straight line of vector instructions, on as many registers as it likes. */
import type { Destination } from '../emit';
import type { Operation } from '../expression';
import type { Graph, GraphNode } from '../graph';
import { hasFusedMultiplyAdd } from '../wasm';
import type { Memory } from './assembler';
import { at, POSITIONS, type Workspace } from './workspace';

// prettier-ignore
export type StepKind =
  | 'add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'and' | 'or' | 'xor' | 'compare' | 'lowLanes' | 'highLanes'
  | 'sqrt' | 'round' | 'copy' | 'shiftLeft' | 'shiftRight' | 'fma' | 'select'
  /** The two entries from `memory` on, moved by the byte offset in each even lane (`detail` 0) or odd lane (1). */
  | 'pairs'
  /** These give no value. */
  | 'store' | 'leaveIfAny';

export interface Step {
  kind: StepKind;
  args: Vector[];
  detail?: number;
  memory?: Memory;
  result?: Vector;
}

export interface Vector {
  /** Where it can be read from, for as long as it is needed. */
  home?: Memory;
}

const COMPARISONS = { eq: 0, lt: 1, le: 2, unordered: 3 };
const ROUNDINGS = { floor: 9, ceil: 10, trunc: 11 };

type Rule = (body: Body, args: Vector[], node: GraphNode) => Vector;
const plain =
  (kind: StepKind, detail?: number): Rule =>
  (body, args) =>
    body.step(kind, args, detail);

/** Each gives the same bits as WebAssembly's instruction, except within a NaN. */
const RULES: Partial<Record<Operation, Rule>> = {
  ...Object.fromEntries(
    (['add', 'sub', 'mul', 'div', 'sqrt', 'and', 'or'] as const).map((op) => [op, plain(op)]),
  ),
  ...Object.fromEntries((['eq', 'lt', 'le'] as const).map((op) => [op, plain('compare', COMPARISONS[op])])),
  ...Object.fromEntries(Object.entries(ROUNDINGS).map(([op, mode]) => [op, plain('round', mode)])),
  bitAnd: plain('and'),
  bitOr: plain('or'),
  bitXor: plain('xor'),
  select: plain('select'),
  shiftLeft: (body, args, { detail }) => body.step('shiftLeft', args, detail),
  shiftRight: (body, args, { detail }) => body.step('shiftRight', args, detail),
  neg: (body, [a]) => body.step('xor', [a, body.constant(-0)]),
  abs: (body, [a]) => body.step('and', [a, body.constant('magnitude')]),
  not: (body, [a]) => body.step('xor', [a, body.constant('ones')]),
  fma: (body, [a, b, c]) =>
    hasFusedMultiplyAdd() ? body.step('fma', [a, b, c]) : body.step('add', [body.step('mul', [a, b]), c]),
  // The processor gives its second operand for NaN and for two zeros. JavaScript's min and max need both orders.
  pmin: (body, [a, b]) => body.step('min', [b, a]),
  pmax: (body, [a, b]) => body.step('max', [b, a]),
  min: (body, [a, b]) => body.step('or', [body.step('min', [a, b]), body.step('min', [b, a])]),
  max: (body, [a, b]) =>
    body.step('or', [
      body.step('and', [body.step('max', [a, b]), body.step('max', [b, a])]),
      body.step('compare', [a, b], COMPARISONS.unordered),
    ]),
  uniform: (body, _, { detail }) => body.step('copy', [{ home: { ...at(detail), broadcast: true } }]),
  gather: (body, [index], { detail }) => body.gather(index, detail),
  guarded: (body, [value, unsafe]) => (body.guard(unsafe), value),
};

/** Calls of JavaScript are left to WebAssembly. */
export const canLower = ({ nodes }: Graph) =>
  nodes.every(({ op }) => op in RULES || op === 'constant' || op.startsWith('load'));

class Body {
  readonly steps: Step[] = [];
  private readonly constants = new Map<Memory, Vector>();
  private readonly offsets = new Map<Vector, Vector>();
  private latestGather?: { index: Vector; address: number; halves: Vector[] };
  private tripped?: Vector;

  constructor(private readonly workspace: Workspace) {}

  step(kind: StepKind, args: Vector[], detail?: number, memory?: Memory): Vector {
    const result = kind === 'store' || kind === 'leaveIfAny' ? undefined : { home: undefined };
    this.steps.push({ kind, args, detail, memory, result });
    return result!;
  }

  constant(value: Parameters<Workspace['constant']>[0]): Vector {
    const home = this.workspace.constant(value);
    if (!this.constants.has(home)) this.constants.set(home, { home });
    return this.constants.get(home)!;
  }

  /** Whole loads of two entries a lane beat the processor's own gather, and the next gather often wants the second. */
  gather(index: Vector, address: number): Vector {
    const latest = this.latestGather;
    if (latest?.index === index && latest.address === address - 1)
      return this.step('highLanes', latest.halves);
    // Adding 2^52 leaves a whole number in a double's low 32 bits.
    if (!this.offsets.has(index))
      this.offsets.set(index, this.step('shiftLeft', [this.step('add', [index, this.constant(2 ** 52)])], 3));
    const halves = [0, 1].map((parity) =>
      this.step('pairs', [this.offsets.get(index)!], parity, at(address)),
    );
    this.latestGather = { index, address, halves };
    return this.step('lowLanes', halves);
  }

  guard(unsafe: Vector): void {
    this.tripped = this.tripped ? this.step('or', [this.tripped, unsafe]) : unsafe;
  }

  checkGuards(): void {
    if (this.tripped) this.step('leaveIfAny', [this.tripped]);
  }
}

/** What a kernel computes once, and what it computes for each lane. */
export class Lowering {
  readonly prologue: Step[];
  /** For each node that is the same in all lanes and that the loop needs, where the prologue leaves it. */
  private readonly hoisted = new Map<number, Memory>();

  constructor(
    private readonly graph: Graph,
    private readonly varies: boolean[],
    private readonly workspace: Workspace,
  ) {
    const { nodes, outputs } = graph;
    const needed = new Set([...nodes.flatMap(({ args }, i) => (varies[i] ? args : [])), ...outputs]);
    const body = new Body(workspace);
    const values: Vector[] = [];
    nodes.forEach((node, i) => {
      if (varies[i]) return;
      if (node.op === 'constant') {
        values[i] = body.constant(node.detail);
        return void this.hoisted.set(i, values[i].home!);
      }
      const args = node.args.map((arg) => values[arg]);
      values[i] = RULES[node.op]!(body, args, node);
      if (!needed.has(i)) return;
      this.hoisted.set(i, workspace.slot());
      body.step('store', [values[i]], undefined, this.hoisted.get(i));
    });
    body.checkGuards();
    this.prologue = body.steps;
  }

  /** The loop's body for `copies` vectors of `lanes` each, written in turn. Nothing is stored before all is computed. */
  loop(destinations: Destination[], lanes: number, copies: number): Step[] {
    const { nodes, outputs } = this.graph;
    const body = new Body(this.workspace);
    const values = Array.from({ length: copies }, (): Vector[] => []);
    for (const [i, home] of this.hoisted) {
      const shared = { home };
      for (const own of values) own[i] = shared;
    }
    const row = (address: number, offset: string, copy: number) =>
      at(address + copy * lanes, POSITIONS[offset as keyof typeof POSITIONS]);
    nodes.forEach((node, i) => {
      for (let copy = 0; this.varies[i] && copy < copies; copy++) {
        const own = values[copy];
        const args = node.args.map((arg) => own[arg]);
        own[i] = RULES[node.op]?.(body, args, node) ?? { home: row(node.detail, node.op.slice(4), copy) };
      }
    });
    body.checkGuards();
    // A row that is only passed on must be read before another output overwrites it.
    const results = values.map((own) =>
      outputs.map((i) => (this.varies[i] && own[i].home ? body.step('copy', [own[i]]) : own[i])),
    );
    results.forEach((own, copy) =>
      destinations.forEach(({ address, offset = '' }, k) =>
        body.step('store', [own[k]], undefined, row(address, offset, copy)),
      ),
    );
    return body.steps;
  }
}
