import { InputError } from '../../../shared/errors';
import { Arena } from '../../kernel/arena';
import {
  compileBatch,
  compileFunction,
  type CompiledBatch,
  type CompiledFunction,
} from '../../kernel/compile';
import { jacobian } from '../../kernel/derivative';
import { add, div, mul, pmax, sub } from '../../kernel/expression';
import { applyGraph, buildGraph, dependsOn, isPortable, type Graph } from '../../kernel/graph';
import { traceFunction } from '../../kernel/trace';
import { monotoneCubic } from '../../numerics/spline';
import { linspace, maxNorm } from '../../numerics/vector';
import type { Options } from './options';

export const refuse = (message: string) => new InputError(`parabolicSingularity: ${message}`);

/** The derivative in u. For a function that could not be traced it is a difference, which must not straddle the pole. */
function slopeOf(graph: Graph, pole?: number): Graph {
  return buildGraph(3, ([x, t, u]) => {
    if (pole === undefined || isPortable(graph)) return jacobian(applyGraph(graph, [x, t, u]), [u])[0];
    const step = mul(1e-4, sub(pole, u));
    const [near, far] = [add(u, step), sub(u, step)];
    return [div(sub(applyGraph(graph, [x, t, near])[0], applyGraph(graph, [x, t, far])[0]), sub(near, far))];
  });
}

/** A compiled function of (x, t, u), with its derivative in u. */
export class Law {
  readonly isZero: boolean;
  readonly usesPosition: boolean;
  readonly usesTime: boolean;
  readonly at: (x: number, t: number, u: number) => number;
  readonly slopeAt: (x: number, t: number, u: number) => number;
  private readonly graphs: Graph[];
  private readonly batches: CompiledBatch[] = [];
  private zeros = new Float64Array();

  constructor(
    graph: Graph,
    private readonly arena: Arena,
    pole?: number,
  ) {
    const [first] = graph.nodes;
    this.isZero = graph.nodes.length === 1 && first.op === 'constant' && first.detail === 0;
    this.usesPosition = dependsOn(graph, 0);
    this.usesTime = dependsOn(graph, 1);
    this.graphs = [graph, slopeOf(graph, pole)];
    [this.at, this.slopeAt] = this.graphs.map((each) => {
      if (this.isZero) return () => 0;
      let compiled: CompiledFunction | undefined;
      return (x: number, t: number, u: number) => {
        const { input, output, run } = (compiled ??= compileFunction(each, arena));
        input[0] = x;
        input[1] = t;
        input[2] = u;
        run();
        return output[0];
      };
    });
  }

  /** The values (order 0) or slopes (order 1) at many nodes, in storage that the next call overwrites. */
  over(x: Float64Array, t: number, u: Float64Array, order: 0 | 1 = 0): Float64Array {
    if (this.isZero)
      return this.zeros.length < u.length ? (this.zeros = new Float64Array(u.length)) : this.zeros;
    if (!(this.batches[order]?.outputs[0].length >= u.length)) {
      const capacity = Math.max(512, 4 * u.length);
      this.batches[order] = compileBatch(this.graphs[order], capacity, {
        uniformInputs: [1],
        arena: this.arena,
      });
    }
    const { inputs, outputs, run } = this.batches[order];
    if (this.usesPosition) inputs[0].set(x);
    inputs[1][0] = t;
    inputs[2].set(u);
    run(u.length);
    return outputs[0];
  }
}

export type End = { x: number } & (
  { value: (t: number) => number; flux?: undefined } | { value?: undefined; flux: Law }
);

/** m(x) u_t = u_xx + (dimension - 1) u_x / x + R(x, t, u), with a value or an inward flux at each end. */
export class Problem {
  readonly domain: [number, number];
  readonly length: number;
  readonly dimension: number;
  readonly duration: number;
  readonly quenchAt?: number;
  /** 1 if u quenches by rising, and -1 if by falling. */
  readonly side: number;
  readonly mass: (x: number) => number;
  readonly hasMass: boolean;
  readonly initial: (x: number) => number;
  readonly reaction: Law;
  readonly ends: [End, End];
  readonly autonomous: boolean;
  /** A typical size of u. */
  readonly scale: number;
  /** Whether a law is held at its value for u = 0 below that: it has none there, or u should never get there. */
  needsPositive = false;

  constructor(given: Options, warn: (message: string) => void) {
    const { domain, dimension, duration, quenchAt } = given;
    [this.domain, this.dimension, this.duration, this.quenchAt] = [domain, dimension, duration, quenchAt];
    this.length = domain[1] - domain[0];
    this.hasMass = given.mass !== undefined;
    this.mass = given.mass ?? (() => 1);
    this.initial = initialData(given);
    const x = linspace(...domain, 257);
    const u = x.map((at) => finiteAt('initial', this.initial(at), at));
    x.forEach((at, i) => {
      const mass = finiteAt('mass', this.mass(at), at);
      if (mass > 0 || (mass === 0 && i % 256 === 0)) return;
      throw refuse(`"mass" must be positive inside the domain, but it is ${mass} at x = ${at}.`);
    });

    const keepsSign = staysPositive(given, this.initial);
    const arena = new Arena();
    const law = (
      name: string,
      fn: number | ((...args: number[]) => number),
      count: number,
      nodes: number[],
    ) => {
      if (typeof fn === 'number')
        return new Law(
          buildGraph(3, () => [fn]),
          arena,
        );
      const call = (...args: number[]) => fn(...args.slice(-count));
      const samples = nodes.map((i, k) => [x[i], (k * duration) / nodes.length, u[i]].slice(-count));
      const args = Array<'number'>(count).fill('number');
      const graph = traceFunction(fn, { name: `"${name}"`, args, returns: 'number', samples }, warn);
      for (const i of nodes) finite(name, call(x[i], 0, u[i]), `x = ${x[i]}, t = 0, u = ${u[i]}`);
      const at = x[nodes[0]];
      const hold = Number.isFinite(call(at, 0, 0)) && (keepsSign || Number.isNaN(call(at, 0, -1e-100)));
      this.needsPositive ||= hold;
      const held = buildGraph(3, ([x, t, u]) =>
        applyGraph(graph, [x, t, hold ? pmax(u, 0) : u].slice(-count)),
      );
      return new Law(held, arena, quenchAt);
    };
    this.reaction = law('reaction', given.reaction ?? 0, 3, [37, 128, 211]);

    const isBall = dimension > 1 && domain[0] === 0;
    if (dimension > 1 && domain[0] < 0)
      throw refuse('x is a radius when "dimension" is above 1, so "domain" must start at 0 or above.');
    if (isBall && given.left && given.left.flux !== 0)
      throw refuse('x = 0 is the centre of the ball, not a boundary. Leave "left" out.');
    const end = (name: 'left' | 'right', node: number): End => {
      const { value = 0, flux } = given[name] ?? (isBall && node === 0 ? { flux: 0 } : {});
      if (flux !== undefined) return { x: x[node], flux: law(`${name}.flux`, flux, 2, [node, node]) };
      if (typeof value !== 'number') finite(`${name}.value`, value(0), 't = 0');
      return { x: x[node], value: typeof value === 'number' ? () => value : value };
    };
    this.ends = [end('left', 0), end('right', 256)];
    this.autonomous =
      ![this.reaction, ...this.ends.map(({ flux }) => flux)].some((each) => each?.usesTime) &&
      ![given.left, given.right].some((each) => typeof each?.value === 'function');

    const values = [...u, ...this.ends.flatMap(({ value }) => value?.(0) ?? [])];
    this.side = quenchAt !== undefined && quenchAt < u[128] ? -1 : 1;
    if (quenchAt !== undefined && values.some((value) => !(this.gap(value) > 0))) {
      throw refuse(
        `the initial data and the end values must stay on one side of "quenchAt", ${quenchAt}, without touching it.`,
      );
    }
    const reach = Math.min(this.length, Math.sqrt(duration));
    const forced = [
      this.reaction.at(x[128], 0, 0) * reach ** 2,
      ...this.ends.map(({ x: at, flux }) => (flux?.at(at, 0, 0) ?? 0) * reach),
    ];
    this.scale = maxNorm(values) || Math.abs(quenchAt ?? 0) || Math.min(maxNorm(forced), 1) || 1;
  }

  /** How far u is from quenching. */
  gap(u: number): number {
    return this.side * (this.quenchAt! - u);
  }

  /** The size S, which becomes infinite at the singularity. */
  size(u: number): number {
    return this.quenchAt === undefined ? Math.abs(u) : 1 / this.gap(u);
  }

  /** The node at which the size is largest. */
  peakNode(u: Float64Array): number {
    let [highest, lowest] = [0, 0];
    for (let i = 1; i < u.length; i++) {
      if (u[i] > u[highest]) highest = i;
      else if (u[i] < u[lowest]) lowest = i;
    }
    return (this.quenchAt === undefined ? u[highest] >= -u[lowest] : this.side > 0) ? highest : lowest;
  }

  /**
   * The push on a peak of height u at x, positive towards the singularity. It is R, plus g g_u at an end whose flux
   * g feeds the peak: across a thin layer u_x = g(u), so that u_xx = g g_u.
   */
  drive(x: number, t: number, u: number): number {
    const sign = this.quenchAt === undefined ? Math.sign(u) : this.side;
    const flux = this.ends.find((end) => end.x === x)?.flux;
    const inflow = flux?.at(x, t, u) ?? 0;
    return sign * (this.reaction.at(x, t, u) + (sign * inflow > 0 ? inflow * flux!.slopeAt(x, t, u) : 0));
  }
}

/**
 * Whether the maximum principle keeps u ≥ 0. The laws can then be held at their values for u = 0 below it, so that
 * an error of the wrong sign cannot start a blow-up of its own, as it would under u (1 - u).
 */
function staysPositive(given: Options, initial: (x: number) => number): boolean {
  const { domain, duration, reaction, left, right } = given;
  const isSteady = (law: (t: number) => number) =>
    law(0) >= 0 && linspace(0, duration, 101).every((t) => law(t) === law(0));
  const isInward = (end: Options['left']) => {
    const law = end?.flux ?? end?.value ?? 0;
    return typeof law === 'number' ? law >= 0 : isSteady((t) => law(t, 0));
  };
  const probes = linspace(...domain, 2049).subarray(1, -1);
  return (
    probes.every(
      (x, i) =>
        initial(x) >= 0 &&
        (!reaction || (i % 64 ? reaction(x, 0, 0) >= 0 : isSteady((t) => reaction(x, t, 0)))),
    ) && [left, right].every(isInward)
  );
}

function finite(name: string, value: unknown, where: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw refuse(`"${name}" must give a finite number, but it gives ${String(value)} at ${where}.`);
}

/** The place is put into words only for a refusal, since that takes longer than most functions do. */
const finiteAt = (name: string, value: number, x: number) =>
  Number.isFinite(value) ? value : finite(name, value, `x = ${x}`);

function initialData({ initial, domain }: Options): (x: number) => number {
  if (typeof initial === 'function') return (x) => finiteAt('initial', initial(x), x);
  const { x, values: u } = initial;
  if (x.length !== u.length || x.length < 2 || x.some((at, i) => at <= x[i - 1])) {
    throw refuse('the table "initial" needs two or more rising values of x, and as many values.');
  }
  const slack = 1e-9 * (domain[1] - domain[0]);
  if (x[0] > domain[0] + slack || x.at(-1)! < domain[1] - slack) {
    throw refuse(`the table "initial" must cover the domain, but it runs from ${x[0]} to ${x.at(-1)}.`);
  }
  const curve = monotoneCubic(x, u);
  return (at) => curve.at(at);
}
