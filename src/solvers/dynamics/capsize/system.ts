/** A forced system, compiled to carry many states at once. */
import { z } from 'zod';
import { InputError } from '../../../shared/errors';
import { componentNames, flowOption, type FlowModel } from '../../flow/flow';
import { Arena } from '../../kernel/arena';
import { compileFunction, type CompiledFunction } from '../../kernel/compile';
import { jacobian } from '../../kernel/derivative';
import { add, dot, fma, mul, uniform, type Expression, type Value } from '../../kernel/expression';
import { applyGraph, buildGraph, type Graph } from '../../kernel/graph';
import { traceFunction } from '../../kernel/trace';
import { interpolateLinear } from '../../numerics/interpolate';
import { identity, rowsOf } from '../../numerics/matrix';
import { DOP853 } from '../../numerics/ode/dop853';
import { Ensemble } from '../../numerics/ode/ensemble';
import { STATUS } from '../../numerics/ode/status';
import { RK4 } from '../../numerics/ode/tableau';
import { linspace, maxNorm, type Vector } from '../../numerics/vector';
import { intervalOption, numbersOption, toleranceOption } from '../../study/options';
import type { Context } from '../../study/runtime';
import { componentIndex, forcingOption, Impulse, noiseOption, noiseSeries, recordSeries } from './forcing';
import { analyseSaddle, type Saddle } from './saddle';

export const systemOptions = {
  /** The damped system without its forcing, from `flow`. */
  flow: flowOption,
  /** A guess of each saddle on the rim of the well. */
  saddles: z.array(numbersOption).min(1),
  /** A state in the well, which tells the safe side of each saddle. Default: the origin. */
  inside: numbersOption.optional(),
  /** The component that manifolds are graphs of, usually the velocity of escape. Default: the last. */
  along: z.string().optional(),
  /** What is added to each component's rate: `{ vy: (t, state) => ... }`, or a record `{ vy: { time, values } }`. */
  forcing: forcingOption.default({}),
  /** Filtered white noise, drawn once from its seed and added to the forcing. */
  noise: noiseOption.optional(),
  /** The span of time over which the forcing is known. It must reach well before and after `t0`. */
  window: intervalOption,
  /** The time at which states are judged. Default: the middle of the `window`. */
  t0: z.number().optional(),
  /** The number of nodes in the `window`. Default: twelve in the saddles' shortest time scale. */
  resolution: z.int().min(11).max(200_000).optional(),
  /** How far ahead a manifold's point is followed. Default: 7.4 over the unstable rate, or the rest of the `window`. */
  ahead: z.number().positive().optional(),
  /** The local error of a step. Default 1e-9. */
  tolerance: toleranceOption.default(1e-9),
  /** The fixed step under noise or a record, which are too rough for error control. Default: a quarter of the nodes' spacing. */
  step: z.number().positive().optional(),
};

export type SystemOptions = z.output<z.ZodObject<typeof systemOptions>> & {
  /** How many times finer than usual the defaults are, in a check of convergence. */
  refinement?: number;
};

/** Where each of some states goes, and the row-major gradient of that map. A path that fails is NaN. */
export interface Shots {
  ends: Float64Array[];
  gradients: Float64Array[];
}

/**
 * x' = f(x) + size (F(t, x) + G(t)), with formulas F and series G. A series is rough, so what is integrated is
 * z = x - size ∫ G dt, whose rate is smoother by one derivative and lets a step span many samples.
 */
export class ForcedSystem {
  readonly dimension: number;
  readonly names: string[];
  readonly along: number;
  readonly saddles: Saddle[];
  readonly nodes: Float64Array;
  readonly t0: number;
  readonly ahead: number;
  /** The largest magnitude of the saddles' eigenvalues. */
  readonly fastest: number;
  /** A typical magnitude of a state. */
  readonly scale: number;
  readonly refinement: number;
  private readonly arena = new Arena();
  private readonly sizeAddress = this.arena.store([1]);
  private readonly formulas: (Graph | undefined)[] = [];
  private readonly impulses: Impulse[];
  private readonly offsets: CompiledFunction;
  private readonly step?: number;
  private readonly span = [0, 1];
  private readonly plain: Ensemble;
  private readonly tangent: Ensemble;

  static async open(given: SystemOptions, context: Context): Promise<ForcedSystem> {
    return new ForcedSystem(given, await given.flow.open(), context);
  }

  private constructor(
    private readonly given: SystemOptions,
    readonly model: FlowModel,
    context: Context,
  ) {
    const { flow, saddles, window, noise } = given;
    if (!flow.formula || model.discrete || model.sphere)
      throw new InputError('"flow" must be made by flow(...), and not be on a sphere.');
    const size = (this.dimension = model.dimension ?? saddles[0].length);
    if (size < 2) throw new InputError('A saddle needs a "flow" of at least two components.');
    this.names = componentNames(model, size);
    const { inside = saddles[0].map(() => 0) } = given;
    this.checkStates('saddles', saddles);
    this.checkStates('inside', [inside]);
    this.along = given.along === undefined ? size - 1 : componentIndex(this.names, given.along, 'along');
    this.t0 = given.t0 ?? (window[0] + window[1]) / 2;
    if (!(this.t0 > window[0] && this.t0 < window[1]))
      throw new InputError(`"t0" is ${this.t0}, but it must lie inside "window".`);

    const points = [...saddles, saddles[0].map((value, c) => 1.01 * value + 0.01 / (c + 1))];
    const unforced = flow.formula(points, window, context);
    const rates = window.map((t) => applyGraph(unforced, [t, ...points.at(-1)!]).join());
    if (rates[0] !== rates[1])
      throw new InputError('"flow" depends on time, so it has no saddles. Move those terms to "forcing".');
    this.saddles = saddles.map((guess) => analyseSaddle(unforced, guess, inside, this.along));
    this.fastest = Math.max(...this.saddles.map(({ fastest }) => fastest));
    this.scale = Math.max(maxNorm(inside), ...saddles.map(maxNorm)) || 1;
    this.refinement = given.refinement ?? 1;
    const scales = this.fastest * (window[1] - window[0]);
    const resolution = given.resolution ?? 2 * Math.ceil(6 * this.refinement * scales) + 1;
    if (resolution > 200_000) throw new InputError(`"window" needs ${resolution} nodes. Shorten it.`);
    this.nodes = linspace(...window, resolution);
    const slowest = Math.min(...this.saddles.map(({ growth }) => growth));
    this.ahead = given.ahead ?? Math.min(7.4 / slowest, window[1] - this.t0);

    const series = noise ? noiseSeries(noise, window, this.names) : [];
    const samples = points.flatMap((point) => [...window, this.t0].map((t) => [t, ...point]));
    for (const [name, force] of Object.entries(given.forcing)) {
      const component = componentIndex(this.names, name, 'forcing');
      if (typeof force !== 'function') series.push(recordSeries(force, window, name, component));
      else {
        this.formulas[component] = traceFunction(
          force,
          { name: `"forcing.${name}"`, args: ['number', size], returns: 'number', samples },
          context.warn,
        );
      }
    }
    this.impulses = series.map((each) => new Impulse(this.arena, each));
    this.step = given.step ?? (series.length > 0 ? (this.nodes[1] - this.nodes[0]) / 4 : undefined);
    this.offsets = compileFunction(
      buildGraph(1, ([t]) => this.offsetAt(t)),
      this.arena,
    );
    [this.plain, this.tangent] = this.compile(unforced);
  }

  checkStates(option: string, states: Vector[]): void {
    const wrong = states.find(({ length }) => length !== this.dimension);
    if (!wrong) return;
    throw new InputError(
      `"${option}" has ${wrong.length} components, but the flow has ${this.dimension} (${this.names.join(', ')}).`,
    );
  }

  /** The factor on the whole forcing. */
  get size(): number {
    return this.arena.view(this.sizeAddress, 1)[0];
  }

  set size(size: number) {
    this.arena.view(this.sizeAddress, 1)[0] = size;
  }

  reseed(seed: number): void {
    const { noise, window } = this.given;
    noiseSeries({ ...noise!, seed }, window, this.names).forEach((each, k) => this.impulses[k].replace(each));
  }

  /** The force on each component at a state. */
  forceAt(t: number, state: Vector): number[] {
    const force = this.names.map((_, c) => {
      const formula = this.formulas[c];
      return formula ? (applyGraph(formula, [t, ...Array.from(state)])[0] as number) : 0;
    });
    for (const { series } of this.impulses)
      force[series.component] += interpolateLinear(series.time, series.values, t);
    return force;
  }

  /** Moves states, laid end to end, forward in place. One that cannot be followed becomes NaN. */
  carry(states: Float64Array, from: number, to: number): void {
    const { dimension } = this;
    const shift = (t: number, sign: number) => {
      const offset = this.offset(t);
      for (let i = 0; i < states.length; i++) states[i] += sign * offset[i % dimension];
    };
    [this.span[0], this.span[1]] = [from, to];
    if (this.impulses.length > 0) shift(from, -1);
    this.advance(this.plain, states, dimension, this.span, this.step);
    if (this.impulses.length > 0) shift(to, 1);
  }

  /** Carries state i from `from[i]` to `to[i]`. */
  shoot(states: Vector[], from: Vector, to: Vector): Shots {
    const { dimension } = this;
    const width = 2 + dimension + dimension ** 2;
    const all = new Float64Array(states.length * width);
    const rows = rowsOf(all, width);
    const unit = identity(dimension);
    let longest = 1e-300;
    rows.forEach((row, i) => {
      [row[0], row[1]] = [from[i], to[i] - from[i]];
      longest = Math.max(longest, Math.abs(row[1]));
      const offset = this.offset(from[i]);
      for (let c = 0; c < dimension; c++) row[2 + c] = states[i][c] - offset[c];
      row.set(unit, 2 + dimension);
    });
    this.advance(this.tangent, all, width, [0, 1], this.step && Math.min(1, this.step / longest));
    const ends = rows.map((row, i) => {
      const offset = this.offset(to[i]);
      for (let c = 0; c < dimension; c++) row[2 + c] += offset[c];
      return row.subarray(2, 2 + dimension);
    });
    return { ends, gradients: rows.map((row) => row.subarray(2 + dimension)) };
  }

  private advance(ensemble: Ensemble, state: Float64Array, width: number, span: number[], step?: number) {
    const count = state.length / width;
    const status = new Uint8Array(count);
    const time = new Float64Array(count).fill(span[0]);
    const nextStep = new Float64Array(count).fill(step ?? span[1] - span[0]);
    ensemble.advance(
      { state, time, nextStep, status, tolerance: this.given.tolerance, step },
      0,
      count,
      0,
      1,
    );
    for (let i = 0; i < count; i++) if (status[i] !== STATUS.ok) state.fill(NaN, i * width, (i + 1) * width);
  }

  private offset(t: number): Float64Array {
    this.offsets.input[0] = t;
    this.offsets.run();
    return this.offsets.output;
  }

  private offsetAt(t: Value): Value[] {
    const offset: Value[] = this.names.map(() => 0);
    for (const impulse of this.impulses) {
      const { component } = impulse.series;
      offset[component] = fma(uniform(this.sizeAddress), impulse.at(t), offset[component]);
    }
    return offset;
  }

  private compile(unforced: Graph): Ensemble[] {
    const { dimension, scale } = this;
    const rateAt = (t: Value, shifted: Expression[]) => {
      const state = this.offsetAt(t).map((offset, c) => add(shifted[c], offset));
      return applyGraph(unforced, [t, ...state]).map((rate, c) => {
        const formula = this.formulas[c];
        return formula ? fma(uniform(this.sizeAddress), applyGraph(formula, [t, ...state])[0], rate) : rate;
      });
    };
    const plain = buildGraph(2 + dimension, ([t, , ...state]) => [...rateAt(t, state), STATUS.ok]);
    // Each segment carries its own start and length, and runs in s from 0 to 1, so that all share one batch.
    const tangent = buildGraph(4 + dimension + dimension ** 2, ([s, , from, length, ...rest]) => {
      const state = rest.slice(0, dimension);
      const rate = rateAt(fma(s, length, from), state);
      const columns = state.map((_, j) => state.map((_, k) => rest[dimension * (k + 1) + j]));
      const stretching = jacobian(rate, state).flatMap((row) => columns.map((column) => dot(row, column)));
      return [0, 0, ...[...rate, ...stretching].map((value) => mul(length, value)), STATUS.ok];
    });
    const filled = (count: number, value: number) => new Array<number>(count).fill(value);
    const floors = filled(dimension, 0.1 * scale);
    const ensemble = (graph: Graph, floor: number[], breaks: number[]) =>
      new Ensemble(this.arena, {
        graph,
        tableau: this.step ? RK4 : DOP853,
        scale: { floor },
        sizes: floor.map(() => scale),
        smooth: true,
        breaks,
      });
    return [
      ensemble(plain, floors, this.span),
      ensemble(tangent, [1, 1, ...floors, ...filled(dimension ** 2, 100)], [0, 1]),
    ];
  }
}
