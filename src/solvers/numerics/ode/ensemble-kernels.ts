import type { Arena } from '../../kernel/arena';
import { compileKernel } from '../../kernel/compile';
import {
  abs,
  add,
  and,
  div,
  dot,
  eq,
  fma,
  gather,
  le,
  load,
  lt,
  mul,
  not,
  or,
  pmax,
  pmin,
  select,
  sub,
  uniform,
  type Value,
} from '../../kernel/expression';
import { applyGraph, type Graph } from '../../kernel/graph';
import { Pass, type Store } from '../../kernel/pass';
import { compileSequence } from '../../kernel/sequence';
import {
  boundaryResolution,
  errorNorm,
  evenStep,
  RETREAT,
  ROUNDING,
  smallestStep,
  stepFactor,
  type ErrorScale,
} from './control';
import { STATUS } from './status';
import type { Tableau } from './tableau';

/** A system to be solved from many starts. It is plain data if its graphs are. */
export interface EnsembleSystem {
  /** (t, piece, ...state) -> (...rate, status). `piece` counts the intervals between breaks. Any status but ok bars the state. */
  graph: Graph;
  /** (...state, ...state before the step) -> state, applied after each step. */
  settle?: Graph;
  /** Absent for a map, whose graph gives the next state. */
  tableau?: Tableau;
  scale: ErrorScale;
  /** The distance over which the rate changes in each component. It sets the first step. */
  sizes: number[];
  stride?: number[];
  maxStep?: number;
  /** The rate has many derivatives, so neighbouring particles can share their steps. */
  smooth?: boolean;
  /** The start, each time on which steps must end, and the end. With no time between, the end may be moved between calls. */
  breaks: number[];
}

/** Enough lanes to hide the cost of a call, and few enough that a planar system stays in the first-level cache. */
export const LANES = 64;
const MOST_ATTEMPTS = 1e7;

/** The rows that describe a lane, in order. Those of the state follow them. */
export const LANE = {
  time: 0,
  stop: 1,
  piece: 2,
  nextStep: 3,
  retried: 4,
  attempts: 5,
  status: 6,
  /** The longest step that the lane may take now, and the error of the step that it tried: NaN if that was barred. */
  longest: 7,
  error: 8,
  /** 1 once it has stopped, or has finished the last piece of time that was asked for. */
  done: 9,
  state: 10,
} as const;

export interface EnsembleKernels {
  /** Row r of lane i is at r * LANES + i. */
  lanes: Float64Array;
  /** The tolerance, the fixed step or 0, the longest step, and the piece of time at which to end. */
  settings: Float64Array;
  /** Tries a step in each lane. Lanes that go together take lane 0's `longest`, which `agree` may first lower. */
  attempt(count: number, agree?: () => void): void;
  /** NaN if any lane's is. */
  largestError(count: number): number;
  /** Accepts or rejects the step by its `error`, and plans the next. */
  conclude(count: number): void;
}

const read = (address: number, count: number, row: (address: number) => Value = load) =>
  Array.from({ length: count }, (_, i) => row(address + i * LANES));
const write = (address: number, values: Value[]): Store[] =>
  values.map((value, i) => ({ address: address + i * LANES, value }));
const allFinite = (values: Value[]) =>
  lt(
    values.map(abs).reduce((sum, value) => add(sum, value)),
    Infinity,
  );

/**
 * Compiles a Runge-Kutta step with its error control. Each lane has its own time and step size, unless they go
 * `together`: then lane 0 holds those for all, and terms in t alone are computed once for all lanes.
 */
export function compileEnsemble(arena: Arena, system: EnsembleSystem, together: boolean): EnsembleKernels {
  const dimension = system.graph.inputs - 2;
  const rows = (count: number) => arena.allocate(count * LANES);
  const [lanes, settings] = [rows(LANE.state + dimension), arena.allocate(4)];
  const views = {
    lanes: arena.view(lanes, (LANE.state + dimension) * LANES),
    settings: arena.view(settings, 4),
  };
  const put = (row: keyof typeof LANE, ...values: Value[]) => write(lanes + LANE[row] * LANES, values);
  const common = together ? uniform : load;
  const [t, stop, piece, nextStep, retried, attempts, , longest, error] = read(lanes, LANE.state, common);
  const y = read(lanes + LANE.state * LANES, dimension);
  const settled = (next: Value[]) => (system.settle ? applyGraph(system.settle, [...next, ...y]) : next);

  const { tableau, breaks, scale } = system;
  const breakTable = arena.store(breaks);
  /** A lane that has finished a piece of time moves on to the next. */
  function arrive(time: Value, status: Value): Store[] {
    const next = add(piece, select(eq(time, stop), 1, 0));
    // A finished lane may still be computed, to pad an odd count, so its piece must stay one that exists.
    const kept = pmin(next, breaks.length - 2);
    const goesOn = and(eq(status, STATUS.ok), lt(next, uniform(settings + 3)));
    return [
      ...put('time', time, select(eq(kept, piece), stop, gather(breakTable + 1, kept)), kept),
      ...put('status', status),
      ...put('done', select(goesOn, 0, 1)),
    ];
  }

  function largestError(count: number): number {
    const errors = views.lanes;
    let largest = 0;
    let sum = 0;
    for (let i = LANE.error * LANES, end = i + count; i < end; i++) {
      if (errors[i] > largest) largest = errors[i];
      sum += errors[i];
    }
    return Number.isNaN(sum) ? NaN : largest;
  }

  if (!tableau) {
    const next = applyGraph(system.graph, [t, piece, ...y]);
    const barred = next.pop()!;
    const status = select(eq(barred, 0), select(allFinite(next), STATUS.ok, STATUS.notFinite), barred);
    const moves = eq(status, STATUS.ok);
    const state = settled(next).map((value, i) => select(moves, value, y[i]));
    const iterate = compileKernel(arena, [
      ...arrive(select(moves, add(t, 1), t), status),
      ...put('state', ...state),
    ]);
    return { ...views, attempt: (count) => iterate(count), largestError, conclude() {} };
  }

  const [tolerance, fixedStep] = [uniform(settings), uniform(settings + 1)];
  const isFixed = lt(0, fixedStep);
  const { weights = [], coarseWeights, exponent = 1 } = tableau.error ?? {};
  const stageCount = Math.max(tableau.stages, weights.length);
  // A status that is a constant needs no row.
  const stageHeight =
    dimension + (system.graph.nodes[system.graph.outputs[dimension]].op === 'constant' ? 0 : 1);
  const [stages, point, step] = [rows(stageCount * stageHeight), rows(1 + dimension), rows(2)];
  const stageRows = Array.from({ length: stageCount }, (_, s) =>
    read(stages + s * stageHeight * LANES, stageHeight),
  );
  const [h, reached] = read(step, 2, common);
  const slope = (row: number[], i: number) =>
    dot(
      row,
      stageRows.map((stage) => stage[i]),
    );
  const stateAt = (s: number) => y.map((value, i) => fma(h, slope(tableau.a[s], i), value));
  const barred = stageRows
    .map((stage) => stage[dimension] ?? 0)
    .reduceRight((later, own) => select(eq(own, 0), later, own));
  const [stageTime, stageState] = [common(point), read(point + LANES, dimension)];

  function limitStep(): Store[] {
    const timeToCross = (lengths: number[], most: Value) =>
      lengths.reduce<Value>(
        (least, length, i) => (length < Infinity ? pmin(least, div(length, abs(stageRows[0][i]))) : least),
        most,
      );
    const guess = mul(
      timeToCross(system.sizes, Math.abs(breaks.at(-1)! - breaks[0])),
      stepFactor(div(1e-2, tolerance), exponent),
    );
    const first = select(isFixed, fixedStep, pmax(mul(0.3, guess), mul(100, smallestStep(t))));
    return put(
      'longest',
      pmin(select(eq(nextStep, 0), first, nextStep), timeToCross(system.stride ?? [], uniform(settings + 2))),
    );
  }

  function chooseStep(): Store[] {
    const distance = abs(sub(stop, t));
    const size = evenStep(longest, distance);
    const end = select(eq(size, distance), stop, fma(Math.sign(breaks.at(-1)! - breaks[0]), size, t));
    return write(step, [sub(end, t), end]);
  }

  /** Leaves the step's end where the stages' states were. */
  function measureError(): Store[] {
    const next = stateAt(tableau!.stages);
    const controlled = [...y.keys()].filter((i) => scale.floor[i] < Infinity);
    const weight = controlled.map((i) => {
      const [before, after] = [y[i], next[i]].map((value) =>
        abs(scale.origin?.[i] ? sub(value, scale.origin[i]) : value),
      );
      return div(h, fma(tolerance, add(pmax(before, after), scale.floor[i]), mul(ROUNDING, abs(next[i]))));
    });
    const squares = (row: number[]) => {
      const errors = controlled.map((i, k) => mul(weight[k], slope(row, i)));
      return pmin(dot(errors, errors), 1e150);
    };
    const size = select(
      isFixed,
      0,
      errorNorm(squares(weights), coarseWeights && squares(coarseWeights), controlled.length),
    );
    return [
      ...put('error', select(and(eq(barred, 0), allFinite([...next, size])), size, NaN)),
      ...write(point + LANES, next),
    ];
  }

  const accepted = le(error, 1);
  function planStep(): Store[] {
    const blocked = not(eq(error, error));
    const size = abs(h);
    // The worst error of a block jumps about, and a gentler response to it wastes fewer steps.
    const factor = select(blocked, RETREAT, stepFactor(error, together ? 1.7 * exponent : exponent));
    // A step that was cut short says nothing against the longer one that was planned.
    const grown = select(eq(retried, 0), pmax(mul(size, factor), longest), size);
    const planned = pmin(
      select(lt(1, factor), grown, mul(size, factor)),
      select(isFixed, fixedStep, Infinity),
    );

    const startBarred = not(
      and(eq(stageRows[0][dimension] ?? 0, 0), allFinite(stageRows[0].slice(0, dimension))),
    );
    const tooSmall = lt(planned, smallestStep(t));
    const stuck = and(
      blocked,
      or(or(startBarred, tooSmall), lt(size, boundaryResolution(t, Math.abs(breaks.at(-1)! - breaks[0])))),
    );
    const exhausted = select(lt(attempts, MOST_ATTEMPTS), STATUS.ok, STATUS.tooManySteps);
    const status = select(
      stuck,
      select(eq(barred, 0), STATUS.notFinite, barred),
      select(tooSmall, STATUS.stepTooSmall, exhausted),
    );
    return [
      ...arrive(select(accepted, reached, t), status),
      ...put('nextStep', planned, select(accepted, 0, 1), add(attempts, 1)),
    ];
  }

  const compile = (stores: Store[]) => new Pass(arena, stores);
  // One copy of the system serves all stages: offset A says which stage it fills.
  const rates = applyGraph(system.graph, [stageTime, piece, ...stageState]).slice(0, stageHeight);
  const evaluate = compile(write(stages, rates).map((store) => ({ ...store, offset: 'A' })));
  const prepare = stageRows.map((_, s) =>
    compile(
      write(
        point,
        s === 0 ? [t, ...y] : [tableau.c[s] === 1 ? reached : fma(tableau.c[s], h, t), ...stateAt(s)],
      ),
    ),
  );
  const move = compile(put('state', ...settled(stageState).map((value, i) => select(accepted, value, y[i]))));
  const [limit, choose, measure, plan] = [limitStep(), chooseStep(), measureError(), planStep()].map(compile);
  const turns = prepare.map((pass, s) => [{ pass }, { pass: evaluate, offsetA: s * stageHeight * LANES }]);
  const rest = [{ pass: choose, once: together }, ...turns.slice(1).flat(), { pass: measure }];
  const [whole, begin, finish] = [
    [...turns[0], { pass: limit, once: together }, ...rest],
    [...turns[0], { pass: limit }],
    rest,
  ].map(compileSequence);
  return {
    ...views,
    attempt(count, agree) {
      if (!agree) return whole(count);
      begin(count);
      agree();
      finish(count);
    },
    largestError,
    conclude: compileSequence([{ pass: move }, { pass: plan, once: together }]),
  };
}
