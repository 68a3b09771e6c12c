import { Arena } from '../../kernel/arena';
import {
  abs,
  add,
  and,
  clamp,
  eq,
  fma,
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
import { applyGraph, isPortable } from '../../kernel/graph';
import { Pass } from '../../kernel/pass';
import { compileSequence } from '../../kernel/sequence';
import { evenStep, smallestStep, stepFactor } from '../../numerics/ode/control';
import type { Particles } from '../../numerics/ode/ensemble';
import { STATUS } from '../../numerics/ode/status';
import { unrolledStep } from '../../numerics/ode/unrolled';
import { outsideDomain } from '../long-run/dynamics';
import { frameFloors, normalRow, orthogonalRow, variationalGraph } from './frame-step';
import { householderStretcher } from './householder';
import { layoutOf, type Stretcher, type Stretching } from './stretching';

/** A larger step takes longer to compile than it saves. */
const MOST_OPERATIONS = 15000;
const MOST_ATTEMPTS = 1e7;
/** A flow's vectors are made orthogonal at every step, but of unit length, which costs roots and logarithms, only this often. */
const STEPS_UNSCALED = 16;
/** The rows that describe a lane, which its orbit's row follows. A lane in trouble has NaN for its time. */
const [TIME, NEXT_STEP, ORBIT] = [0, 1, 2];
/** The clock: the ends of the piece of time, and a shared step's size, start and number. A pass on one lane writes two. */
const [BEGIN, STOP, STEP, NOW, TAKEN, CLOCK_SIZE] = [0, 1, 2, 4, 6, 8];

/**
 * Up to `capacity` orbits in SIMD lanes. A whole step, with its error control and orthonormalisation, is one kernel.
 * It knows only steps that go well: an orbit that meets trouble does that block again by the careful route.
 */
export function stretcherFor(problem: Stretching, capacity: number): Stretcher {
  const { dynamics, count, stops, tableau } = problem;
  const { dimension, discrete } = dynamics;
  const { tallies, width } = layoutOf(problem);
  const stages = discrete ? 1 : tableau.stages;
  const arithmetic =
    2 * dimension * count ** 2 + stages * (dynamics.graph.nodes.length * (1 + count) + 6 * width);
  if (arithmetic > MOST_OPERATIONS || !isPortable(dynamics.graph) || (discrete && capacity === 1))
    return householderStretcher(problem);

  const arena = new Arena();
  const stride = capacity + (capacity % 2);
  const [address, clockAddress] = [arena.allocate((ORBIT + width) * stride), arena.allocate(CLOCK_SIZE)];
  const rows = Array.from({ length: ORBIT + width }, (_, r) => load(address + r * stride));
  const passFor = (values: Value[]) =>
    new Pass(
      arena,
      values.flatMap((value, r) => (value === rows[r] ? [] : { address: address + r * stride, value })),
      capacity === 1,
    );
  const fixed = discrete ? 1 : problem.step && Math.min(problem.step, problem.maxStep ?? Infinity);
  const readings = [BEGIN, STOP, NOW, STEP].map((k) => uniform(clockAddress + k));
  const advance = { pass: passFor((fixed ? sharedStep : adaptiveStep)(problem, rows, readings)) };
  const step = fixed ? [{ pass: tickOf(arena, clockAddress), once: true }, advance] : [advance];
  const takeStep = compileSequence(step);
  // A small step takes less time than a call.
  const takeSteps = compileSequence(Array.from({ length: STEPS_UNSCALED }, () => step).flat());
  const normalise = discrete
    ? undefined
    : compileSequence([
        { pass: passFor([...rows.slice(0, ORBIT), ...normalRow(problem, rows.slice(ORBIT))]) },
      ]);
  const [lanes, clock] = [arena.view(address, rows.length * stride), arena.view(clockAddress, CLOCK_SIZE)];

  let careful: Stretcher | undefined;

  function stepTogether(begin: number, stop: number, busy: number, size: number): void {
    const steps = Math.round(Math.abs(stop - begin) / (evenStep(size, Math.abs(stop - begin)) as number));
    clock[STEP] = (stop - begin) / steps;
    clock[TAKEN] = 0;
    for (let left = steps; left > 0; left -= STEPS_UNSCALED) {
      if (left >= STEPS_UNSCALED) takeSteps(busy);
      else for (let n = 0; n < left; n++) takeStep(busy);
      normalise?.(busy);
    }
    for (let at = TIME * stride; at < TIME * stride + busy; at++)
      if (!Number.isNaN(lanes[at])) lanes[at] = stop;
  }

  function stepApart(stop: number, busy: number): void {
    // Every lane before `waiting` has arrived or is in trouble.
    for (let waiting = 0, attempts = 0; waiting < busy && attempts < MOST_ATTEMPTS;) {
      const time = lanes[TIME * stride + waiting];
      if (time === stop || Number.isNaN(time)) waiting++;
      else {
        takeStep(busy);
        if (++attempts % STEPS_UNSCALED === 0) normalise?.(busy);
      }
    }
    normalise?.(busy);
  }

  return (particles: Particles, orbits: number[], firstPiece: number, endPiece: number) => {
    const { state, time, nextStep, status } = particles;
    orbits.forEach((k, lane) => {
      lanes[TIME * stride + lane] = time[k];
      lanes[NEXT_STEP * stride + lane] = nextStep[k] || 1e-6 * Math.abs(stops[1] - stops[0]);
      for (let i = 0; i < width; i++) lanes[(ORBIT + i) * stride + lane] = state[k * width + i];
    });
    for (let p = firstPiece; p < endPiece; p++) {
      [clock[BEGIN], clock[STOP]] = [stops[p], stops[p + 1]];
      if (fixed) stepTogether(stops[p], stops[p + 1], orbits.length, fixed);
      else stepApart(stops[p + 1], orbits.length);
    }
    orbits.forEach((k, lane) => {
      const reached = lanes[TIME * stride + lane];
      let poison = reached;
      for (let i = 0; i < (discrete ? tallies : width); i++) poison += 0 * lanes[(ORBIT + i) * stride + lane];
      if (Number.isNaN(poison))
        return (careful ??= householderStretcher(problem))(particles, [k], firstPiece, endPiece);
      if (reached !== stops[endPiece]) status[k] = STATUS.tooManySteps;
      time[k] = reached;
      nextStep[k] = lanes[NEXT_STEP * stride + lane];
      for (let i = 0; i < width; i++) state[k * width + i] = lanes[(ORBIT + i) * stride + lane];
    });
  };
}

/** Sets the clock to the start of the next shared step. */
function tickOf(arena: Arena, clock: number): Pass {
  const [begin, step, taken] = [BEGIN, STEP, TAKEN].map((k) => uniform(clock + k));
  return new Pass(arena, [
    { address: clock + NOW, value: add(begin, mul(taken, step)) },
    { address: clock + TAKEN, value: add(taken, 1) },
  ]);
}

/** The state, frame and volume after a step of a flow from `t`, within the piece of time from `begin` to `stop`. */
function flowStep(problem: Stretching, row: Value[], t: Value, h: Value, [begin, stop]: Value[]) {
  const { tallies, width } = layoutOf(problem);
  const graph = variationalGraph(problem);
  // At a break the equations have two values. A piece of time must see only its own.
  const [earliest, latest] = [pmin(begin, stop), pmax(begin, stop)];
  const inside = (time: Value) =>
    problem.jumps
      ? clamp(time, add(earliest, smallestStep(earliest)), sub(latest, smallestStep(latest)))
      : time;
  return unrolledStep(
    problem.tableau,
    (time, y) => applyGraph(graph, [inside(time), ...y]),
    { t, y: [...row.slice(0, tallies), row[width - 2]], h },
    { tolerance: problem.tolerance, floor: [...problem.floor, ...frameFloors(problem, row), Infinity] },
  );
}

/** A lane's rows after an iterate of a map, or a fixed step. All lanes share the `clock`, and keep no time of their own. */
function sharedStep(
  problem: Stretching,
  [time, nextStep, ...row]: Value[],
  [begin, stop, t, h]: Value[],
): Value[] {
  const { dynamics } = problem;
  const after = dynamics.discrete
    ? applyGraph(variationalGraph(problem), [t, ...row.slice(0, layoutOf(problem).tallies)])
    : flowStep(problem, row, t, h, [begin, stop]).next;
  const next = (dynamics.discrete ? normalRow : orthogonalRow)(problem, row, after);
  return [select(outsideDomain(dynamics, after), NaN, time), nextStep, ...next];
}

/** A lane's rows after one attempt at a step of its own size. A lane that has arrived stays as it is. */
function adaptiveStep(problem: Stretching, [t, nextStep, ...row]: Value[], [begin, stop]: Value[]): Value[] {
  const { dynamics, stops, tableau, maxStep = Infinity } = problem;
  const direction = Math.sign(stops[1] - stops[0]);
  const distance = mul(direction, sub(stop, t));
  const size = evenStep(pmin(nextStep, maxStep), distance);
  const reached = select(eq(size, distance), stop, fma(direction, size, t));
  const { next, error } = flowStep(problem, row, t, sub(reached, t), [begin, stop]);
  const factor = stepFactor(error, tableau.error!.exponent);
  // A step that was cut short says nothing against the longer one that was planned.
  const planned = select(lt(1, factor), pmax(mul(size, factor), nextStep), mul(size, factor));
  const stuck = or(not(lt(abs(error), Infinity)), lt(planned, smallestStep(t)));
  const moves = lt(0, distance);
  const accepted = and(moves, le(error, 1));
  return [
    select(and(moves, or(stuck, outsideDomain(dynamics, next))), NaN, select(accepted, reached, t)),
    select(moves, planned, nextStep),
    ...orthogonalRow(problem, row, next).map((value, i) => select(accepted, value, row[i])),
  ];
}
