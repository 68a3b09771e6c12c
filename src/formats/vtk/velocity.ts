/** A VTK file or series as a flow. A rectilinear grid is taken as it is, and any other is resampled. */
import { isDeepStrictEqual } from 'node:util';
import type { DataReport } from '../../shared/data-report';
import { didYouMean, InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { watchFile } from '../containers/identify';
import { damaged } from '../dataset';
import type { DataOptions } from '../options';
import type { Gridded, Reading } from '../resample/gridded';
import { checkWriteInterval } from '../resample/interval';
import { componentsOf } from '../resample/mesh';
import { inPlane, joinArrays, reportPlane } from '../resample/plane';
import { meshSampler, type Location } from '../resample/sampler';
import { targetAxes } from '../resample/target';
import { cellTotal, meshOf, pointCount } from './cells';
import { hiddenIn } from './hidden';
import type { Geometry, Piece, VtkArray } from './piece';
import { readVtk, snapshotsIn, type Snapshot } from './series';

/** One array of vectors, or one of scalars for each component. */
interface Choice {
  names: string[];
  location: Location;
}

/** Values at points are preferred, as they include the boundary's. */
function choose({ arrays, path }: Piece, options: DataOptions, warn: Warn): Choice {
  const namesOf = (test: (array: VtkArray) => boolean) => [
    ...new Set(arrays.filter(test).map(({ name }) => name)),
  ];
  const vectors = namesOf(({ components }) => components === 2 || components === 3);
  const scalars = namesOf(({ components }) => components === 1);
  const likely = vectors.filter((name) => /^(u|v|vel|velocity|flow|wind)$/i.test(name));
  const apart = (['u', 'v', 'w'] as const).flatMap(
    (letter) => options[letter] ?? scalars.find((name) => name.toLowerCase() === letter) ?? [],
  );
  const names = options.field
    ? [options.field]
    : options.u || (likely.length === 0 && apart.length >= 2)
      ? apart
      : likely.length === 1
        ? likely
        : vectors;
  const isApart = names === apart;
  if (isApart ? names.length < 2 : names.length !== 1) {
    const mend =
      vectors.length > 0
        ? `Set field to one of: ${vectors.join(', ')}`
        : `Set u and v to two of its scalars: ${scalars.join(', ') || 'it has none'}`;
    throw new InputError(`${path} has no array that is plainly the velocity. ${mend}.`);
  }
  const known = isApart ? scalars : vectors;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown)
    throw new InputError(
      `${path} has no array of ${isApart ? 'scalars' : 'vectors'} called "${unknown}".${didYouMean(unknown, known)} Its vectors, for the option field, are: ${vectors.join(', ') || 'none'}.`,
    );
  if (names === vectors && likely.length === 0)
    warn(`The only array of vectors, ${names[0]}, was taken to be the velocity.`);
  return {
    names,
    location: arrays.some(({ name, location }) => name === names[0] && location === 'point')
      ? 'point'
      : 'cell',
  };
}

function valuesOf({ arrays, path }: Piece, geometry: Geometry, { names, location }: Choice): Float64Array[] {
  const count = [pointCount(geometry, path), cellTotal(geometry)][location === 'point' ? 0 : 1];
  return names.flatMap((name) => {
    const array = arrays.find((other) => other.name === name && other.location === location);
    if (!array)
      throw new InputError(`${path} has no ${location} array called ${name}, unlike the first file.`);
    const values = array.read();
    if (values.length !== count * array.components || array.components > 3)
      throw damaged(path, `${name} has ${values.length} values for ${count} ${location}s`);
    return componentsOf(values, array.components);
  });
}

/** The ascending axes of a single piece that is a rectilinear grid, whatever its type. */
function ownAxes([geometry, another]: Geometry[]): Float64Array[] | undefined {
  if (another || 'cells' in geometry || geometry.hidden?.cell) return undefined;
  let axes: Float64Array[];
  if ('axes' in geometry) axes = geometry.axes;
  else {
    const { points, dimensions } = geometry;
    const strides = [1, dimensions[0], dimensions[0] * dimensions[1]];
    axes = dimensions.map((length, a) =>
      Float64Array.from({ length }, (_, i) => points[3 * i * strides[a] + a]),
    );
    const slack = axes.map((values) => 1e-6 * Math.abs(values.at(-1)! - values[0]));
    const onLine = (value: number, i: number) =>
      Math.abs(value - axes[i % 3][Math.floor(i / 3 / strides[i % 3]) % dimensions[i % 3]]) <= slack[i % 3];
    if (!points.every(onLine)) return undefined;
  }
  return axes.every(
    (values) => values.length > 0 && values.every((value, i) => i === 0 || value > values[i - 1]),
  )
    ? axes
    : undefined;
}

/** Values at hidden points are merely missing, so that a grid stays a grid. Otherwise the mesh loses cells. */
function readPiece(piece: Piece, chosen: Choice, warn: Warn) {
  const geometry = piece.geometry();
  const values = valuesOf(piece, geometry, chosen);
  const point = hiddenIn(piece, 'point', pointCount(geometry, piece.path));
  const cell = hiddenIn(piece, 'cell', cellTotal(geometry));
  if (point ?? cell)
    warn('What vtkValidPointMask or vtkGhostType marks as holding no data was taken to be solid.');
  if (chosen.location === 'cell') return { geometry: { ...geometry, hidden: { point, cell } }, values };
  return {
    geometry: { ...geometry, hidden: { cell } },
    values: point ? values.map((part) => part.map((value, i) => (point[i] ? NaN : value))) : values,
  };
}

function load({ paths }: Snapshot, choice: (first: Piece) => Choice, warn: Warn) {
  const all = paths.flatMap((path) => readVtk(path).pieces);
  const pieces = all.filter(({ arrays }) => arrays.length > 0);
  if (pieces.length === 0)
    throw new InputError(`${paths[0]} holds a grid but no values. Export it with the velocity.`);
  const chosen = choice(pieces[0]);
  const read = pieces.map((piece) => readPiece(piece, chosen, warn));
  const geometries: Geometry[] = read.map(({ geometry }) => geometry);
  const parts = read.map(({ values }) => values);
  return {
    chosen,
    geometries,
    components: parts[0].map((_, c) => joinArrays(parts.map((part) => part[c] ?? []))),
  };
}

/** Functions are never equal, and a polyhedron's faces do not change without its points. */
const comparable = (geometries: Geometry[]) =>
  geometries.map((geometry) =>
    'cells' in geometry ? [geometry.points, geometry.cells.connectivity, geometry.hidden] : geometry,
  );

export function openVtk(
  paths: string[],
  options: DataOptions,
  warn: Warn,
  variables: DataReport['variables'],
): Reading {
  const files = new Set<string>();
  const snapshots = snapshotsIn(paths, files);
  const watchers = new Map(Array.from(files, (path) => [path, watchFile(path)]));
  const dated = snapshots.every(({ time }) => time !== undefined);
  if (!dated && snapshots.length > 1 && options.frameInterval === undefined)
    throw new InputError(
      `${snapshots.find(({ time }) => time === undefined)!.paths[0]} has no time. Set frameInterval, such as 0.01, or open a .pvd or .series file that lists the times.`,
    );
  if (dated) snapshots.sort((a, b) => a.time! - b.time!);
  const [path] = snapshots[0].paths;
  const first = load(
    snapshots[0],
    (piece) => {
      for (const { name, location, components } of piece.arrays)
        variables.push({ name, type: `at ${location}s`, shape: [components] });
      return choose(piece, options, warn);
    },
    warn,
  );
  const { chosen } = first;
  const { location, names } = chosen;

  // Values in the cells of a grid still need the mesh, which carries them to its edges.
  const lines = options.resolution ? undefined : ownAxes(first.geometries);
  const flat = lines?.findLastIndex(({ length }) => length === 1) ?? -1;
  const direct = lines && location === 'point' && lines.filter(({ length }) => length === 2).length !== 1;
  const start = direct ? undefined : meshOf(first.geometries, path, warn);
  const thin = start ? start.thin : flat < 0 ? undefined : flat;
  const axes = start ? targetAxes(start.mesh, location, [], options, warn) : inPlane(lines!, thin);
  reportPlane(thin, warn);
  if (first.components.length < axes.length)
    throw new InputError(
      `${path} is a volume, but its velocity has two components. Set w, or export a slice.`,
    );
  if (thin !== undefined && first.components[thin]?.some((value) => Math.abs(value) > 1e-6))
    warn('The flow is confined to a plane, and the velocity across it is not used.');

  let shape = comparable(first.geometries);
  let sample = start && meshSampler(start.mesh, location, axes);
  const read = (index: number) => {
    for (const file of snapshots[index].paths) watchers.get(file)!();
    const { geometries, components } = load(snapshots[index], () => chosen, warn);
    const [name] = snapshots[index].paths;
    if (!isDeepStrictEqual(shape, comparable(geometries))) {
      const moved = meshOf(geometries, name, warn);
      if (moved.thin !== thin)
        throw new InputError(
          `${name} and ${path} do not lie in the same plane or space. List the files of one series.`,
        );
      warn('The mesh changes. Each snapshot is resampled to the grid chosen for the first.');
      [shape, sample] = [comparable(geometries), meshSampler(moved.mesh, location, axes)];
    }
    const inside = components.length > axes.length ? inPlane(components, thin) : components;
    if (inside.length !== axes.length)
      throw new InputError(`The velocity in ${name} has other components than that in ${path}.`);
    return sample ? sample({ inside }) : inside;
  };
  const series: Gridded = {
    path: paths[0],
    format: 'VTK',
    files: [...files],
    axes: axes.map((values, a) => ({ name: 'xyz'[a], values })),
    times: dated ? { values: Float64Array.from(snapshots, ({ time }) => time!) } : undefined,
    snapshots: snapshots.length,
    speedUnits: axes.map(() => undefined),
    read,
  };
  checkWriteInterval(series, options, warn);
  return {
    series: [series],
    detected: Object.fromEntries(names.map((name, c) => [names.length > 1 ? 'uvw'[c] : 'field', name])),
  };
}
