/** Maps of a box that are known at its nodes, and their composition. A map is [node, component], NaN where unknown. */
import type { FlowModel } from '../../flow/flow';
import { chartFor } from '../../flow/chart';
import { SeedGrid, type GridOption } from '../../flow/seed-grid';
import type { Context } from '../../study/runtime';
import { defineTask, sharedFloats } from '../../study/task';
import { routeFor } from './gradients';

export interface MapBox {
  grid: GridOption;
  /** For each axis, whether its first and last nodes are one period apart. */
  wraps: boolean[];
}

export function mapBox(model: FlowModel, grid: GridOption): MapBox {
  const wraps = new SeedGrid(grid).axes.map(
    (axis, a) => Math.abs((axis[axis.length - 1] - axis[0]) / (model.periods[a] ?? NaN) - 1) < 1e-9,
  );
  return { grid, wraps };
}

export function nodePositions(grid: SeedGrid): Float64Array {
  const dimension = grid.axes.length;
  const positions = sharedFloats(grid.count * dimension);
  for (let node = 0; node < grid.count; node++)
    for (let a = 0; a < dimension; a++)
      positions[node * dimension + a] = grid.axes[a][grid.indexAlong(node, a)];
  return positions;
}

/** Interpolation overshoots a wall by a little, so this share of a cell beyond the box still counts as inside. */
const SLACK = 0.25;

/** Lagrange's polynomial that is 1 at node k of the nodes 0 to 3. */
function cubicWeight(k: number, s: number): number {
  if (k < 2) return (s - 2) * (s - 3) * (k === 0 ? (1 - s) * (1 / 6) : s * 0.5);
  return s * (s - 1) * (k === 2 ? (3 - s) * 0.5 : (s - 2) * (1 / 6));
}

/**
 * Gives a function that adds to the point at `points[at]` the displacement interpolated there, by Lagrange's
 * polynomials on `order` nodes an axis. It returns false, and leaves the point, if any of those nodes has none.
 */
function displacer({ grid: option, wraps }: MapBox, order: 2 | 4) {
  const { axes, strides } = new SeedGrid(option);
  const dimension = axes.length;
  const [first, cells] = [
    Float64Array.from(axes, (axis) => axis[0]),
    Int32Array.from(axes, (axis) => axis.length - 1),
  ];
  const density = Float64Array.from(axes, (axis, a) => cells[a] / (axis[cells[a]] - axis[0]));
  const [weights, offsets] = [new Float64Array(12), new Int32Array(12)];
  const levels = dimension === 3 ? order : 1;
  weights[8] = 1;
  return (displacement: Float64Array, points: Float64Array, at: number): boolean => {
    for (let a = 0; a < dimension; a++) {
      const count = cells[a];
      let place = (points[at + a] - first[a]) * density[a];
      if (wraps[a]) place -= count * Math.floor(place / count);
      if (!(place >= -SLACK && place <= count + SLACK)) return false;
      let low = Math.floor(place) - (order >> 1) + 1;
      if (!wraps[a]) low = Math.max(0, Math.min(count + 1 - order, low));
      const s = place - low;
      const w = 4 * a;
      if (order === 2) {
        weights[w] = 1 - s;
        weights[w + 1] = s;
      } else for (let k = 0; k < 4; k++) weights[w + k] = cubicWeight(k, s);
      for (let k = 0; k < order; k++)
        offsets[w + k] = (wraps[a] ? (low + k + count) % count : low + k) * strides[a] * dimension;
    }
    let dx = 0,
      dy = 0,
      dz = 0;
    for (let k = 8; k < 8 + levels; k++) {
      for (let j = 4; j < 4 + order; j++) {
        const row = offsets[k] + offsets[j];
        const share = weights[k] * weights[j];
        for (let i = 0; i < order; i++) {
          const node = row + offsets[i];
          const weight = share * weights[i];
          dx += weight * displacement[node];
          dy += weight * displacement[node + 1];
          if (dimension === 3) dz += weight * displacement[node + 2];
        }
      }
    }
    if (Number.isNaN(dx)) return false;
    points[at] += dx;
    points[at + 1] += dy;
    if (dimension === 3) points[at + 2] += dz;
    return true;
  };
}

/**
 * The common case at less cost: a planar cubic whose stencil is inside the box. It returns false, and leaves
 * the point, for any other.
 */
function innerDisplacer({ grid: { x, y } }: MapBox) {
  const [[west, east, columns], [south, north, rows]] = [x, y];
  const [alongX, alongY] = [(columns - 1) / (east - west), (rows - 1) / (north - south)];
  return (displacement: Float64Array, points: Float64Array, at: number): boolean => {
    const p = (points[at] - west) * alongX;
    const q = (points[at + 1] - south) * alongY;
    if (!(p >= 1 && p < columns - 2 && q >= 1 && q < rows - 2)) return false;
    const i = (p | 0) - 1;
    const j = (q | 0) - 1;
    const a = cubicWeight(0, p - i);
    const b = cubicWeight(1, p - i);
    const c = cubicWeight(2, p - i);
    const d = cubicWeight(3, p - i);
    let dx = 0;
    let dy = 0;
    for (let k = 0, n = 2 * (j * columns + i); k < 4; k++, n += 2 * columns) {
      const share = cubicWeight(k, q - j);
      const u = displacement;
      dx += share * (a * u[n] + b * u[n + 2] + c * u[n + 4] + d * u[n + 6]);
      dy += share * (a * u[n + 1] + b * u[n + 3] + c * u[n + 5] + d * u[n + 7]);
    }
    if (Number.isNaN(dx)) return false;
    points[at] += dx;
    points[at + 1] += dy;
    return true;
  };
}

interface Composition {
  box: MapBox;
  interpolation: 'cubic' | 'linear';
  /** Displacements at the nodes of the box, in shared memory, in the order in which they act. */
  displacements: Float64Array[];
  points: Float64Array;
}

const POINTS_AN_ITEM = 4096;

const composeTask = defineTask('compose', ({ box, interpolation, displacements, points }: Composition) => {
  const dimension = box.wraps.length;
  const linear = displacer(box, 2);
  const preferred = interpolation === 'cubic' ? displacer(box, 4) : linear;
  const inner = interpolation === 'cubic' && dimension === 2 ? innerDisplacer(box) : undefined;
  return (item) => {
    const [start, end] = [item, item + 1].map((k) => Math.min(points.length, k * POINTS_AN_ITEM * dimension));
    for (const displacement of displacements) {
      for (let at = start; at < end; at += dimension) {
        if (inner?.(displacement, points, at)) continue;
        // Beside a coast the narrower stencil may still be whole.
        if (preferred(displacement, points, at) || linear(displacement, points, at)) continue;
        for (let a = 0; a < dimension; a++) points[at + a] = NaN;
      }
    }
  };
});

/** x <- x + D(x) for each displacement in turn, in place. A point that leaves the box or meets a gap becomes NaN. */
export async function compose(composition: Composition, context: Context): Promise<void> {
  const count = composition.points.length / composition.box.wraps.length;
  await context.parallel(composeTask, composition, Math.ceil(count / POINTS_AN_ITEM));
}

/** Gives, for a map of the grid's nodes, ln of the largest stretching at a node, from differences with its neighbours. */
export function stretchingOf(
  grid: SeedGrid,
  sphere: FlowModel['sphere'],
): (map: Float64Array, node: number) => number {
  const dimension = grid.axes.length;
  const route = routeFor(
    'grid',
    grid,
    chartFor({ sphere: sphere && { ...sphere, reachesPoles: false } }, dimension),
    1,
  );
  const [stencil, offsets]: number[][] = [[], []];
  return (map, node) => {
    route.stencil(node, stencil);
    for (let k = 0; k < stencil.length; k++) offsets[k] = stencil[k] * dimension;
    return Number.isNaN(map[offsets[0]]) ? NaN : route.logStretch(stencil, map, offsets);
  };
}

interface Exponents {
  grid: GridOption;
  sphere: FlowModel['sphere'];
  map: Float64Array;
  duration: number;
  into: Float64Array;
}

const exponentsTask = defineTask('map-exponents', ({ grid, sphere, map, duration, into }: Exponents) => {
  const stretching = stretchingOf(new SeedGrid(grid), sphere);
  return (item) => {
    const end = Math.min(into.length, (item + 1) * POINTS_AN_ITEM);
    for (let node = item * POINTS_AN_ITEM; node < end; node++)
      into[node] = stretching(map, node) / Math.abs(duration);
  };
});

/** The FTLE of a map. Both arrays are in shared memory. */
export async function mapExponents(input: Exponents, context: Context): Promise<void> {
  await context.parallel(exponentsTask, input, Math.ceil(input.into.length / POINTS_AN_ITEM));
}

/** Multilinear interpolation of a scalar at the nodes. NaN outside the box. */
export function valueAt(
  grid: SeedGrid,
  values: ArrayLike<number>,
  point: ArrayLike<number>,
  a = 0,
  node = 0,
): number {
  if (a === grid.axes.length) return values[node];
  const axis = grid.axes[a];
  const cells = axis.length - 1;
  const place =
    point[a] === axis[0] ? 0 : ((point[a] - axis[0]) / (axis[cells] - axis[0])) * Math.max(1, cells);
  if (!(place >= -1e-9 && place <= cells + 1e-9)) return NaN;
  const low = Math.max(0, Math.floor(place));
  const below = valueAt(grid, values, point, a + 1, node + low * grid.strides[a]);
  if (low === cells || place === low) return below;
  return (
    below + (place - low) * (valueAt(grid, values, point, a + 1, node + (low + 1) * grid.strides[a]) - below)
  );
}
