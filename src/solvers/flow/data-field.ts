import type { VelocityData } from '../../shared/velocity';
import { add, dot, gather, lt, mul, select, sub, type Value } from '../kernel/expression';
import { STATUS } from '../numerics/ode/status';
import type { Context } from '../study/runtime';
import { graphWithCoast, type CoastalField, type Evaluate } from './coast';
import type { FieldRequest } from './flow';
import type { SnapshotLayout } from './snapshot-layout';
import { stencilOf, stencilWidth, weightsAt, type Interpolation } from './weights';

/** Snapshots are streamed through a window of about this many bytes, which all threads share. */
const WINDOW_BYTES = 128 * 2 ** 20;

export interface Timeline {
  interpolation: Interpolation;
  /** The snapshots repeat after this time. */
  period?: number;
}

/** For one piece of time: its interval between two snapshots, and the snapshots that it blends. */
function blendFor({ times }: VelocityData, { interpolation, period }: Timeline, t: number) {
  const count = times.length;
  if (count === 1) return { start: 0, length: Infinity, snapshots: [0], polynomials: [[1]] };
  const snapshotOf = (node: number) => (period ? ((node % count) + count) % count : node);
  const timeOf = (node: number) =>
    period ? times[snapshotOf(node)] + period * Math.floor(node / count) : times[node];
  let low = period ? count * Math.floor((t - times[0]) / period) : 0;
  for (let high = low + count - (period ? 0 : 1); high - low > 1;) {
    const middle = Math.floor((low + high) / 2);
    if (timeOf(middle) <= t) low = middle;
    else high = middle;
  }
  const { nodes, polynomials } = stencilOf(interpolation, timeOf, low);
  return {
    start: timeOf(low),
    length: timeOf(low + 1) - timeOf(low),
    snapshots: nodes.map(snapshotOf),
    polynomials,
  };
}

/** The velocity between snapshots, as a graph that reads them from the arena. */
export async function dataField(
  data: VelocityData,
  layout: SnapshotLayout,
  timeline: Timeline,
  { breaks, samples, arena }: FieldRequest,
  context: Context,
): Promise<CoastalField> {
  const blends = breaks.slice(1).map((end, k) => blendFor(data, timeline, (breaks[k] + end) / 2));
  const width = data.times.length === 1 ? 1 : stencilWidth(timeline.interpolation);
  const needed = new Set(blends.flatMap((blend) => blend.snapshots)).size;
  const capacity = Math.min(needed, Math.max(width, Math.floor(WINDOW_BYTES / (8 * layout.size))));
  await context.reserve(8 * layout.size * (capacity + 2), 'Cut the data to the region of interest.');
  const free = Array.from({ length: capacity }, () => arena.allocate(layout.size));
  const resident = new Map<number, number>();

  // A piece's row: the interval's start and 1 / length, each snapshot's address, and each one's weight polynomial.
  const rowLength = 2 + width + width * width;
  const table = arena.store(
    blends.flatMap((blend) => [
      blend.start,
      1 / blend.length,
      ...blend.snapshots.map(() => free[0]),
      ...blend.polynomials.flat(),
    ]),
  );

  const evaluate: Evaluate = (t, piece, point) => {
    const row = blends.length === 1 ? 0 : mul(piece, rowLength);
    const entries = (first: number) =>
      Array.from({ length: width }, (_, k) => gather(table + first + k, row));
    const polynomials: Value[][] =
      width === 4 ? [1, 2, 3, 4].map((k) => entries(2 + 4 * k)) : blends[0].polynomials;
    const weights = weightsAt(mul(sub(t, gather(table, row)), gather(table + 1, row)), polynomials);
    const { outside, read } = layout.sample(point, arena);
    const snapshots = entries(2).map(read);
    const dry = lt(
      0,
      snapshots.map((snapshot) => snapshot.dry).reduce((sum, flag) => add(sum, flag)),
    );
    return {
      velocity: point.map((_, c) =>
        dot(
          weights,
          snapshots.map((snapshot) => snapshot.velocity[c]),
        ),
      ),
      status: select(outside, STATUS.outside, select(dry, STATUS.land, STATUS.ok)),
      slide: snapshots[width === 4 ? 1 : 0].slide,
    };
  };

  async function load(firstPiece: number): Promise<number> {
    const wanted = new Set<number>();
    let endPiece = firstPiece;
    for (; endPiece < blends.length; endPiece++) {
      const more = new Set(blends[endPiece].snapshots.filter((snapshot) => !wanted.has(snapshot)));
      if (wanted.size + more.size > capacity) break;
      for (const snapshot of more) wanted.add(snapshot);
    }
    for (const [snapshot, address] of resident)
      if (!wanted.has(snapshot) && resident.delete(snapshot)) free.push(address);
    for (const snapshot of wanted) {
      if (resident.has(snapshot)) continue;
      const address = free.pop()!;
      const components = await data.read(snapshot);
      layout.write(components, arena.view(address, layout.size));
      data.recycle?.(components);
      resident.set(snapshot, address);
    }
    for (let piece = firstPiece; piece < endPiece; piece++) {
      arena
        .view(table + piece * rowLength + 2, width)
        .set(blends[piece].snapshots.map((snapshot) => resident.get(snapshot)!));
    }
    data.warnings.forEach(context.warn);
    return endPiece;
  }

  const { coast = 'stop' } = data;
  return {
    graph: graphWithCoast(evaluate, samples[0].length, coast),
    coast,
    evaluate,
    cell: layout.cell,
    load,
  };
}
