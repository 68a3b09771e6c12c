import type { Arena } from './arena';
import { MEANINGS, type Arithmetic, type Operation } from './expression';
import type { Graph, GraphNode } from './graph';
import { Code, F64, HAS_RELAXED_SIMD, I32, instantiate, OP, SIMD, V128, type Import } from './wasm';

export interface Destination {
  address: number;
  /** Moves the address on by the kernel's offset A or B. */
  offset?: 'A' | 'B';
}

/** Works on lanes from `start` up to `end`, two at a time. Returns the lane at which a guard tripped, or -1. */
export type Loop = (start: number, end: number, offsetA: number, offsetB: number) => number;

// prettier-ignore
const INSTRUCTIONS: Partial<Record<Operation, number>> = {
  add: SIMD.add, sub: SIMD.sub, mul: SIMD.mul, div: SIMD.div, neg: SIMD.neg, abs: SIMD.abs, sqrt: SIMD.sqrt,
  min: SIMD.min, max: SIMD.max, pmin: SIMD.pmin, pmax: SIMD.pmax, floor: SIMD.floor, ceil: SIMD.ceil, trunc: SIMD.trunc,
  lt: SIMD.lt, le: SIMD.le, eq: SIMD.eq, and: SIMD.and, or: SIMD.or, not: SIMD.not,
  bitAnd: SIMD.and, bitOr: SIMD.or, bitXor: SIMD.xor,
};

const [START, END, OFFSET_A, OFFSET_B] = [0, 1, 2, 3];
/** A loaded value stays in its register for this many operations after its last use. */
const FRESH_FOR = 4;

const isLoad = ({ op }: GraphNode) => op.startsWith('load');

/**
 * Turns an expanded graph into a WebAssembly loop that stores its outputs. A `scalar` loop works on one lane and
 * touches no neighbouring address. Nothing of a pair of lanes is stored before all is computed, so a kernel may
 * overwrite its inputs, and can be taken up again where a guard tripped.
 */
export function emitLoop(arena: Arena, graph: Graph, destinations: Destination[], scalar: boolean): Loop {
  return new Emitter(arena, graph, scalar).finish(destinations);
}

/** For each node, whether it may differ from lane to lane. */
export function varyingNodes({ nodes }: Graph): boolean[] {
  const varies: boolean[] = [];
  for (const node of nodes)
    varies.push(isLoad(node) || node.op === 'external' || node.args.some((arg) => varies[arg]));
  return varies;
}

/**
 * How many pairs of lanes to work on side by side. A polynomial is one long chain of dependent operations, which
 * leaves most of the processor idle unless another chain is written in between.
 */
export function interleaving({ nodes }: Graph, varies: boolean[]): number {
  const depths: number[] = [];
  nodes.forEach(
    ({ args }, i) => (depths[i] = varies[i] ? 1 + Math.max(0, ...args.map((arg) => depths[arg])) : 0),
  );
  const calls = nodes.some(
    ({ op }, i) =>
      varies[i] && (op === 'external' || (op in MEANINGS && op !== 'fma' && !(op in INSTRUCTIONS))),
  );
  const depth = depths.reduce((a, b) => Math.max(a, b), 0);
  if (calls || nodes.length > 1000 || depth < 5) return 1;
  const chains = varies.filter(Boolean).length / depth;
  return Math.max(1, Math.min(4, Math.floor(16 / chains)));
}

class Emitter {
  private readonly code = new Code([I32, I32, I32, I32], [I32]);
  private readonly imports: Import[] = [];
  private readonly importOf = new Map<unknown, number>();
  /** For each node, its local in each pair of lanes; for a constant or an external call, its address. */
  private readonly places: number[][] = [];
  private readonly varies: boolean[];
  private readonly gatherAddresses = new Map<number, [number, number][]>();
  private latestGathers: { index: number; address: number; halves: number[] }[] = [];
  private readonly loaded = new Map<number, number>();
  private readonly position = this.code.local(I32);
  private readonly positions = { '': this.position, A: this.code.local(I32), B: this.code.local(I32) };
  /** The local that says whether any guard so far has tripped. */
  private tripped?: number;
  /** Which of the interleaved pairs of lanes is being written. */
  private pair = 0;

  constructor(
    private readonly arena: Arena,
    private readonly graph: Graph,
    private readonly scalar: boolean,
  ) {
    const constants = graph.nodes.flatMap(({ op, detail }) => (op === 'constant' ? [detail, detail] : []));
    let address = arena.store(constants);
    this.varies = varyingNodes(graph);
    graph.nodes.forEach(({ op }, i) => {
      if (op !== 'constant') return;
      this.places[i] = [address];
      address += 2;
    });
  }

  finish(destinations: Destination[]): Loop {
    const { code, position } = this;
    code.get(START).i32(3).op(OP.i32Shl).set(position);
    for (const local of [END, OFFSET_A, OFFSET_B]) code.get(local).i32(3).op(OP.i32Shl).set(local);
    this.computeAll(false, 1);
    const width = this.scalar ? 1 : interleaving(this.graph, this.varies);
    if (width > 1) this.loop(width, destinations);
    this.loop(1, destinations);
    code.i32(-1);
    return instantiate([code], this.arena.memory, this.imports)[0];
  }

  /** Goes on for as long as `width` pairs of lanes are left. */
  private loop(width: number, destinations: Destination[]): void {
    const { code, position, positions } = this;
    code.op(OP.block, OP.void).op(OP.loop, OP.void);
    code
      .get(position)
      .i32(16 * (width - 1))
      .op(OP.i32Add)
      .get(END)
      .op(OP.i32GeU)
      .op(OP.brIf, 1);
    code.get(position).get(OFFSET_A).op(OP.i32Add).set(positions.A);
    code.get(position).get(OFFSET_B).op(OP.i32Add).set(positions.B);
    this.computeAll(true, width);
    for (this.pair = 0; this.pair < width; this.pair++) {
      destinations.forEach(({ address, offset }, i) => {
        code.get(positions[offset ?? '']);
        this.push(this.graph.outputs[i]);
        if (this.scalar) code.access(SIMD.store64Lane, 8 * address, 0);
        else code.access(SIMD.store, 8 * address + 16 * this.pair);
      });
    }
    code
      .get(position)
      .i32(16 * width)
      .op(OP.i32Add)
      .set(position);
    code.op(OP.br, 0).op(OP.end).op(OP.end);
  }

  /** Computes the nodes that vary from lane to lane, or those that do not, and leaves if one of their guards trips. */
  private computeAll(varying: boolean, width: number): void {
    const { code } = this;
    const { nodes, outputs } = this.graph;
    const fresh = new Map<number, number>();
    let computed = 0;
    const place = (i: number) => {
      this.places[i] = [];
      this.gatherAddresses.delete(i);
      for (this.pair = 0; this.pair < width; this.pair++) this.places[i].push(this.compute(nodes[i]));
    };
    // V8 keeps loads where they are written, so each is made just before its use, and again if it has gone stale.
    const fetch = (i: number) => {
      if (!isLoad(nodes[i])) return;
      if (!(computed - fresh.get(i)! <= FRESH_FOR)) place(i);
      fresh.set(i, computed);
    };
    this.latestGathers = [];
    nodes.forEach((node, i) => {
      if (node.op === 'constant' || isLoad(node) || this.varies[i] !== varying) return;
      node.args.forEach(fetch);
      // One load of a constant serves all pairs.
      const constants = width > 1 ? node.args.filter((arg) => nodes[arg].op === 'constant') : [];
      for (const constant of constants) this.loaded.set(constant, this.push(constant).keep(V128));
      place(i);
      this.loaded.clear();
      computed++;
    });
    if (varying) outputs.forEach(fetch);
    if (this.tripped === undefined) return;
    code.get(this.tripped).simd(SIMD.anyTrue).op(OP.if, OP.void);
    code.get(this.position).i32(3).op(OP.i32ShrU).op(OP.return).op(OP.end);
    this.tripped = undefined;
  }

  /** Constants are loaded at each use: held in registers, they would crowd out the variables. */
  private push(...nodes: number[]): Code {
    for (const node of nodes) {
      const place = this.places[node][this.varies[node] ? this.pair : 0];
      if (this.loaded.has(node)) this.code.get(this.loaded.get(node)!);
      else if (this.graph.nodes[node].op === 'constant') this.code.i32(0).access(SIMD.load, 8 * place);
      else this.code.get(place);
    }
    return this.code;
  }

  private compute(node: GraphNode): number {
    const { code } = this;
    const { op, args, detail } = node;
    const [a, b, c] = args;
    switch (op) {
      case 'guarded':
        this.push(b);
        if (this.tripped !== undefined) code.get(this.tripped).simd(SIMD.or);
        this.tripped = code.keep(V128);
        this.push(a);
        break;
      case 'fma':
        if (HAS_RELAXED_SIMD) this.push(a, b, c).simd(SIMD.relaxedMadd);
        else {
          this.push(a, b).simd(SIMD.mul);
          this.push(c).simd(SIMD.add);
        }
        break;
      case 'select':
        this.push(b, c, a).simd(HAS_RELAXED_SIMD ? SIMD.relaxedLaneselect : SIMD.bitselect);
        break;
      case 'shiftLeft':
      case 'shiftRight':
        this.push(a).i32(detail).simd(SIMD[op]);
        break;
      case 'load':
      case 'loadA':
      case 'loadB':
        code.get(this.positions[op.slice(4) as '' | 'A' | 'B']);
        code.access(this.scalar ? SIMD.load64Splat : SIMD.load, 8 * detail + 16 * this.pair);
        break;
      case 'uniform':
        code.i32(0).access(SIMD.load64Splat, 8 * detail);
        break;
      case 'gather':
        this.gather(a, detail);
        break;
      case 'external':
        return this.callExternal(node);
      case 'returned':
        code.i32(0).access(SIMD.load, 8 * (this.places[a][0] + 2 * detail));
        break;
      default:
        if (op in INSTRUCTIONS) this.push(...args).simd(INSTRUCTIONS[op]!);
        else this.callMath(op as Arithmetic, args);
    }
    return code.keep(V128);
  }

  /**
   * Each lane loads its entry with the one after it, which the next gather often wants: the other component of a
   * velocity, say. Whole loads are also cheaper, as V8 folds the address's offset only into those.
   */
  private gather(index: number, address: number): void {
    const { code } = this;
    const latest = this.latestGathers[this.pair];
    const isSecond = latest?.index === index && latest.address === address - 1;
    const halves = isSecond
      ? latest.halves
      : this.addressesOf(index).map((lane) =>
          code
            .get(lane)
            .access(SIMD.load, 8 * address)
            .keep(V128),
        );
    this.latestGathers[this.pair] = { index, address: isSecond ? NaN : address, halves };
    code
      .get(halves[0])
      .get(halves[1])
      .interleave(isSecond ? 1 : 0);
  }

  /** Both lanes of an index as byte offsets. Adding 2^52 leaves a whole number in a double's low 32 bits. */
  private addressesOf(index: number): [number, number] {
    const known = this.gatherAddresses.get(index) ?? [];
    if (!known[this.pair]) {
      const { code } = this;
      this.push(index)
        .i32(0)
        .access(SIMD.load, 8 * this.arena.store([2 ** 52, 2 ** 52]));
      const bytes = code.simd(SIMD.add).i32(3).simd(SIMD.shiftLeft).keep(V128);
      const lane = (i: number) => code.get(bytes).simd(SIMD.extractI32, i).keep(I32);
      known[this.pair] = [lane(0), lane(2)];
      this.gatherAddresses.set(index, known);
    }
    return known[this.pair];
  }

  private imported(key: unknown, make: () => Import): number {
    if (!this.importOf.has(key)) this.importOf.set(key, this.imports.push(make()) - 1);
    return this.importOf.get(key)!;
  }

  private callMath(op: Arithmetic, args: number[]): void {
    const math = this.imported(op, () => ({
      params: args.map(() => F64),
      results: [F64],
      call: MEANINGS[op],
    }));
    for (const lane of this.scalar ? [0] : [0, 1]) {
      for (const arg of args) this.push(arg).simd(SIMD.extract, lane);
      this.code.op(OP.call, math);
      if (lane === 0) this.code.simd(SIMD.splat);
      else this.code.simd(SIMD.replace, 1);
    }
  }

  /** Passes arguments and results through memory, as pairs of lanes. Returns the address of the results. */
  private callExternal(node: GraphNode): number {
    const { code, arena } = this;
    const external = node.external!;
    const inputs = new Float64Array(node.args.length);
    const outputs = new Float64Array(external.outputs);
    const address = arena.allocate(2 * (inputs.length + outputs.length));
    const pairs = arena.view(address, 2 * (inputs.length + outputs.length));
    const call = (hasSecond: number) => {
      for (let lane = 0; lane < 2; lane++) {
        for (let i = 0; i < inputs.length; i++) inputs[i] = pairs[2 * i + lane];
        // The user's function never sees the padding after an odd number of lanes.
        if (lane === 0 || hasSecond) external.call(inputs, outputs);
        for (let i = 0; i < outputs.length; i++) pairs[2 * (inputs.length + i) + lane] = outputs[i];
      }
    };
    node.args.forEach((arg, i) => {
      code.i32(0);
      this.push(arg).access(SIMD.store, 8 * (address + 2 * i));
    });
    code.get(this.position).i32(8).op(OP.i32Add).get(END).op(OP.i32LtU);
    code.op(
      OP.call,
      this.imported(node, () => ({ params: [I32], results: [], call })),
    );
    return address + 2 * inputs.length;
  }
}
