/** Tables of x, y, [z], [t], u, v, [w], one row a vector, in any order. */
import type { DataReport } from '../../shared/data-report';
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { watchFile } from '../containers/identify';
import type { DataOptions } from '../options';
import type { Gridded, Quantity, Reading } from '../resample/gridded';
import { linesOf, nodeCount, nodesOf } from '../resample/lattice';
import { applyFillValue } from '../series/screen';
import { lacking, LATITUDE, LONGITUDE, placeColumn, positionsIn, timesIn } from '../text/coordinates';
import { findColumn, numbersIn, type Column, type Table } from '../text/table';
import { fillGaps } from './gaps';
import { applyFlags, readExports, type Export } from './piv';
import { scatteredGrid } from './scattered';

const DIRECTIONS = ['eastward|east|zonal|e', 'northward|north|meridional|n', 'upward|up|vertical'];

function componentColumn(table: Table, c: number, options: DataOptions): Column | undefined {
  const [letter, axis] = ['uvw'[c] as 'u' | 'v' | 'w', 'xyz'[c]];
  const spellings = [
    `(u|v|vel|velocity)(${axis}|${c})|${axis}vel(ocity)?`,
    `(water|wind|vel|velocity)?${letter}(o|gos|10|wnd|vel|velocity|comp|component)?`,
    `(v|vel|velocity)(${DIRECTIONS[c]})|(${DIRECTIONS[c]})(seawater)?(vel|velocity|wind|current)`,
  ];
  // Beside Vx and Vy, a column called V is the speed.
  return findColumn(
    table,
    letter,
    options[letter],
    spellings.map((spelling) => new RegExp(`^(${spelling})$`, 'i')),
  );
}

/** Rows with the same time, and how their values reach the grid's nodes. */
export interface Placing {
  axes: Float64Array[];
  place(rows: number[], components: Float64Array[]): Float64Array[];
}

/** Below this share of a grid's nodes, points are taken to be scattered. */
const SPARSEST = 0.1;

function placingOf(
  table: Table,
  positions: Float64Array[],
  frames: number[][],
  options: DataOptions,
  warn: Warn,
): Placing {
  const lines = positions.map(linesOf);
  const size = nodeCount(lines);
  const fullest = frames.reduce((most, { length }) => Math.max(most, length), 0);
  if (fullest < SPARSEST * size || lines.some(({ values }) => values.length === fullest && fullest > 2))
    return scatteredGrid(table.path, positions, fullest, options, warn);
  const nodes = nodesOf(lines);
  const seen = new Int32Array(size).fill(-1);
  frames.forEach((rows, frame) => {
    for (const row of rows) {
      if (seen[nodes[row]] === frame) {
        throw new InputError(
          `Line ${table.lines[row]} of ${table.path} repeats the place of an earlier one. Remove it, or set time or z to the column that tells them apart.`,
        );
      }
      seen[nodes[row]] = frame;
    }
  });
  if (frames.some(({ length }) => length < size))
    warn('Some nodes of the grid have no row, and are missing.');
  const place: Placing['place'] = (rows, components) =>
    components.map((values) => {
      const onGrid = new Float64Array(size).fill(NaN);
      for (const row of rows) onGrid[nodes[row]] = values[row];
      return onGrid;
    });
  return { axes: lines.map(({ values }) => values), place };
}

function interpret(source: Export, options: DataOptions, warn: Warn) {
  const { table, format } = source;
  const need = (column: Column | undefined, what: string) => {
    if (!column) throw lacking(table, what, "['x', 'y', 'u', 'v']");
    return column;
  };
  const [x, y] = (['x', 'y'] as const).map((axis) => need(placeColumn(table, axis, options[axis]), axis));
  const z = placeColumn(table, 'z', options.z);
  const places = z && new Set(numbersIn(table, z)).size > 1 ? [x, y, z] : [x, y];
  const speeds = [0, 1].map((c) => need(componentColumn(table, c, options), 'uv'[c]));
  const w = componentColumn(table, 2, options);
  if (w) speeds.push(w);
  const times = timesIn(table, options.time, warn);
  const positions = places.map((column, axis) => positionsIn(table, column, axis, warn));
  const unplaced = table.lines.find(
    (_, row) =>
      !positions.every((values) => Number.isFinite(values[row])) || !Number.isFinite(times?.values[row] ?? 0),
  );
  if (unplaced)
    throw new InputError(
      `Line ${unplaced} of ${table.path} lacks a coordinate or its time. Mend or remove it.`,
    );
  const components = speeds.map((column) => numbersIn(table, column));
  applyFlags(source, components, options, warn);
  if (options.fillValue !== undefined) applyFillValue(components, options.fillValue);

  const byTime = [...Map.groupBy(table.lines.keys(), (row) => times?.values[row] ?? source.time ?? 0)].sort(
    (a, b) => a[0] - b[0],
  );
  const frames = byTime.map(([, rows]) => rows);
  const { axes, place } = placingOf(table, positions, frames, options, warn);
  const [east, north] = [x, y].map(({ name }) => name.replace(/[\s_.-]/g, ''));
  const names = [
    LONGITUDE.test(east) ? 'lon' : 'x',
    LATITUDE.test(north) ? 'lat' : 'y',
    /depth/i.test(z?.name ?? '') ? 'depth' : 'z',
  ];
  const outline: Omit<Gridded, 'read'> = {
    path: table.path,
    format,
    axes: axes.map((values, a): Quantity => ({ name: names[a], values, unit: places[a].unit })),
    times:
      (times ?? source.time) === undefined
        ? undefined
        : { values: Float64Array.from(byTime, ([time]) => time), unit: times?.unit },
    snapshots: frames.length,
    speedUnits: speeds.map(({ unit }) => unit),
  };
  const read = (snapshot: number) => {
    const onGrid = place(frames[snapshot], components);
    return options.fillGaps ? fillGaps(onGrid, axes, options.fillGaps) : onGrid;
  };
  const used = [
    ...speeds.map(({ name }, c) => ['uvw'[c], name]),
    ...places.map(({ name }, a) => ['xyz'[a], name]),
    ...(times ? [['time', times.name]] : []),
  ];
  return { outline, read, detected: Object.fromEntries(used) };
}

function variablesOf({ columns, lines }: Table): DataReport['variables'] {
  return columns.map(({ name, unit }) => ({ name, type: 'column', shape: [lines.length], units: unit }));
}

/** Each file is read once for its grid and times, and again for its values, so that a series need not fit in memory. */
export function openTables(
  paths: string[],
  options: DataOptions,
  warn: Warn,
  variables: DataReport['variables'],
): Reading {
  let latest: { path: string; parts: ReturnType<typeof interpret>[] } | undefined;
  const load = (path: string) => {
    if (latest?.path === path) return latest.parts;
    const exports = readExports(path, options, warn);
    if (variables.length === 0) variables.push(...variablesOf(exports[0].table));
    return (latest = { path, parts: exports.map((source) => interpret(source, options, warn)) }).parts;
  };
  const { detected } = load(paths[0])[0];
  const series = paths.flatMap((path) => {
    const checkUnchanged = watchFile(path);
    return load(path).map(({ outline }, part): Gridded => ({
      ...outline,
      read: (snapshot) => (checkUnchanged(), load(path)[part].read(snapshot)),
    }));
  });
  // Programs write a solution time of zero in every file where they have none.
  if (!detected.time && series.length > 1 && series.every(({ times }) => times?.values[0] === 0))
    for (const part of series) part.times = undefined;
  return { series, detected };
}
