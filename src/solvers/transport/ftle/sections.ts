/** Views that cut a field at the seeds: slices, the faces of its box, and profiles along lines. */
import type { ColourScale, FieldLayer, MeshLayer, PlotView } from '../../../shared/view';
import { axisOf } from '../../flow/axes';
import type { FlowModel } from '../../flow/flow';
import type { SeedGrid } from '../../flow/seed-grid';
import { linspace } from '../../numerics/vector';
import { sharedFloats } from '../../study/task';
import { valueAt } from './node-map';

const MOST_FACE_NODES = 101;

const otherAxes = (axis: number) => [0, 1, 2].filter((a) => a !== axis);

/** How far in the order of nodes lie up to `most` evenly spread ones along an axis. */
function offsetsAlong({ axes, strides }: SeedGrid, axis: number, most: number): Int32Array {
  const { length } = axes[axis];
  return Int32Array.from(
    linspace(0, length - 1, Math.min(length, most)),
    (index) => Math.round(index) * strides[axis],
  );
}

/** The values at `first` + row + column, a row after another. */
function pick(
  values: Float64Array,
  first: number,
  columns: Int32Array,
  rows: Int32Array,
  picked: Float32Array = new Float32Array(columns.length * rows.length),
): Float32Array {
  for (let j = 0, k = 0; j < rows.length; j++)
    for (let i = 0; i < columns.length; i++) picked[k++] = values[first + rows[j] + columns[i]];
  return picked;
}

function slicesAlong(
  model: FlowModel,
  grid: SeedGrid,
  values: Float64Array,
  scale: ColourScale,
  axis: number,
  room: Float32Array,
): PlotView {
  const [across, up] = otherAxes(axis);
  const [x, y, levels] = [grid.axes[across], grid.axes[up], grid.axes[axis]];
  const [columns, rows] = [across, up].map((a) => offsetsAlong(grid, a, grid.axes[a].length));
  const size = columns.length * rows.length;
  const slice = (frame: number): FieldLayer => {
    const cut = room.subarray(frame * size, (frame + 1) * size);
    pick(values, frame * grid.strides[axis], columns, rows, cut);
    return { type: 'field', frame, x, y, scale, values: cut };
  };
  const slider = axisOf(model, 3, axis);
  return {
    type: 'plot',
    title: `Slices along ${slider.label}`,
    x: axisOf(model, 3, across),
    y: axisOf(model, 3, up),
    equalAspect: true,
    frames: { ...slider, values: levels, initial: levels.length >> 1 },
    layers: Array.from(levels, (_, frame) => slice(frame)),
  };
}

function face(
  grid: SeedGrid,
  values: Float64Array,
  scale: ColourScale,
  axis: number,
  level: number,
): MeshLayer {
  const [columns, rows] = otherAxes(axis).map((a) => offsetsAlong(grid, a, MOST_FACE_NODES));
  const [first, width] = [level * grid.strides[axis], columns.length];
  const [x, y, z] = grid.axes.map((along, a) => {
    const coordinates = new Float64Array(rows.length * width);
    for (let k = 0; k < coordinates.length; k++)
      coordinates[k] = along[grid.indexAlong(first + rows[Math.floor(k / width)] + columns[k % width], a)];
    return coordinates;
  });
  const corners = [0, 1, width + 1, 0, width + 1, width];
  const triangles = new Int32Array(corners.length * (width - 1) * (rows.length - 1));
  for (let k = 0, at = 0; at < triangles.length; k++)
    for (let c = 0; c < corners.length && (k + 1) % width > 0; c++) triangles[at++] = k + corners[c];
  return { type: 'mesh', x, y, z, scale, triangles, values: pick(values, first, columns, rows) };
}

/** For a field in 3D: slices along x and along y, and the faces of the box. */
export function volumeViews(
  model: FlowModel,
  grid: SeedGrid,
  values: Float64Array,
  scale: ColourScale,
): PlotView[] {
  if (grid.axes.length < 3) return [];
  const isWide = (a: number) => grid.axes[a].length > 1;
  // In shared memory the slices reach the host without being copied.
  const room = new Float32Array(sharedFloats(grid.count).buffer);
  const views = [0, 1]
    .filter((axis) => otherAxes(axis).every(isWide))
    .map((axis) => slicesAlong(model, grid, values, scale, axis, room.subarray(axis * grid.count)));
  if (![0, 1, 2].every(isWide)) return views;
  const [x, y, z] = [0, 1, 2].map((a) => axisOf(model, 3, a));
  const layers = grid.axes.flatMap((along, axis) =>
    [0, along.length - 1].map((level) => face(grid, values, scale, axis, level)),
  );
  return [...views, { type: 'plot', title: 'Box faces', x, y, z, equalAspect: true, layers }];
}

/** The field along straight lines, interpolated linearly, against the coordinate that changes most on the first. */
export function profileView(
  model: FlowModel,
  grid: SeedGrid,
  values: Float64Array,
  { label, units }: ColourScale,
  lines: number[][][],
): PlotView {
  const changes = ([from, to]: number[][]) => from.map((value, a) => Math.abs(to[a] - value));
  const leading = lines.map((line) => changes(line).indexOf(Math.max(...changes(line))));
  const alike = leading.every((axis) => axis === leading[0]);
  const shares = linspace(0, 1, 2 * Math.max(...grid.axes.map((axis) => axis.length)) - 1);
  return {
    type: 'plot',
    title: 'Profiles',
    x: alike ? axisOf(model, grid.axes.length, leading[0]) : { label: 'share of the way along the line' },
    y: { label, units },
    layers: lines.map(([from, to]) => {
      const pointAt = (share: number) => from.map((value, a) => value + share * (to[a] - value));
      return {
        type: 'line',
        name: `(${from.join(', ')}) to (${to.join(', ')})`,
        x: alike ? shares.map((share) => pointAt(share)[leading[0]]) : shares,
        y: shares.map((share) => valueAt(grid, values, pointAt(share))),
      };
    }),
  };
}
