/** Pictures of data that have just been opened. */
import type { Tracks } from '../shared/tracks';
import type { VelocityData } from '../shared/velocity';
import type { Layer, PlotView } from '../shared/view';
import { vectorCount, vectorPosition } from './describe-grid';

const MOST_NODES = 400;
const MOST_POINTS = 20_000;
const ARROWS = 30;

function frameOf(
  { radius, units }: Pick<VelocityData, 'radius' | 'units'>,
  title: string,
  layers: Layer[],
): PlotView {
  const [x, y] = radius
    ? [
        { label: 'Longitude', units: '°E' },
        { label: 'Latitude', units: '°N' },
      ]
    : ['x', 'y'].map((label) => ({ label, units: units.length }));
  return { type: 'plot', title, x, y, geographic: Boolean(radius), equalAspect: !radius, layers };
}

/** At most `most` of the indices below `count`, evenly spaced. */
function thinned(count: number, most: number): number[] {
  const stride = Math.ceil(count / most);
  return Array.from({ length: Math.ceil(count / stride) }, (_, i) => i * stride);
}

/** Of the points in each box of a coarse lattice, the nearest to its middle. */
function spread(positions: number[][]): number[] {
  const ranges = [0, 1].map((a) => Float64Array.from(positions, (position) => position[a]).sort());
  const side = Math.max(...ranges.map((values) => values.at(-1)! - values[0])) / ARROWS;
  const nearest = new Map<string, [distance: number, index: number]>();
  positions.forEach((position, index) => {
    const scaled = position.map((value, a) => (value - ranges[a][0]) / side);
    const box = scaled.map(Math.floor).join();
    const distance = Math.hypot(...scaled.map((value) => (value % 1) - 0.5));
    if (distance < (nearest.get(box)?.[0] ?? Infinity)) nearest.set(box, [distance, index]);
  });
  return Array.from(nearest.values(), ([, index]) => index);
}

/** The speed and arrows of one snapshot, at the middle level of a box. `scale` turns its speeds into `units`. */
export function flowPreview(
  data: VelocityData,
  [u, v, w]: Float64Array[],
  when: string,
  speed: { scale: number; units?: string },
): PlotView {
  const { grid } = data;
  const levels = grid.type === 'mesh' ? undefined : grid.axes[2]?.values;
  const plane = vectorCount(grid) / (levels?.length ?? 1);
  const level = Math.floor((levels?.length ?? 0) / 2);
  const speedAt = (node: number) => speed.scale * Math.hypot(u[node], v[node], w?.[node] ?? 0);
  const scale = { label: 'Speed', units: speed.units };
  const axes = grid.type === 'rectilinear' ? grid.axes.slice(0, 2).map(({ values }) => values) : undefined;
  const [columns, rows] = axes?.map(({ length }) => thinned(length, MOST_NODES)) ?? [
    thinned(plane, MOST_POINTS),
    [0],
  ];
  const nodes = rows.flatMap((j) => columns.map((i) => level * plane + j * (axes?.[0].length ?? 0) + i));
  const valid = nodes.filter((node) => Number.isFinite(speedAt(node) + vectorPosition(grid, node)[0]));
  const along = (chosen: number[], a: number) =>
    Float64Array.from(chosen, (node) => vectorPosition(grid, node)[a]);
  const shade: Layer = axes
    ? {
        type: 'field',
        x: columns.map((i) => axes[0][i]),
        y: rows.map((j) => axes[1][j]),
        values: Float32Array.from(nodes, speedAt),
        scale,
      }
    : {
        type: 'points',
        x: along(valid, 0),
        y: along(valid, 1),
        values: Float32Array.from(valid, speedAt),
        // Larger dots would hide the arrows.
        size: 3,
        scale,
      };
  const tails = spread(valid.map((node) => vectorPosition(grid, node))).map((index) => valid[index]);
  const arrows: Layer = {
    type: 'arrows',
    x: along(tails, 0),
    y: along(tails, 1),
    u: tails.map((node) => u[node]),
    v: tails.map((node) => v[node]),
  };
  return frameOf(data, when + (levels ? `, z = ${Number(levels[level].toPrecision(4))}` : ''), [
    shade,
    arrows,
  ]);
}

export function tracksPreview(data: Tracks): PlotView {
  const shown = thinned(data.tracks.length, 200).map((index) => data.tracks[index]);
  const lines = shown.map(({ position }): Layer => {
    const [x, y] = position.map((values) => thinned(values.length, 2000).map((fix) => values[fix]));
    return { type: 'line', x, y };
  });
  return frameOf(data, shown.length < data.tracks.length ? `${shown.length} of the tracks` : 'Tracks', lines);
}
