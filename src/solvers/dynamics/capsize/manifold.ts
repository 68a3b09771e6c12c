/** Points of the stable, unstable and centre manifolds of a hyperbolic trajectory. */
import { InputError } from '../../../shared/errors';
import { formatNumber } from '../../../shared/format';
import { identity, rowsOf } from '../../numerics/matrix';
import { argMin, argSort, linspace, norm, type Vector } from '../../numerics/vector';
import { statesAt, type Hyperbolic } from './hyperbolic';
import { Shooting } from './shooting';
import type { ForcedSystem } from './system';

export const MANIFOLDS = ['stable', 'unstable', 'centre'] as const;
export type ManifoldKind = (typeof MANIFOLDS)[number];

/** How far before and after its own time a point is followed. */
export interface Reach {
  before: number;
  ahead: number;
}

/** A manifold at one time. It is charted by modal coordinates q, or as a graph over all components but one. */
export class Manifold {
  private readonly shooting: Shooting;
  private readonly base: Float64Array;
  private readonly node: number;

  constructor(
    private readonly system: ForcedSystem,
    hyperbolic: Hyperbolic,
    kind: ManifoldKind,
    t: number,
    { before, ahead }: Reach,
    private readonly chart: 'modes' | 'graph' = 'modes',
  ) {
    const { dimension, along, nodes, fastest } = system;
    const [from, to] = [kind === 'stable' ? t : t - before, kind === 'unstable' ? t : t + ahead];
    const slack = 1e-9 * (nodes.at(-1)! - nodes[0]);
    if (from < nodes[0] - slack || to > nodes.at(-1)! + slack) {
      throw new InputError(
        `The ${kind} manifold at t = ${formatNumber(t)} needs the times from ${formatNumber(from)} to ${formatNumber(to)}. Widen "window", or shorten "${from < nodes[0] - slack ? 'before' : 'ahead'}".`,
      );
    }
    // No mode changes by more than a factor of about two in a segment.
    const cut = (a: number, b: number) => [...linspace(a, b, Math.ceil(((b - a) * fastest) / 0.8) + 1)];
    const earlier = cut(from, t).slice(0, -1);
    const times = Float64Array.from([...earlier, ...cut(t, to)]);
    const node = (this.node = earlier.length);
    const { rows } = hyperbolic.saddle;
    const [strong, unstable] = rows.slice(-2);
    const own = { stable: [strong], unstable: [unstable], centre: [] }[kind];
    const charted =
      chart === 'modes'
        ? [...rows.slice(0, -2), ...own]
        : rowsOf(identity(dimension), dimension).filter((_, c) => c !== along);
    this.shooting = new Shooting(system, times, [
      ...charted.map((row) => ({ node, row })),
      ...(kind === 'stable' ? [] : [{ node: 0, row: strong }]),
      ...(kind === 'unstable' ? [] : [{ node: times.length - 1, row: unstable }]),
    ]);
    this.base = Float64Array.from(statesAt(system, hyperbolic, times).flatMap((state) => [...state]));
  }

  /** NaN where no point was found. */
  point(coordinates: Vector): Float64Array {
    return this.stateOf(this.path(coordinates, this.base));
  }

  /** Many points in modal coordinates, from the middle outward, each starting from the nearest that is known. */
  points(lattice: Float64Array[], onProgress?: (fraction: number) => void): Float64Array[] {
    const known: { q: Float64Array; path: Float64Array }[] = [
      { q: lattice[0].map(() => 0), path: this.base },
    ];
    const states: Float64Array[] = [];
    argSort(lattice.map(norm)).forEach((index, done) => {
      const q = lattice[index];
      const path = this.path(q, known[argMin(known.map((other) => squaredDistance(other.q, q)))].path);
      if (path) known.push({ q, path });
      states[index] = this.stateOf(path);
      onProgress?.(done / lattice.length);
    });
    return states;
  }

  private path(coordinates: Vector, start: Float64Array): Float64Array | undefined {
    const values = this.shooting.valuesOf(this.base);
    for (let k = 0; k < coordinates.length; k++)
      values[k] = coordinates[k] + (this.chart === 'modes' ? values[k] : 0);
    return this.shooting.reach(start, values);
  }

  private stateOf(path: Float64Array | undefined): Float64Array {
    const { dimension } = this.system;
    return (
      path?.slice(this.node * dimension, (this.node + 1) * dimension) ?? new Float64Array(dimension).fill(NaN)
    );
  }
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let c = 0; c < a.length; c++) total += (a[c] - b[c]) * (a[c] - b[c]);
  return total;
}

/** Every point of a cube in `dimension` coordinates, the last varying fastest. */
export function latticeOf([min, max, count]: number[], dimension: number, most: number): Float64Array[] {
  if (count ** dimension > most)
    throw new InputError(
      `"lattice" has ${count}^${dimension} points, but at most ${most} fit. Lower its count.`,
    );
  const axis = linspace(min, max, count);
  return Array.from({ length: count ** dimension }, (_, index) =>
    new Float64Array(dimension).map((_, k) => axis[Math.floor(index / count ** (dimension - 1 - k)) % count]),
  );
}

/** The most points along each axis, up to 41, that keep a lattice within `points`. */
export const latticeCount = (dimension: number, points: number) =>
  Math.max(2, Math.min(41, Math.floor(points ** (1 / dimension) + 1e-9)));
