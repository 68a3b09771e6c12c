import { advect } from '../../flow/advect';
import { chartFor } from '../../flow/chart';
import type { FlowModel } from '../../flow/flow';
import { stricter, type Motion } from '../../flow/motion';
import { SeedGrid, type GridOption } from '../../flow/seed-grid';
import { createParticles, type Particles } from '../../numerics/ode/ensemble';
import { STATUS } from '../../numerics/ode/status';
import { Random } from '../../numerics/random';
import { quantile } from '../../numerics/vector';
import type { Context } from '../../study/runtime';
import { defineTask, sharedBytes, sharedFloats } from '../../study/task';
import { routeFor, type Gradient, type Route } from './gradients';
import { gridStretch } from './grid-stretch';

export interface FtleField {
  ftle: Float64Array;
  /** The flow map, [node, component], in the user's coordinates. */
  final: Float64Array;
  /** That of the first particle in each node's stencil that stopped. */
  status: Uint8Array;
  /** If asked for, the unit vector at each seed that is stretched most, [node, component]. East and north on a sphere. */
  direction?: Float64Array;
  particles: Particles;
  /** The 99th percentile, over a sample of nodes, of the change that stricter steps make. */
  integrationError: number;
}

interface Input extends Omit<FtleField, 'integrationError'> {
  grid: GridOption;
  gradient: Gradient;
  sphere: FlowModel['sphere'];
  size: number;
  t0: number;
  t1: number;
}

const NODES_AN_ITEM = 16384;
const SAMPLED_NODES = 400;

/** sigma = ln(largest singular value of F) / |T| at each node. `onProgress` may ask for the values so far. */
export async function ftleField(
  motion: Motion,
  grid: SeedGrid,
  gradient: Gradient,
  context: Context,
  onProgress: (fraction: number, sofar: () => Float64Array) => void,
  withDirection = false,
): Promise<FtleField> {
  const { t0, t1, chart, accuracy, model } = motion;
  const size = model.sphere ? 1 : Math.min(...motion.system.sizes);
  const route = routeFor(gradient, grid, chart, size);
  const system = route.extend(motion.system);
  const width = system.graph.inputs - 2;

  // The repeats take up to ten times the steps, and must not outweigh a small field.
  const samples = Math.min(grid.count, Math.max(SAMPLED_NODES / 4, Math.min(SAMPLED_NODES, grid.count >> 9)));
  const random = new Random(1);
  const sampled = Array.from({ length: samples }, (_, i) =>
    samples === grid.count ? i : Math.floor(random.uniform() * grid.count),
  );
  const stencils = model.discrete ? [] : sampled.map((node) => route.stencil(node, []));
  const repeatedNodes = stencils.flat();
  const repeats = createParticles(repeatedNodes.length, width, t0, stricter(accuracy));
  repeatedNodes.forEach((node, i) => repeats.state.set(route.start(grid.point(node)), i * width));
  const particles = createParticles(grid.count, width, t0, accuracy);

  const outputs = {
    ftle: sharedFloats(grid.count),
    final: width === grid.axes.length ? particles.state : sharedFloats(grid.count * grid.axes.length),
    status: sharedBytes(grid.count),
    direction: withDirection ? sharedFloats(grid.count * grid.axes.length) : undefined,
    particles,
  };
  const input = { ...outputs, grid: grid.option, gradient, sphere: model.sphere, size, t0, t1 };
  const items = Math.ceil(grid.count / NODES_AN_ITEM);
  const sofar = valuesSoFar(input, grid, items);
  await context.parallel(seedTask, input, items);
  await advect(motion, system, [repeats, particles], context, (fraction) => onProgress(fraction, sofar));
  await context.parallel(exponentTask, input, items);

  const changes = stencils.map((stencil, k) => {
    const own = stencil.map((_, i) => k * stencil.length + i);
    return Math.abs(exponentAt(route, stencil, own, repeats, t0, t1) - outputs.ftle[stencil[0]]);
  });
  return { ...outputs, integrationError: quantile(changes, 0.99) };
}

/** Each call works only on the items that have particles at the end, and whose values may still change. */
function valuesSoFar(input: Input, grid: SeedGrid, items: number): () => Float64Array {
  const { ftle, particles, t1 } = input;
  const waiting = new Set(Array(items).keys());
  let evaluate: ((item: number) => boolean) | undefined;
  return () => {
    evaluate ??= exponentTask.prepare(input);
    for (const item of waiting) {
      const [from, to] = nodesOf(item, grid);
      if (!particles.time.subarray(from, to).includes(t1))
        for (let node = from; node < to; node++) ftle[node] = NaN;
      else if (evaluate(item)) waiting.delete(item);
    }
    return ftle;
  };
}

const offsets: number[] = [];

/** `members[k]` is the particle that started at `stencil[k]`. NaN unless all of them reached the end. */
function exponentAt(
  route: Route,
  stencil: number[],
  members: number[],
  particles: Particles,
  t0: number,
  t1: number,
  direction?: Float64Array,
): number {
  const { state, time, status } = particles;
  for (let k = 0; k < members.length; k++) {
    if (time[members[k]] !== t1 || status[members[k]] !== STATUS.ok) return NaN;
    offsets[k] = members[k] * (state.length / time.length);
  }
  return route.logStretch(stencil, state, offsets, direction) / Math.abs(t1 - t0);
}

function partsOf({ grid: option, gradient, sphere, size }: Input) {
  const grid = new SeedGrid(option);
  const chart = chartFor({ sphere }, grid.axes.length);
  return { grid, chart, route: routeFor(gradient, grid, chart, size) };
}

const nodesOf = (item: number, { count }: SeedGrid) => [
  item * NODES_AN_ITEM,
  Math.min(count, (item + 1) * NODES_AN_ITEM),
];

const seedTask = defineTask('ftle seeds', (input: Input) => {
  const { grid, route } = partsOf(input);
  const { state } = input.particles;
  const width = state.length / grid.count;
  const [xs] = grid.axes;
  const point: number[] = [];

  function seedRow(first: number, column: number, count: number): void {
    grid.point(first, point);
    for (let i = column, at = first * width; i < column + count; i++) {
      point[0] = xs[i];
      const start = route.start(point);
      for (let c = 0; c < width; c++) state[at++] = start[c];
    }
  }

  return (item) => {
    const [from, to] = nodesOf(item, grid);
    for (let first = from, count; first < to; first += count) {
      const column = grid.indexAlong(first, 0);
      seedRow(first, column, (count = Math.min(to - first, xs.length - column)));
    }
  };
});

function firstNaN(values: Float64Array, from: number, to: number): number {
  while (from < to && !Number.isNaN(values[from])) from++;
  return from;
}

/** An item says whether its values are final. */
const exponentTask = defineTask('ftle', (input: Input) => {
  const { particles, ftle, final, status, direction, t0, t1 } = input;
  const { state, time } = particles;
  const { grid, chart, route } = partsOf(input);
  const dimension = grid.axes.length;
  const width = state.length / grid.count;
  const stencil: number[] = [];
  const leading = direction && new Float64Array(dimension);
  const isBulky = input.gradient === 'grid' && !direction && grid.count > NODES_AN_ITEM;
  const compiled = isBulky ? gridStretch(grid, input.sphere, Math.abs(t1 - t0)) : undefined;
  const reach = grid.strides.at(-1)!;

  function haveArrived(from: number, to: number): boolean {
    for (let i = from; i < to; i++) if (time[i] !== t1 || particles.status[i] !== STATUS.ok) return false;
    return true;
  }

  function areAtRest(from: number, to: number): boolean {
    for (let i = from; i < to; i++) if (time[i] !== t1 && particles.status[i] === STATUS.ok) return false;
    return true;
  }

  function stencilHasArrived(node: number): boolean {
    route.stencil(node, stencil);
    for (let k = 0; k < stencil.length; k++) if (!haveArrived(stencil[k], stencil[k] + 1)) return false;
    return true;
  }

  function evaluate(node: number): void {
    route.stencil(node, stencil);
    ftle[node] = exponentAt(route, stencil, stencil, particles, t0, t1, leading);
    if (leading) direction.set(Number.isNaN(ftle[node]) ? leading.fill(NaN) : leading, node * dimension);
    for (let k = 0; k < stencil.length; k++) status[node] ||= particles.status[stencil[k]];
  }

  return (item) => {
    const [from, to] = nodesOf(item, grid);
    const [first, end] = [Math.max(0, from - reach), Math.min(grid.count, to + reach)];
    const isWhole = haveArrived(first, end);
    const isFinal = isWhole || areAtRest(first, end);
    // The kernel reads every state, so none may be on the move in another thread.
    const bulk = isFinal ? compiled : undefined;
    bulk?.(state, from, to, ftle);
    for (let node = from; node < to; node++) {
      if (bulk && isWhole) node = firstNaN(ftle, node, to);
      if (node < to && (!bulk || Number.isNaN(ftle[node]) || !stencilHasArrived(node))) evaluate(node);
    }
    for (let node = from; node < to && width > dimension; node++) {
      const at = node * width;
      if (chart.dimension > dimension)
        final.set(chart.toPoint(state.subarray(at, at + chart.dimension)), node * dimension);
      else for (let c = 0; c < dimension; c++) final[node * dimension + c] = state[at + c];
    }
    return isFinal;
  };
});

/** `merged` counts the nodes whose neighbours ended closer together than steps can tell apart. */
export function statisticsOf({ ftle, status }: FtleField, duration: number) {
  const found = { mean: 0, min: Infinity, max: -Infinity, valid: 0, stopped: 0, merged: 0 };
  for (let node = 0; node < ftle.length; node++) {
    const value = ftle[node];
    if (status[node] !== STATUS.ok) found.stopped++;
    else if (!(value * duration > -20)) found.merged++;
    if (Number.isNaN(value)) continue;
    found.valid++;
    found.mean += value;
    if (value < found.min) found.min = value;
    if (value > found.max) found.max = value;
  }
  found.mean /= found.valid;
  return found.valid > 0 ? found : { ...found, min: NaN, max: NaN };
}
