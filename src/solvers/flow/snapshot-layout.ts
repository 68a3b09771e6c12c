import type { Arena } from '../kernel/arena';
import { dot, gather, or, type Condition, type Value } from '../kernel/expression';
import { slideInCells, type Slide } from './coast';
import type { PaddedAxis } from './grid-axis';
import type { Interpolation } from './weights';

/** How one snapshot lies in a kernel's memory, and how the velocity at a point is read from it. */
export interface SnapshotLayout {
  /** Doubles a snapshot. */
  size: number;
  /** The smallest cell along each axis. */
  cell: number[];
  write(components: Float64Array[], target: Float64Array): void;
  /** `read` takes a snapshot's address. `dry` is above 0 where that snapshot has no data for the point. */
  sample(
    point: Value[],
    arena: Arena,
  ): { outside: Condition; read(address: Value): { velocity: Value[]; dry: Value; slide: Slide } };
}

/**
 * Each padded node holds `count` components, and then a flag that is 1 if the cell above it has a corner without data.
 * `reachesLand` says that the values are needed in such cells too.
 */
export function rectilinearLayout(
  axes: PaddedAxis[],
  kind: Interpolation,
  count: number,
  reachesLand = false,
): SnapshotLayout {
  const channels = count + 1;
  const counts = axes.map((axis) => axis.positions.length);
  const strides = counts.map((_, a) =>
    counts.slice(0, a).reduce((product, length) => product * length, channels),
  );
  const size = strides.at(-1)! * counts.at(-1)!;
  const lowerCorner = strides.reduce((sum, stride) => sum + stride);
  const corners = strides.reduce((found, stride) => [...found, ...found.map((at) => at + stride)], [0]);
  return {
    size,
    cell: axes.map((axis) => axis.smallestCell),

    write(components, target) {
      const missing = copyNodes(axes, components, target);
      for (const corner of corners) flagCells(missing, count - corner, target);
      const unfilled =
        kind === 'cubic' || reachesLand
          ? axes.reduce((nodes) => extrapolate(axes, strides, nodes, target), missing)
          : missing;
      for (const node of unfilled) target.fill(0, node, node + count);
    },

    sample(point, arena) {
      const places = axes.map((axis, a) => axis.locate(point[a], kind, arena));
      const firstNode = kind === 'cubic' ? 0 : lowerCorner;
      return {
        outside: places.map((place) => place.outside).reduce(or),
        read(address) {
          const index = dot(
            places.map((place) => place.cell),
            strides,
            address,
          );
          // A node's components are read together, which lets them share a load.
          const along = (a: number, offset: number): Value[] => {
            if (a < 0) return Array.from({ length: count }, (_, c) => gather(offset + c, index));
            return places[a].weights.reduce<Value[]>(
              (sums, weight, k) =>
                along(a - 1, offset + k * strides[a]).map((value, c) => dot([weight], [value], sums[c])),
              [],
            );
          };
          return {
            velocity: along(axes.length - 1, firstNode),
            dry: gather(lowerCorner + count, index),
            slide: slideInCells(places, (cell) => gather(lowerCorner + count, dot(cell, strides, address))),
          };
        },
      };
    },
  };
}

function flagCells(nodes: number[], offset: number, target: Float64Array): void {
  for (let k = 0; k < nodes.length; k++) if (nodes[k] + offset >= 0) target[nodes[k] + offset] = 1;
}

/** Copies the data, leaving NaN at each padded node without any. Gives those nodes' offsets. */
function copyNodes(axes: PaddedAxis[], components: Float64Array[], target: Float64Array): number[] {
  const [xs, ys, zs = [0]] = axes.map((axis) => axis.sources);
  const [nx, ny] = axes.map((axis) => axis.dataCount);
  const count = components.length;
  const missing: number[] = [];
  let at = 0;
  for (const k of zs) {
    for (const j of ys) {
      copyRow(components, k < 0 || j < 0 ? -1 : (k * ny + j) * nx, xs, target, at, missing);
      at += xs.length * (count + 1);
    }
  }
  return missing;
}

/** `row` is where it starts in the data, or -1 for a row of ghosts. */
function copyRow(
  components: Float64Array[],
  row: number,
  xs: Int32Array,
  target: Float64Array,
  at: number,
  missing: number[],
): void {
  const count = components.length;
  for (let i = 0; i < xs.length; i++, at += count + 1) {
    let known = row >= 0 && xs[i] >= 0;
    for (let c = 0; known && c < count; c++)
      known = Number.isFinite((target[at + c] = components[c][row + xs[i]]));
    target[at + count] = 0;
    if (known) continue;
    for (let c = 0; c < count; c++) target[at + c] = NaN;
    missing.push(at);
  }
}

/**
 * Gives each node next to known ones the mean of the polynomials through up to three of them along each axis. A cubic
 * stencil in a wet cell then has one-sided slopes at coasts and edges, and never feels a zero from the land.
 * Gives the nodes that are still unknown.
 */
function extrapolate(axes: PaddedAxis[], strides: number[], nodes: number[], values: Float64Array): number[] {
  const count = strides[0] - 1;
  const unknown: number[] = [];
  const found: number[] = [];
  const velocities: number[] = [];
  const sums = new Float64Array(count);
  for (const node of nodes) {
    sums.fill(0);
    let sides = 0;
    let isSloped = false;
    for (let side = 0; side < 2 * axes.length; side++) {
      const [a, sign] = [side >> 1, side % 2 ? 1 : -1];
      const step = sign * strides[a];
      if (Number.isNaN(values[node + step])) continue;
      const { positions } = axes[a];
      const here = Math.floor(node / strides[a]) % positions.length;
      const x = (k: number) => positions[here + sign * k];
      let known = 0;
      while (known < 3 && x(known + 1) !== undefined && !Number.isNaN(values[node + (known + 1) * step]))
        known++;
      // A lone node has no slope, and serves only where no side has more.
      if (known === 0 || (known === 1 && isSloped)) continue;
      if (known > 1 && !isSloped) {
        isSloped = true;
        sides = 0;
        sums.fill(0);
      }
      sides++;
      for (let k = 1; k <= known; k++) {
        let weight = 1;
        for (let other = 1; other <= known; other++)
          if (other !== k) weight *= (x(0) - x(other)) / (x(k) - x(other));
        for (let c = 0; c < count; c++) sums[c] += weight * values[node + k * step + c];
      }
    }
    (sides > 0 ? found : unknown).push(node);
    for (let c = 0; sides > 0 && c < count; c++) velocities.push(sums[c] / sides);
  }
  velocities.forEach((value, k) => (values[found[Math.floor(k / count)] + (k % count)] = value));
  return unknown;
}
